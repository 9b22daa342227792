package gotype

import (
	"reflect"
	"slices"

	"github.com/wireloom/wireloom/internal/problem"
)

// Promotion returns the embedded fields through which t has a method, outermost
// first. It returns none if t declares the method itself, or lacks it.
func Promotion(t reflect.Type, method string) []reflect.StructField {
	type step struct {
		t    reflect.Type
		path []reflect.StructField
	}
	seen := map[reflect.Type]bool{}
	// The shallowest declaration counts, as in the language.
	for queue := []step{{t: t}}; len(queue) > 0; queue = queue[1:] {
		at, record := queue[0], Indirect(queue[0].t)
		embedded := embeddedWith(record, method)
		if len(embedded) == 0 || problem.Method(reflect.PointerTo(record), method).File != "" {
			return at.path // a promoted method has no place in the source
		}
		for _, f := range embedded {
			if !seen[f.Type] {
				seen[f.Type], queue = true, append(queue, step{f.Type, append(slices.Clip(at.path), f)})
			}
		}
	}
	return nil
}

// embeddedWith returns the embedded fields of a struct that have a method.
func embeddedWith(t reflect.Type, method string) []reflect.StructField {
	if t.Kind() != reflect.Struct {
		return nil
	}
	var found []reflect.StructField
	for f := range t.Fields() {
		if f.Anonymous && (HasMethod(f.Type, method) || HasMethod(reflect.PointerTo(f.Type), method)) {
			found = append(found, f)
		}
	}
	return found
}

// HasMethod reports whether t has an exported method of this name.
func HasMethod(t reflect.Type, name string) bool {
	_, has := t.MethodByName(name)
	return has
}
