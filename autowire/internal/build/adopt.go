package build

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"reflect"
	"slices"
	"sync/atomic"

	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/autowire/internal/plan"
	"github.com/wireloom/wireloom/internal/wiring"
)

// An instance is a built service with something to start, stop or clean up.
type instance struct {
	def     *definition.Definition
	value   any
	cleanup func() error
	hooks   atomic.Bool // OnStart is still to be called
	started atomic.Bool // OnStop is still to be called
}

// adoptAll records what must be done for a new service. The fields of a dig.Out
// result are all adopted with it, whether or not anything asks for them.
func (b *builder) adoptAll(f *frame, v reflect.Value, cleanup func() error, args []reflect.Value) (owned []*instance, err error) {
	adopt := func(d *definition.Definition, v reflect.Value, cleanup func() error) {
		i, closedErr := b.adopt(f, d, v, cleanup, args)
		err = cmp.Or(err, closedErr)
		if i != nil {
			owned = append(owned, i)
		}
	}
	if d := f.node.Def; d.Field == nil {
		adopt(d, v, cleanup)
		for _, field := range d.Fields {
			adopt(field, v.FieldByIndex(field.Field), nil)
		}
	}
	return owned, err
}

func (b *builder) adopt(f *frame, d *definition.Definition, v reflect.Value, cleanup func() error, args []reflect.Value) (*instance, error) {
	var value any
	// A decorator's result often has the inner service's methods by embedding.
	if !definition.IsNil(v) && f.node.Inner == nil && d.Kind != wiring.Mock {
		value = v.Interface()
	}
	// Unlike a type assertion that fails, Implements leaves nothing in the runtime's tables.
	closes := value != nil && reflect.TypeOf(value).Implements(reflect.TypeFor[io.Closer]())
	hooks := value != nil && f.node.Shared() && plan.HasHooks(reflect.TypeOf(value))
	if (closes || hooks || d.Kind == wiring.Mock) && (isAmong(v, args) || !b.claim(v.Interface(), f.scope)) {
		closes, hooks = false, false
	}
	if cleanup == nil && closes && closesAutomatically(d, value) {
		cleanup = value.(io.Closer).Close
	}
	if cleanup == nil && !hooks {
		return nil, nil
	}
	i := &instance{def: d, value: value, cleanup: cleanup}
	i.hooks.Store(hooks)
	if f.scope != nil && f.scope.keep(i) || f.scope == nil && b.keep(i) {
		return i, nil
	}
	return i, errors.Join(errClosed, b.finish(context.Background(), i, "cleaning up", cleanup))
}

func closesAutomatically(d *definition.Definition, value any) bool {
	if d.Field != nil && (d.Owner.Results.Cleanup || d.Owner.KeepOpen) {
		return false
	}
	file, _ := value.(*os.File)
	return !d.KeepOpen && !d.Value.IsValid() && file != os.Stdin && file != os.Stdout && file != os.Stderr
}

// isAmong tells a service that is no pointer, and so has no identity to claim,
// from the argument that it merely passes on.
func isAmong(v reflect.Value, args []reflect.Value) bool {
	return v.Comparable() && slices.ContainsFunc(args, v.Equal)
}

// claim reports whether value is new to the container. A constructor that
// returns its argument, say as an interface, makes no second service to close.
func (b *builder) claim(value any, in *scope) bool {
	if reflect.TypeOf(value).Kind() != reflect.Pointer {
		return true
	}
	if in != nil {
		_, shared := b.claimed.Load(value)
		return !shared && in.claim(value)
	}
	_, known := b.claimed.LoadOrStore(value, true)
	return !known
}

func (b *builder) keep(i *instance) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.state.Load() != open {
		return false
	}
	b.instances = append(b.instances, i)
	return true
}
