package autowire

import (
	"reflect"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

// Section declares the table [name] of services.toml. It is decoded over
// defaults into the struct T, which becomes a service. A key is a field's
// toml tag, or else its name in snake_case; unknown keys and wrong types are
// errors, and so is what a method Validate() error of T returns.
//
// If wire is not nil, it receives the section before anything is planned and
// returns the options that depend on it. Fields that name services, as "@id",
// are still nil then.
func Section[T any](name string, defaults T, wire func(T) Option) Option {
	s := wiring.Section{Name: name, Defaults: reflect.ValueOf(&defaults).Elem(), Pos: problem.Caller()}
	if wire != nil {
		s.Wire = func(v reflect.Value) func(*wiring.Registry) { return Options(wire(v.Interface().(T))) }
	}
	return func(r *wiring.Registry) { r.Sections = append(r.Sections, s) }
}
