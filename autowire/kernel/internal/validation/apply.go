package validation

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/go-playground/validator/v10"
)

// passes applies a value's own rules, and notes the first that fails.
func (w *walk) passes(s subject, r *rules) bool {
	if r.bounds.surelyHold(s) {
		return true
	}
	failure, panicked := w.apply(s, r, r.own)
	if panicked != nil {
		return w.passesEach(s, r)
	}
	if failure != nil {
		w.failRule(failure, s.parent.Type())
	}
	return failure == nil
}

// passesEach finds the rule that panics, as most do for a type that they do not
// know. The boot has tried the declared types, so the client chose this one: by
// what it sent for an any, or by leaving a pointer nil.
func (w *walk) passesEach(s subject, r *rules) bool {
	for rule := range strings.SplitSeq(r.own, ",") {
		failure, panicked := w.apply(s, r, rule)
		switch {
		case failure != nil:
			w.failRule(failure, s.parent.Type())
		case panicked == nil || w.passesAlternative(s, r, rule):
			continue
		case s.isNil():
			w.fail(rule, "is required")
		default:
			w.fail(rule, fmt.Sprintf("must be of a type that satisfies the rule %q", rule))
		}
		return false
	}
	return true
}

func (w *walk) passesAlternative(s subject, r *rules, rule string) bool {
	return slices.ContainsFunc(strings.Split(rule, "|")[1:], func(alternative string) bool {
		failure, panicked := w.apply(s, r, alternative)
		return failure == nil && panicked == nil
	})
}

// apply has the library check s against tag, which is a part of r.
func (w *walk) apply(s subject, r *rules, tag string) (failure validator.FieldError, panicked any) {
	defer func() {
		if !w.call.running && (!r.callsMethod || s.isNil()) { // else the panic is the application's own
			panicked = recover()
		}
	}()
	w.call.message = ""
	v := s.value
	if s.holder.IsValid() {
		v = s.holder
	}
	var value, parent any
	switch {
	case !r.mayNameField:
	case s.parent.CanAddr() && s.parent.CanInterface() && !strings.Contains(tag, "unique="): // which wants no pointer
		parent = s.parent.Addr().Interface()
	default:
		parent = exported(s.parent)
	}
	switch {
	case !v.IsValid():
	case v.Kind() == reflect.Interface, r.callsMethod, s.value.IsValid() && hasFields(s.value.Type()):
		// Given bare, a struct is spared its rules, an interface is not seen as
		// one, and a value has no address for its methods. As an item, all is well.
		list := reflect.MakeSlice(reflect.SliceOf(v.Type()), 1, 1)
		copyExported(list.Index(0), v)
		if r.callsMethod && v.CanSet() {
			defer v.Set(list.Index(0)) // the method may tidy the value
		}
		value, tag = list.Interface(), "dive,"+tag+",nostructlevel"
	default:
		value = v.Interface()
	}
	err := w.engine().VarWithValueCtx(w.ctx, value, parent, tag)
	if failures, ok := errors.AsType[validator.ValidationErrors](err); ok {
		return failures[0], nil
	}
	return nil, nil
}

// exported is v.Interface, also for an embedded struct of an unexported type.
func exported(v reflect.Value) any {
	if v.CanInterface() {
		return v.Interface()
	}
	visible := reflect.New(v.Type()).Elem()
	copyExported(visible, v)
	return visible.Interface()
}

// copyExported copies as much of src as reflection lets it.
func copyExported(dst, src reflect.Value) {
	switch {
	case src.CanInterface():
		dst.Set(src)
	case src.Kind() == reflect.Struct:
		for i := range src.NumField() {
			copyExported(dst.Field(i), src.Field(i))
		}
	}
}
