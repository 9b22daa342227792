// Package definition holds what is known of each service before anything is
// wired. Constructors, values and methods come in; definitions go out, in an
// [Index] that finds them by id, type and tag.
//
// Read definition.go first, then source.go and index.go.
package definition

import (
	"cmp"
	"reflect"
	"strings"

	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

// A Definition says how to make one service.
type Definition struct {
	Identity
	*details
	Kind wiring.Kind
	Type reflect.Type

	Rank       wiring.Rank
	Bundle     string
	Discovered bool
	Checked    bool // a root even when nothing needs it
	Sparse     bool // it is in a catalog that holds the methods of only some services
	removed    bool

	Results   Results
	Func      reflect.Value // the constructor, unless details has another source
	Signature reflect.Type  // of Func or Method, without a receiver
	Params    []string
	Methods   wiring.Methods
}

// details is what a plain discovered constructor lacks. A large catalog boots
// markedly faster when those all share one, so call edit before a change.
type details struct {
	wiring.Settings
	shared bool
	place  problem.Pos // see Pos
	copied bool        // from a parent, by a file

	Value   reflect.Value
	Section *Section
	Owner   *Definition // with Method or Field
	OwnerID string
	Method  string
	Field   []int
	// Directives is what the constructor's directives say, where a registration by
	// hand has taken their place.
	Directives *wiring.Settings
	Table      problem.Pos // of the one in the application's services file, if there is one
	Refused    bool        // its registration is wrong, which has been reported

	Inner   int    // which parameter of a decorator is the decorated service
	DigName string // from a dig.Out field
	Group   string
	Flatten bool
	Parts   []*Definition // the services of a dig.Out result, or in the Settings' Fields
}

// edit returns details that are d's alone.
func (d *Definition) edit() *details {
	if d.shared {
		d.details = new(details)
	}
	return d.details
}

// Pos returns where the constructor is declared, or else where the service was
// registered. Looking that up is slow, and mostly not needed.
func (d *Definition) Pos() problem.Pos {
	if d.Func.IsValid() && !d.copied {
		if _, declared := problem.Func(d.Func); declared.File != "" {
			return declared
		}
	}
	return d.place
}

// ByType reports whether d is a candidate wherever its type is needed.
func (d *Definition) ByType() bool {
	return !d.removed && !d.IsDecorator() && !d.Results.Several && d.DigName == "" && d.Group == ""
}

// Is reports whether d is the consumer, or is made by the consumer's constructor.
func (d *Definition) Is(consumer *Definition) bool {
	return consumer != nil && (d == consumer || d.Field != nil && d.Owner == consumer)
}

// Name returns the id to show: the first given one, or else the short one.
func (d *Definition) Name() string {
	if len(d.Names) > 0 {
		return d.Names[0]
	}
	return cmp.Or(d.DigName, d.Short)
}

// LookUpMethod returns the exported name of a method, whose first letter may
// be given in lower case, and its type without the receiver.
func (d *Definition) LookUpMethod(name string) (string, reflect.Type, error) {
	if name != "" {
		name = strings.ToUpper(name[:1]) + name[1:]
	}
	m, ok := d.Type.MethodByName(name)
	if !ok {
		var names []string
		for m := range d.Type.Methods() {
			names = append(names, m.Name)
		}
		return "", nil, problem.New(problem.Pos{}, "%s has no method %q", d.Short, name).With(problem.DidYouMean(name, names))
	}
	return name, gotype.Signature(d.Type, m.Index), nil
}

// Compare orders by priority, high first, and then by id. What
// follows only keeps the order of registration from mattering.
func Compare(a, b *Definition) int {
	if a.Priority != b.Priority {
		return cmp.Compare(b.Priority, a.Priority)
	}
	if order := cmp.Compare(a.ID, b.ID); order != 0 {
		return order
	}
	if order := cmp.Compare(a.Name(), b.Name()); order != 0 {
		return order
	}
	return cmp.Or(a.Pos().Compare(b.Pos()), a.place.Compare(b.place), cmp.Compare(a.Type.String(), b.Type.String()))
}

// MethodPos returns the place of a method, or of the service if it has none.
func (d *Definition) MethodPos(method string) problem.Pos {
	return cmp.Or(problem.Method(d.Type, method), d.Pos())
}

// Live reports whether d has not been removed.
func Live(d *Definition) bool { return !d.removed }

// IsResultField reports whether d is a field of a dig.Out result, as opposed to
// one of a service.
func (d *Definition) IsResultField() bool { return d.Field != nil && d.Owner.Results.Several }

// IsDecorator reports whether d wraps other services.
func (d *Definition) IsDecorator() bool { return d.Kind == wiring.Decorator }

// Decorates returns the type that a decorator wraps.
func (d *Definition) Decorates() reflect.Type { return d.Signature.In(d.Inner) }

// IsNil reports whether v is no usable service. A nil slice or map is an empty one.
func IsNil(v reflect.Value) bool {
	switch v.Kind() {
	case reflect.Invalid:
		return true
	case reflect.Interface:
		return IsNil(v.Elem())
	case reflect.Pointer, reflect.Func, reflect.Chan:
		return v.IsNil()
	}
	return false
}
