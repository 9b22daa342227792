package build

import (
	"context"
	"errors"
	"reflect"
	"sync/atomic"

	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/autowire/internal/plan"
	"github.com/wireloom/wireloom/internal/wiring"
)

// An instance is a built service with something to start, stop or clean up.
type instance struct {
	node *plan.Node
	def  *definition.Definition // the node's, or that of a field of its result

	// Each is nil unless it is this instance's to call.
	start, stop, cleanup func(context.Context) error

	pending atomic.Bool // it is still to be started
	started atomic.Bool // it is still to be stopped
}

// adoptAll records what must be done for a new service. The fields of a dig.Out
// result are all adopted with it, whether or not anything asks for them.
func (f *frame) adoptAll(v reflect.Value, cleanup func(context.Context) error, args []reflect.Value) (owned []*instance, err error) {
	adopt := func(d *definition.Definition, v reflect.Value, cleanup func(context.Context) error) {
		i := f.adopt(d, v, cleanup, args)
		if i == nil {
			return
		}
		owned = append(owned, i)
		kept := f.scope != nil && f.scope.keep(i) || f.scope == nil && f.keep(i)
		if !kept {
			err = errors.Join(errClosed, f.builder.finish(context.Background(), i, "cleaning up", i.cleanup))
		}
	}
	d := f.node.Def
	if !d.IsResultField() {
		adopt(d, v, cleanup)
	}
	if d.Results.Several {
		for _, field := range d.Parts {
			adopt(field, v.FieldByIndex(field.Field), nil)
		}
	}
	return owned, err
}

// adopt returns nil for a service with nothing to start, stop or clean up.
func (f *frame) adopt(d *definition.Definition, v reflect.Value, cleanup func(context.Context) error, args []reflect.Value) *instance {
	var own methods
	if !definition.IsNil(v) {
		own = f.claimMethods(d, concrete(v), args)
	}
	f.life.replace(&own, d)
	if !f.runsHooks(d) {
		own.start, own.stop = nil, nil
	}
	switch {
	case own.close == nil:
	case d.CloseMethod != "" && cleanup != nil:
		named, returned := own.close, cleanup
		cleanup = func(ctx context.Context) error { return errors.Join(named(ctx), returned(ctx)) }
	case d.CloseMethod != "", cleanup == nil && closesAutomatically(d):
		cleanup = own.close
	}
	if cleanup == nil && own.start == nil && own.stop == nil {
		return nil
	}
	i := &instance{node: f.node, def: d, start: own.start, stop: own.stop, cleanup: cleanup}
	i.pending.Store(own.start != nil || own.stop != nil)
	return i
}

// isOthers reports whether d's instances are in other hands than ours: those of
// a test, or of the service whose field they are. A decorator's methods mostly
// call those of the service that it wraps.
func isOthers(d *definition.Definition) bool {
	return d.Kind == wiring.Mock || d.IsDecorator() || d.Field != nil && !d.IsResultField()
}

func (f *frame) runsHooks(d *definition.Definition) bool {
	return f.node.Shared() && (d.Start != "" || !isOthers(d))
}

func closesAutomatically(d *definition.Definition) bool {
	if d.IsResultField() && (d.Owner.Results.Cleanup || d.Owner.KeepOpen) {
		return false
	}
	return !d.KeepOpen && !isOthers(d) && !d.Value.IsValid()
}

func (f *frame) keep(i *instance) bool {
	b := f.builder
	b.mu.Lock()
	defer b.mu.Unlock()
	if !f.mayBuild() {
		return false
	}
	b.instances = append(b.instances, i)
	return true
}
