package validation

import (
	"cmp"
	"fmt"
	"reflect"
	"strings"

	"github.com/go-playground/validator/v10"

	"github.com/wireloom/wireloom/internal/fieldpath"
	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/resolver"
)

func (w *walk) failRule(failure validator.FieldError, parent reflect.Type) {
	rule := failure.Tag()
	if failure.Param() != "" && !strings.Contains(rule, "|") { // alternatives come with their parameters
		rule += "=" + failure.Param()
	}
	if w.isOwn(failure.Tag()) && w.call.message != "" {
		w.fail(rule, w.call.message)
		return
	}
	w.fail(rule, failureMessage(failure, func(other string) string {
		if f, ok := structField(parent, other); ok {
			_, source := w.name()
			other, _ = w.sentName(f, source)
		}
		return other
	}))
}

// fail notes a fault of the value that the walk has reached.
func (w *walk) fail(rule, message string) {
	name, in := w.name()
	if in == "json" || in == "form" {
		in = "body"
	}
	w.faults = append(w.faults, resolver.FieldError{Field: name, In: in, Message: message, Rule: rule})
}

// name returns the path as the client knows it, and the tag of its source.
func (w *walk) name() (name, source string) {
	path := w.names[:0]
	for _, at := range w.path {
		switch {
		case at.field != nil:
			member, own := w.sentName(at.field.StructField, source)
			if member != "" {
				path = append(path, fieldpath.Member(member))
			}
			source = cmp.Or(source, own)
		case at.key.Kind() == reflect.String:
			path = append(path, fieldpath.Key(at.key.String()))
		case at.key.IsValid():
			path = append(path, fieldpath.Key(fmt.Sprint(at.key)))
		default:
			path = append(path, fieldpath.Index(at.index))
		}
	}
	w.names = path
	return path.String(), source
}

// sentName returns the name by which a client knows a field, and the tag that
// gives it. An embedded struct has neither. outer is the source of what holds f.
func (w *walk) sentName(f reflect.StructField, outer string) (name, source string) {
	for _, source := range [...]string{outer, "path", "query", "header", "cookie", w.bodyTag, "json", "form"} {
		tag, ok := f.Tag.Lookup(source)
		name, _, _ = strings.Cut(tag, ",")
		if ok && tag != "-" && (name != "" || !f.Anonymous) {
			return cmp.Or(name, f.Name), source
		}
	}
	if f.Anonymous {
		return "", ""
	}
	return f.Name, ""
}

// structField finds a field by a path such as "Address.City".
func structField(t reflect.Type, path string) (f reflect.StructField, ok bool) {
	for name := range strings.SplitSeq(path, ".") {
		if t = gotype.Held(t); t.Kind() != reflect.Struct {
			return f, false
		}
		name, _, _ = strings.Cut(name, "[")
		if f, ok = t.FieldByName(name); !ok {
			return f, false
		}
		t = f.Type
	}
	return f, true
}
