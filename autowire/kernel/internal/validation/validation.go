// Package validation checks validate tags with go-playground/validator. An
// input struct comes in; faults go out, named as the client sent the fields.
//
// Read validation.go first. check.go tries every tag at boot.
package validation

import (
	"cmp"
	"context"
	"errors"
	"reflect"
	"strings"
	"sync"

	"github.com/go-playground/validator/v10"
	"github.com/go-playground/validator/v10/non-standard/validators"

	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/resolver"
)

// tagValidator checks validate tags with go-playground/validator.
type tagValidator struct{ engine func() *validator.Validate }

// fieldMark precedes each field in the validator's paths. Dots cannot do that
// job, as map keys may hold them; no valid text holds this byte.
const fieldMark = "\xff"

// New returns a validator that costs nothing until some action has a validate tag.
func New() resolver.Validator {
	return tagValidator{sync.OnceValue(func() *validator.Validate {
		engine := validator.New(validator.WithRequiredStructEnabled())
		engine.RegisterTagNameFunc(func(f reflect.StructField) string { return fieldMark + f.Name })
		_ = engine.RegisterValidation("notblank", validators.NotBlank) // fails only for a reserved name
		return engine
	})}
}

func (v tagValidator) Validate(ctx context.Context, input any, bodyTag string) resolver.FieldErrors {
	failures, _ := errors.AsType[validator.ValidationErrors](v.engine().StructCtx(ctx, input))
	var faults resolver.FieldErrors
	for _, failure := range failures[:min(len(failures), 100)] { // the resolver reports no more
		fault := resolver.FieldError{Rule: failure.Tag()}
		if failure.Param() != "" && !strings.Contains(fault.Rule, "|") { // alternatives come with their parameters
			fault.Rule += "=" + failure.Param()
		}
		parent, t := reflect.TypeOf(input), reflect.TypeOf(input)
		for _, part := range strings.Split(failure.Namespace(), fieldMark)[1:] {
			name, items := strings.TrimSuffix(part, "."), ""
			if i := strings.IndexByte(name, '['); i >= 0 {
				name, items = name[:i], name[i:]
			}
			parent = gotype.Held(t)
			if f, ok := structField(parent, name); ok {
				var in string
				name, in = sentName(f, bodyTag)
				t, fault.In = f.Type, cmp.Or(fault.In, in)
			}
			if fault.Field != "" && name != "" {
				fault.Field += "."
			}
			fault.Field += name + items
		}
		fault.Message = failureMessage(failure, func(other string) string {
			if f, ok := structField(parent, other); ok {
				other, _ = sentName(f, bodyTag)
			}
			return other
		})
		faults = append(faults, fault)
	}
	return faults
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

// sentName returns the name by which a client knows a field, and where it goes.
// An embedded struct has neither.
func sentName(f reflect.StructField, bodyTag string) (name, in string) {
	for _, source := range [...]string{"path", "query", "header", "cookie", bodyTag, "json", "form"} {
		tag, ok := f.Tag.Lookup(source)
		name, _, _ = strings.Cut(tag, ",")
		if !ok || tag == "-" || name == "" && f.Anonymous {
			continue
		}
		if source == "json" || source == "form" {
			source = "body"
		}
		return cmp.Or(name, f.Name), source
	}
	if f.Anonymous {
		return "", ""
	}
	return f.Name, ""
}
