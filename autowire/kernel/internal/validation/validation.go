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
	"sync"

	"github.com/go-playground/validator/v10"
	"github.com/go-playground/validator/v10/non-standard/validators"

	"github.com/wireloom/wireloom/resolver"
)

// tagValidator checks validate tags.
type tagValidator struct {
	engine  func() *validator.Validate
	structs sync.Map // reflect.Type to []field
}

// New returns a validator that costs nothing until some action has a validate tag.
func New() resolver.Validator {
	return &tagValidator{engine: sync.OnceValue(func() *validator.Validate {
		engine := validator.New(validator.WithRequiredStructEnabled())
		_ = engine.RegisterValidation("notblank", validators.NotBlank) // fails only for a reserved name
		return engine
	})}
}

func (v *tagValidator) Validate(ctx context.Context, input any, bodyTag string) resolver.FieldErrors {
	w := walk{tagValidator: v, ctx: ctx, bodyTag: bodyTag}
	w.path = w.shortPath[:0]
	w.fields(reflect.Indirect(reflect.ValueOf(input)))
	return w.faults
}
