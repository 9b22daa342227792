// Package validation checks validate tags. An input struct comes in; faults go
// out, named as the client sent the fields.
//
// go-playground/validator applies the rules to one value at a time. The way
// through structs, lists and maps is ours: the library's cannot be stopped, and
// spells the whole path of every item.
//
// Read walk.go first. check.go tries every tag at boot.
package validation

import (
	"context"
	"reflect"
	"slices"
	"sync"

	"github.com/go-playground/validator/v10"
	"github.com/go-playground/validator/v10/non-standard/validators"

	"github.com/wireloom/wireloom/resolver"
)

// tagValidator checks validate tags.
type tagValidator struct {
	engine  func() *validator.Validate
	rules   []Rule
	walks   sync.Pool
	structs sync.Map // reflect.Type to []field
}

// New returns a validator that costs nothing until some action has a validate tag.
// The application's rules take the place of the library's of the same name.
func New(rules ...Rule) resolver.Validator {
	return &tagValidator{rules: rules, engine: sync.OnceValue(func() *validator.Validate {
		engine := validator.New(validator.WithRequiredStructEnabled())
		_ = engine.RegisterValidation("notblank", validators.NotBlank) // fails only for a reserved name
		for _, r := range rules {
			_ = engine.RegisterValidationCtx(r.name, r.apply)
		}
		return engine
	})}
}

func (v *tagValidator) isOwn(rule string) bool {
	return slices.ContainsFunc(v.rules, func(r Rule) bool { return r.name == rule })
}

func (v *tagValidator) Validate(ctx context.Context, input any, bodyTag string) resolver.FieldErrors {
	faults, _ := v.TryValidate(ctx, input, bodyTag) // a rule's error leaves a fault too
	return faults
}

// TryValidate also returns the error of a rule that could not decide.
func (v *tagValidator) TryValidate(ctx context.Context, input any, bodyTag string) (resolver.FieldErrors, error) {
	w, ok := v.walks.Get().(*walk)
	if !ok {
		w = &walk{tagValidator: v}
		w.ctx = &w.call
	}
	w.bodyTag, w.call.Context = bodyTag, ctx
	w.fields(reflect.Indirect(reflect.ValueOf(input)))
	faults, err := w.faults, w.call.err
	w.faults, w.call = nil, ruleCall{}
	v.walks.Put(w)
	return faults, err
}
