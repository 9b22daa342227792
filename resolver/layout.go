package resolver

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/gotype"
)

// layout is what the tags of a struct say, through its embedded structs.
type layout struct {
	fields   []Field
	embedded [][]int // the embedded pointers that lead to fields
	tagged   bool    // some exported field names a source
	mistakes []string
}

func layoutOf(t reflect.Type) layout {
	var l layout
	l.walk(t, nil, []reflect.Type{t}, true)
	// As in encoding/json, a field hides deeper ones of the same name.
	var visible []Field
	for _, f := range l.fields {
		hidden := false
		for _, other := range l.fields {
			if other.In != f.In || other.Name != f.Name {
				continue
			}
			depth, otherDepth := len(f.StructField.Index), len(other.StructField.Index)
			hidden = hidden || otherDepth < depth
			if !hidden && otherDepth == depth && slices.Compare(f.StructField.Index, other.StructField.Index) < 0 {
				l.fail("%s and %s are both tagged %s:%q", fieldName(t, f.StructField), fieldName(t, other.StructField), f.In, f.Name)
			}
		}
		if !hidden {
			visible = append(visible, f)
		}
	}
	l.fields = visible
	return l
}

func (l *layout) fail(format string, args ...any) {
	l.mistakes = append(l.mistakes, fmt.Sprintf(format, args...))
}

func (l *layout) walk(t reflect.Type, prefix []int, parents []reflect.Type, withJSON bool) {
	for f := range t.Fields() {
		f.Index = slices.Concat(prefix, f.Index)
		ways := waysOf(f, withJSON)
		inner := f.Type
		if inner.Kind() == reflect.Pointer {
			inner = inner.Elem()
		}
		unnamed := len(ways) == 0 || len(ways) == 1 && ways[0].In == "json" && strings.HasPrefix(f.Tag.Get("json"), ",")
		if !f.Anonymous || inner.Kind() != reflect.Struct || !unnamed {
			l.add(t, f, ways)
			continue
		}
		if slices.Contains(parents, inner) {
			continue
		}
		fields, pointers := len(l.fields), len(l.embedded)
		l.walk(inner, f.Index, append(parents, inner), withJSON && f.Tag.Get("json") != "-")
		if len(l.fields) > fields && inner != f.Type {
			l.embedded = slices.Insert(l.embedded, pointers, f.Index)
			if !f.IsExported() {
				l.fail("%s is an embedded pointer to an unexported type, which cannot be set\nembed it without the pointer", fieldName(t, f))
			}
		}
	}
}

// waysOf returns the sources that a field names.
func waysOf(f reflect.StructField, withJSON bool) []Field {
	var ways []Field
	for _, in := range [...]string{"path", "query", "header", "cookie", "form", "json"} {
		tag, ok := f.Tag.Lookup(in)
		if !ok || tag == "-" {
			continue
		}
		// Beside a source outside the body, a json tag is for output alone.
		if in == "json" && (!withJSON || len(ways) > 0 && ways[0].In != "form") {
			continue
		}
		name, _, _ := strings.Cut(tag, ",")
		ways = append(ways, Field{In: in, Name: cmp.Or(name, f.Name), StructField: f})
	}
	return ways
}

func (l *layout) add(t reflect.Type, f reflect.StructField, ways []Field) {
	name := fieldName(t, f)
	if _, ok := f.Tag.Lookup("binding"); ok && f.Tag.Get("validate") == "" {
		l.fail("nothing would check the binding tag of %s\ncall the tag validate", name)
	}
	switch {
	case len(ways) == 0:
		for _, tag := range [...]string{"validate", "default"} {
			if value := f.Tag.Get(tag); value != "" && value != "-" {
				l.fail("%s has a %s tag and no source, so it is never filled\ntag it with path, query, header, cookie, form or json", name, tag)
			}
		}
		if inner := gotype.Bare(f.Type); f.IsExported() && inner.Kind() == reflect.Struct && f.Tag.Get("json") != "-" {
			for nested := range inner.Fields() {
				if ways := waysOf(nested, false); len(ways) > 0 && ways[0].In != "form" {
					l.fail("the tags inside %s are never read\nembed %s in place of naming it", name, inner)
					break
				}
			}
		}
	case !f.IsExported():
		l.fail("%s is not exported, so it cannot be filled", name)
	case len(ways) > 1 && ways[0].In != "form":
		l.tagged = true
		l.fail("%s names two sources, %s and %s\nkeep one; only form and json go together", name, ways[0].In, ways[1].In)
	default:
		l.tagged = true
		l.fields = append(l.fields, ways...)
	}
}

func fieldName(t reflect.Type, f reflect.StructField) string {
	if t.Name() == "" {
		return "the field " + f.Name
	}
	return "the field " + t.Name() + "." + f.Name
}

// findTag names a field that has the tag, in t or in a type that t holds, or
// returns "".
func findTag(t reflect.Type, tag string, seen map[reflect.Type]bool) string {
	if seen[t] {
		return ""
	}
	seen[t] = true
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map:
		return findTag(t.Elem(), tag, seen)
	case reflect.Struct:
		for f := range t.Fields() {
			switch value := f.Tag.Get(tag); {
			case value == "-" || !f.IsExported() && !f.Anonymous:
			case value != "":
				return fieldName(t, f)
			default:
				if name := findTag(f.Type, tag, seen); name != "" {
					return name
				}
			}
		}
	}
	return ""
}
