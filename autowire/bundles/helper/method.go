package helper

import (
	"errors"
	"fmt"
	"maps"
	"math/big"
	"reflect"
	"slices"
	"strings"
)

// A method is what a broker knows of a name before the helper is built.
type method struct {
	name      string
	helper    string       // its id, for messages
	key       string       // of the function that builds the helper
	signature reflect.Type // without the receiver
}

func (m method) String() string { return m.helper + "." + m.name }

// methodsOf returns the signatures of the methods that a helper of type t
// offers. An error completes a sentence about the helper.
func methodsOf(t reflect.Type) (map[string]reflect.Type, error) {
	const listMethod = "HelperMethods"
	all := map[string]reflect.Type{}
	for m := range t.Methods() {
		if t.Kind() != reflect.Interface {
			all[m.Name] = reflect.Zero(t).Method(m.Index).Type()
		} else if m.IsExported() {
			all[m.Name] = m.Type
		}
	}
	if t.Implements(reflect.TypeFor[Lister]()) {
		delete(all, listMethod)
		return listedMethods(t, all)
	}
	// A list that is passed over would expose what it was meant to hide.
	if all[listMethod] != nil {
		return nil, fmt.Errorf("has a method %s of the wrong type\nmake it %[1]s() []string", listMethod)
	}
	if _, ok := reflect.PointerTo(t).MethodByName(listMethod); ok {
		return nil, fmt.Errorf("is a %s, but only *%[1]s has the method %s\nreturn a pointer from its constructor", t, listMethod)
	}
	maps.DeleteFunc(all, func(name string, _ reflect.Type) bool {
		return name == "Close" || name == "OnStart" || name == "OnStop"
	})
	switch {
	case len(all) > 0:
		return all, nil
	case reflect.PointerTo(t).NumMethod() > t.NumMethod():
		return nil, fmt.Errorf("offers no method\nreturn a *%s from its constructor", t)
	}
	return nil, errors.New("offers no method\nexport one, or remove the tag")
}

func listedMethods(t reflect.Type, all map[string]reflect.Type) (map[string]reflect.Type, error) {
	names, ok := askZero(t)
	if !ok || len(names) == 0 {
		return nil, errors.New("has HelperMethods, but its zero value lists no method\n" +
			"return a concrete type from the constructor, and constant names from HelperMethods")
	}
	chosen := map[string]reflect.Type{}
	var unknown []string
	for _, name := range names {
		if all[name] == nil {
			unknown = append(unknown, fmt.Sprintf("%q", name))
		} else {
			chosen[name] = all[name]
		}
	}
	if len(unknown) > 0 {
		return chosen, fmt.Errorf("lists %s in HelperMethods, but has no such method\nits methods: %s", strings.Join(unknown, ", "), listed(all))
	}
	return chosen, nil
}

func askZero(t reflect.Type) (names []string, ok bool) {
	defer func() { ok = recover() == nil }()
	zero := reflect.Zero(t)
	if t.Kind() == reflect.Pointer {
		zero = reflect.New(t.Elem())
	}
	return zero.Interface().(Lister).HelperMethods(), true
}

// results returns the types of the results before a final error, and whether
// there is one.
func (m method) results() (values []reflect.Type, fails bool) {
	values = slices.Collect(m.signature.Outs())
	if last := len(values) - 1; last >= 0 && values[last] == reflect.TypeFor[error]() {
		return values[:last], true
	}
	return values, false
}

// arguments checks args against the signature.
func (m method) arguments(args []any) ([]reflect.Value, error) {
	t := m.signature
	fixed, atLeast := t.NumIn(), ""
	if t.IsVariadic() {
		fixed, atLeast = fixed-1, "at least "
	}
	if len(args) < fixed || len(args) > fixed && !t.IsVariadic() {
		return nil, fmt.Errorf("%s is a %s: it takes %s%s, not %d", m, t, atLeast, countArguments(fixed), len(args))
	}
	values := make([]reflect.Value, len(args))
	for i, arg := range args {
		want := t.In(min(i, t.NumIn()-1))
		if i >= fixed {
			want = want.Elem()
		}
		var err error
		if values[i], err = fit(arg, want); err != nil {
			return nil, fmt.Errorf("%s: argument %d %w", m, i+1, err)
		}
	}
	return values, nil
}

func countArguments(n int) string {
	if n == 1 {
		return "1 argument"
	}
	return fmt.Sprint(n, " arguments")
}

// fit returns arg as a t. It converts nothing but an int, which is what a
// literal number becomes; above all, no string turns into a template.HTML.
// Its errors never show the value.
func fit(arg any, t reflect.Type) (reflect.Value, error) {
	v, zero := reflect.ValueOf(arg), reflect.Zero(t)
	if arg == nil {
		switch t.Kind() {
		case reflect.Pointer, reflect.Interface, reflect.Map, reflect.Slice, reflect.Func, reflect.Chan:
			return zero, nil
		}
		return v, fmt.Errorf("must be of type %s, but is nil", t)
	}
	if v.Type().AssignableTo(t) {
		return v, nil
	}
	n, isInt := arg.(int)
	if !isInt || !zero.CanInt() && !zero.CanUint() && !zero.CanFloat() {
		return v, fmt.Errorf("must be of type %s, but is of type %T", t, arg)
	}
	converted := v.Convert(t)
	var exact bool
	switch {
	case zero.CanInt():
		exact = !zero.OverflowInt(int64(n))
	case zero.CanUint():
		exact = n >= 0 && !zero.OverflowUint(uint64(n))
	default:
		exact = big.NewFloat(converted.Float()).Cmp(new(big.Float).SetInt64(int64(n))) == 0
	}
	if !exact {
		return v, fmt.Errorf("does not fit the type %s", t)
	}
	return converted, nil
}
