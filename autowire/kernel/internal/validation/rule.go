package validation

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"slices"

	"github.com/go-playground/validator/v10"
)

// Rule is one of the application's own.
type Rule struct {
	name                     string
	value                    reflect.Type
	takesContext, takesParam bool
	function                 func() (reflect.Value, error)
}

var ruleName = regexp.MustCompile(`^[A-Za-z]\w*$`)

// NewRule makes a rule of a function with this signature, which is not asked
// for until a request needs it. Its error completes a sentence about the rule.
func NewRule(name string, signature reflect.Type, function func() (reflect.Value, error)) (Rule, error) {
	r := Rule{name: name, function: function}
	reserved := []string{
		"dive", "keys", "endkeys", "structonly", "nostructlevel", "omitempty", "omitnil", "omitzero", "required", "isdefault",
		"iscolor", "country_code", "eu_country_code", // aliases, which the library expands first
	}
	if !ruleName.MatchString(name) || slices.Contains(reserved, name) {
		return r, errors.New("needs another key: a word of letters, digits and underscores, which validate tags do not reserve")
	}
	params, results := slices.Collect(signature.Ins()), slices.Collect(signature.Outs())
	if len(params) > 0 && params[0] == reflect.TypeFor[context.Context]() {
		params, r.takesContext = params[1:], true
	}
	if len(params) == 2 && params[1] == reflect.TypeFor[string]() {
		params, r.takesParam = params[:1], true
	}
	if len(results) == 2 && results[1] == reflect.TypeFor[error]() {
		results = results[:1]
	}
	if len(params) != 1 || signature.IsVariadic() || len(results) != 1 || results[0] != reflect.TypeFor[string]() {
		return r, fmt.Errorf("is a %s\ndeclare it as func(value T) (message string), with \"\" for a good value\n"+
			"it may also take a context first and the rule's parameter last, and return an error", signature)
	}
	r.value = params[0]
	return r, nil
}

// ruleCall is the context in which the library applies rules. It brings back
// what the library has no place for.
type ruleCall struct {
	context.Context
	running bool // the application's code, whose panics are its own
	message string
	err     error
}

// apply is the rule as the library calls it. Like the library's own, it panics
// for a type that it does not know.
func (r Rule) apply(ctx context.Context, f validator.FieldLevel) bool {
	args := []reflect.Value{r.argument(f.Field())}
	if r.takesParam {
		args = append(args, reflect.ValueOf(f.Param()))
	} else if f.Param() != "" {
		panic("it takes no parameter")
	}
	call, serving := ctx.(*ruleCall)
	if !serving {
		return true
	}
	if r.takesContext {
		args = slices.Insert(args, 0, reflect.ValueOf(call.Context))
	}
	var function reflect.Value
	if call.err == nil {
		function, call.err = r.function()
	}
	if call.err != nil {
		return false
	}
	call.running = true
	results := function.Call(args)
	call.running, call.message = false, results[0].String()
	if len(results) == 2 && !results[1].IsNil() {
		call.err = fmt.Errorf("the rule %q: %w", r.name, results[1].Interface().(error))
	}
	return call.message == "" && call.err == nil
}

func (r Rule) argument(v reflect.Value) reflect.Value {
	switch t := v.Type(); {
	case v.Kind() == reflect.Pointer: // a nil one, which a conditional rule has let through
	case t.AssignableTo(r.value), t.Kind() == r.value.Kind() && r.value.PkgPath() == "" && t.ConvertibleTo(r.value):
		return v.Convert(r.value)
	case reflect.PointerTo(t).AssignableTo(r.value):
		pointer := reflect.New(t)
		pointer.Elem().Set(v)
		return pointer
	}
	panic("it takes a " + r.value.String())
}
