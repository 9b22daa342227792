package validation

import (
	"reflect"
	"strings"

	"github.com/go-playground/validator/v10"

	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
)

// ZeroCheck returns a function that reports whether a field's tag surely
// refuses the field's zero value, whatever the other fields hold. It runs none of the
// application's rules or methods, and so is false where only those can tell.
func ZeroCheck(own ...Rule) func(reflect.StructField) bool {
	v := New(own...).(*tagValidator)
	return func(f reflect.StructField) bool { return v.refusesZero(f.Type, f.Tag.Get("validate")) }
}

func (v *tagValidator) refusesZero(t reflect.Type, tag string) bool {
	isNil := gotype.Bare(t) != t || t.Kind() == reflect.Interface
	for rule := range strings.SplitSeq(tag, ",") {
		name, _, _ := strings.Cut(rule, "=")
		switch {
		case rule == "":
		case rule == "-", rule == "omitempty", rule == "omitzero", rule == "isdefault", name == "skip_unless":
			return false
		case rule == "omitnil":
			if isNil || t.Kind() == reflect.Slice || t.Kind() == reflect.Map {
				return false
			}
		case strings.Contains(rule, "required_"), strings.Contains(rule, "excluded_"):
			if isNil {
				return false
			}
		case rule == "required", isNil: // any other rule fails for nil
			return true
		case rule == "dive":
			return false
		case !v.dependsOnMore(t, rule) && v.failsForZero(t, rule):
			return true
		}
	}
	return false
}

// dependsOnMore reports whether a rule looks at other fields, or calls the application.
func (v *tagValidator) dependsOnMore(t reflect.Type, rule string) bool {
	for alternative := range strings.SplitSeq(rule, "|") {
		name, _, _ := strings.Cut(alternative, "=")
		if strings.Contains(name, "field") || name == "validateFn" || v.isOwn(name) {
			return true
		}
	}
	return hasFields(t) || reflect.PointerTo(t).Implements(reflect.TypeFor[validator.Valuer]())
}

func (v *tagValidator) failsForZero(t reflect.Type, rule string) (fails bool) {
	_ = problem.Guard(func() error { // the library panics for a rule that it cannot apply
		fails = v.engine().Var(reflect.Zero(t).Interface(), rule) != nil
		return nil
	})
	return fails
}
