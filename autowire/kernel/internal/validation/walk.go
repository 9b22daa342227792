package validation

import (
	"cmp"
	"context"
	"reflect"
	"slices"

	"github.com/go-playground/validator/v10"

	"github.com/wireloom/wireloom/internal/fieldpath"
	"github.com/wireloom/wireloom/resolver"
)

// maxFaults is as many as the resolver reports.
const maxFaults = 100

// walk is the validation of one input.
type walk struct {
	*tagValidator
	ctx     context.Context // &call, except at boot
	call    ruleCall
	bodyTag string

	path   []step
	names  fieldpath.Path // path as it was last spelt
	faults resolver.FieldErrors
}

// step leads to a field, else to the entry of a key, else to an item.
type step struct {
	field *field
	key   reflect.Value
	index int
}

func (w *walk) done() bool { return len(w.faults) >= maxFaults || w.call.err != nil }

func (w *walk) fields(parent reflect.Value) {
	fields := w.fieldsOf(parent.Type())
	for i := range fields {
		f := &fields[i]
		w.visit(step{field: f}, parent.Field(f.Index[0]), parent, f.rules)
	}
}

// visit checks a value and then, if it passes, what it holds.
func (w *walk) visit(at step, v, parent reflect.Value, r *rules) {
	if w.done() {
		return
	}
	w.path = append(w.path, at)
	if s := subjectOf(v, parent); w.passes(s, r) && !r.shallow && !s.isOmitted(r) {
		w.descend(s, r)
	}
	w.path = w.path[:len(w.path)-1]
}

func (w *walk) descend(s subject, r *rules) {
	switch kind := s.value.Kind(); {
	case s.isNil():
		if r.items != nil && r.own == "" {
			w.fail("dive", "is required")
		}
	case r.items == nil:
		if hasFields(s.value.Type()) {
			w.fields(s.value)
		}
	case kind == reflect.Map:
		w.entries(s, r)
	case r.keys != nil:
		w.fail("keys", "must be an object")
	case kind == reflect.Slice, kind == reflect.Array:
		for i := 0; i < s.value.Len() && !w.done(); i++ {
			w.visit(step{index: i}, s.value.Index(i), s.parent, r.items)
		}
	default:
		w.fail("dive", "must be a list or an object")
	}
}

func (w *walk) entries(s subject, r *rules) {
	before := len(w.faults)
	for entries := s.value.MapRange(); !w.done() && entries.Next(); {
		at := step{key: entries.Key()}
		if r.keys != nil {
			w.visit(at, at.key, s.parent, r.keys)
		}
		w.visit(at, entries.Value(), s.parent, r.items)
	}
	slices.SortStableFunc(w.faults[before:], func(a, b resolver.FieldError) int { return cmp.Compare(a.Field, b.Field) })
}

// subject is a value as rules see it.
type subject struct {
	value  reflect.Value // inside all pointers, interfaces and Optionals, or the nil one of them
	holder reflect.Value // the innermost pointer or interface, if there is one
	parent reflect.Value // the struct whose other fields a rule may name
}

func subjectOf(v, parent reflect.Value) subject {
	s := subject{value: v, parent: parent}
	for ; s.value.IsValid(); s.value = v {
		v = s.value
		indirect := v.Kind() == reflect.Pointer || v.Kind() == reflect.Interface
		if indirect {
			s.holder = v
		}
		switch {
		case indirect && v.IsNil():
			return s
		case v.CanInterface() && v.Type().Implements(reflect.TypeFor[validator.Valuer]()):
			v = reflect.ValueOf(v.Interface().(validator.Valuer).ValidatorValue())
		case indirect:
			v = v.Elem()
		default:
			return s
		}
	}
	return s
}

func (s subject) isNil() bool {
	return !s.value.IsValid() || s.value.Kind() == reflect.Pointer || s.value.Kind() == reflect.Interface
}

// hasValue is the rule required. A pointer to a zero has a value.
func (s subject) hasValue() bool {
	if s.isNil() {
		return false
	}
	isCollection := s.value.Kind() == reflect.Slice || s.value.Kind() == reflect.Map
	return s.holder.IsValid() && !isCollection || !s.value.IsZero()
}

func (s subject) isOmitted(r *rules) bool {
	return r.omitsEmpty && !s.hasValue() || r.omitsZero && (s.isNil() || s.value.IsZero())
}
