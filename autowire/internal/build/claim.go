package build

import (
	"context"
	"io"
	"os"
	"reflect"
	"slices"

	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/autowire/internal/plan"
	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/wiring"
)

// methods are those of a service's life that belong to one instance.
type methods struct{ start, stop, close func(context.Context) error }

// A pointer is the identity of an instance. It can be had of an unexported
// field too, and keeps what it points to from being collected.
type pointer struct {
	t  reflect.Type
	to reflect.Value // of the kind UnsafePointer
}

func pointerOf(v reflect.Value) pointer { return pointer{v.Type(), reflect.ValueOf(v.UnsafePointer())} }

// claimMethods returns the methods that are v's to call, and makes them no later
// instance's. A method is another's if its receiver, or anything that it is
// promoted through, is a service already: a constructor may return what it was
// given, or embed it.
func (f *frame) claimMethods(d *definition.Definition, v reflect.Value, args []reflect.Value) methods {
	var claims []reflect.Value
	owns := func(method string) bool {
		holders := f.builder.holdersOf(v, method)
		if slices.ContainsFunc(holders, func(held reflect.Value) bool { return f.isTaken(held, args) }) {
			return false
		}
		claims = append(claims, holders...)
		return true
	}
	var own methods
	// Unlike a type assertion that fails, Implements leaves nothing in the runtime's tables.
	t := v.Type()
	if t.Implements(reflect.TypeFor[definition.Starter]()) && owns("OnStart") {
		own.start = v.Interface().(definition.Starter).OnStart
	}
	if t.Implements(reflect.TypeFor[definition.Stopper]()) && owns("OnStop") {
		own.stop = v.Interface().(definition.Stopper).OnStop
	}
	if t.Implements(reflect.TypeFor[io.Closer]()) && owns("Close") && d.CloseMethod == "" {
		closer := v.Interface().(io.Closer)
		own.close = func(context.Context) error { return closer.Close() }
	}
	if d.CloseMethod != "" {
		if name, err := d.Closer(t); err == nil && owns(name) {
			own.close = cleanupOf(v.MethodByName(name))
		}
	}
	for _, held := range claims {
		if held.Kind() == reflect.Pointer && f.claim(pointerOf(held)) != f.node {
			return methods{} // another goroutine has just built a service with it
		}
	}
	return own
}

type methodKey struct {
	t    reflect.Type
	name string
}

// holdersOf returns v, and each embedded value through which it has a method.
func (b *builder) holdersOf(v reflect.Value, method string) []reflect.Value {
	const deepest = 100 // values can embed each other in a ring
	holders := []reflect.Value{v}
	for !definition.IsNil(v) && len(holders) < deepest {
		key := methodKey{v.Type(), method}
		path, known := b.promotions.Load(key)
		if !known {
			path, _ = b.promotions.LoadOrStore(key, gotype.Promotion(key.t, method))
		}
		fields := path.([]reflect.StructField)
		if len(fields) == 0 {
			break
		}
		v = concrete(reflect.Indirect(v).Field(fields[0].Index[0]))
		holders = append(holders, v)
	}
	return holders
}

// concrete returns the value in an interface.
func concrete(v reflect.Value) reflect.Value {
	if v.Kind() == reflect.Interface {
		return v.Elem()
	}
	return v
}

// isTaken reports whether v is not the new instance's to start and close.
func (f *frame) isTaken(v reflect.Value, args []reflect.Value) bool {
	switch {
	case definition.IsNil(v):
		return true
	case v.Kind() != reflect.Pointer: // it has no identity, so a copy of a service counts as that service
		isV := func(given reflect.Value) bool {
			given = concrete(given)
			return given.IsValid() && given.Type() == v.Type() && (!v.Comparable() || v.Equal(given))
		}
		return slices.ContainsFunc(args, isV) || slices.ContainsFunc(f.builtNeeds(), isV)
	}
	p := pointerOf(v)
	if owner := f.ownerOf(p); owner != nil {
		f.builder.noteUse(f.node, owner)
		return true
	}
	isStream := func(stream *os.File) bool { return pointerOf(reflect.ValueOf(stream)) == p }
	return slices.ContainsFunc([]*os.File{os.Stdin, os.Stdout, os.Stderr}, isStream) || !f.node.Shared() && f.isFieldOfSingleton(p)
}

// builtNeeds returns the instances of the node's needs that are at hand.
func (f *frame) builtNeeds() []reflect.Value {
	var values []reflect.Value
	for _, e := range f.node.Edges {
		var held *cell
		if e.To.Shared() {
			held = f.builder.cellOf(e.To)
		} else if e.To.Lifetime == wiring.PerRequest && f.scope != nil {
			held = f.scope.cellOf(e.To)
		}
		if held != nil && held.done.Load() {
			values = append(values, held.value)
		}
	}
	return values
}

// isFieldOfSingleton reports whether a singleton that the node needs shares p
// in an exported or embedded field, so that it must outlive a request. Other
// fields may be changing under a lock.
func (f *frame) isFieldOfSingleton(p pointer) bool {
	for _, e := range f.node.Edges {
		if !e.To.Shared() || !f.builder.cellOf(e.To).done.Load() {
			continue
		}
		record := reflect.Indirect(concrete(f.builder.cellOf(e.To).value))
		if record.Kind() != reflect.Struct {
			continue
		}
		for declared, field := range record.Fields() {
			if declared.Type == p.t && (declared.IsExported() || declared.Anonymous) && pointerOf(field) == p {
				return true
			}
		}
	}
	return false
}

// ownerOf returns the service that has claimed p, or nil.
func (f *frame) ownerOf(p pointer) *plan.Node {
	if owner, ok := f.builder.claimed.Load(p); ok {
		return owner.(*plan.Node)
	}
	if f.scope != nil {
		return f.scope.claim(p, nil)
	}
	return nil
}

// claim makes the node the owner of p unless that has one, and returns the owner.
func (f *frame) claim(p pointer) *plan.Node {
	if f.scope != nil {
		return f.scope.claim(p, f.node)
	}
	owner, _ := f.builder.claimed.LoadOrStore(p, f.node)
	return owner.(*plan.Node)
}
