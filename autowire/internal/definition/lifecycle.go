package definition

import (
	"context"
	"reflect"
	"slices"

	"github.com/wireloom/wireloom/autowire/internal/argument"
	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
)

// The hooks of a service.
type (
	// Starter is a service with work to begin once it is built.
	Starter interface{ OnStart(context.Context) error }
	// Stopper is a service with work to end before it is closed.
	Stopper interface{ OnStop(context.Context) error }
)

// HasHooks reports whether d's type is a Starter or a Stopper in its own right.
func (d *Definition) HasHooks() bool {
	if d.Field != nil && !d.IsResultField() {
		return false
	}
	return d.Implements(reflect.TypeFor[Starter]()) || d.Implements(reflect.TypeFor[Stopper]())
}

// Implements reports whether d's type implements t, and not merely with methods
// that it borrows.
func (d *Definition) Implements(t reflect.Type) bool {
	if !d.Type.Implements(t) {
		return false
	}
	for m := range t.Methods() {
		if !d.Borrows(m.Name) {
			return true
		}
	}
	return false
}

// Borrows reports whether a method is promoted from a service that d's
// constructor takes. Such a method belongs to that service alone.
func (d *Definition) Borrows(method string) bool { return d.BorrowsAs(d.Type, method) }

// BorrowsAs is Borrows for an instance of type t.
func (d *Definition) BorrowsAs(t reflect.Type, method string) bool {
	maker := d
	if d.IsResultField() {
		maker = d.Owner
	}
	if maker.Signature == nil {
		return false
	}
	return slices.ContainsFunc(gotype.Promotion(t, method), func(f reflect.StructField) bool {
		return slices.ContainsFunc(slices.Collect(maker.Signature.Ins()), func(param reflect.Type) bool { return brings(param, f.Type) })
	})
}

// brings reports whether a parameter is or holds a service that fits a field.
func brings(param, field reflect.Type) bool {
	switch wrapped := argument.Unwrap(param); {
	case param.AssignableTo(field):
		return true
	case wrapped != nil:
		return brings(wrapped, field)
	case argument.IsIn(param):
		return slices.ContainsFunc(slices.Collect(param.Fields()), func(f reflect.StructField) bool { return brings(f.Type, field) })
	}
	return false
}

// CanClose reports whether a method of this type, without its receiver, can be
// called at Close: with or without a context, and with or without an error.
func CanClose(method reflect.Type) bool {
	takes := method.NumIn() == 0 || method.NumIn() == 1 && method.In(0) == reflect.TypeFor[context.Context]()
	return takes && (method.NumOut() == 0 || method.NumOut() == 1 && method.Out(0) == reflect.TypeFor[error]())
}

// Closer returns the method that d's setting close names, of an instance of type t.
func (d *Definition) Closer(t reflect.Type) (string, error) {
	instance := Definition{Identity: d.Identity, Type: t}
	method, signature, err := instance.LookUpMethod(d.CloseMethod)
	switch {
	case err != nil:
		return "", problem.Of(problem.Place(d.ClosePos, "close: ", err))[0].With("close takes a method of the type " + t.String() + ", or true or false")
	case !CanClose(signature):
		return "", problem.New(d.ClosePos, "close: %s.%s is a %s", d.Name(), method, signature).
			With("it may take a context and return an error; for any other method, return a cleanup from the constructor")
	}
	return method, nil
}
