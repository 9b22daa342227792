package build

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"sync"

	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/internal/problem"
)

// A Lifecycle takes the hooks that one instance appends. Each becomes an
// [instance] of its own, so it is started, rolled back and stopped like any other.
type Lifecycle struct {
	frame *frame

	mu      sync.Mutex
	holding bool // the constructor is running, and may yet fail
	failed  bool
	held    []*instance
}

func (f *frame) lifecycle() *Lifecycle {
	if f.life == nil {
		f.life = &Lifecycle{frame: f, holding: f.constructs}
	}
	return f.life
}

// Append holds a hook back until the service is built, or else runs it.
func (l *Lifecycle) Append(start, stop func(context.Context) error) error {
	f := l.frame
	hook := &instance{node: f.node, def: f.node.Def, start: start, stop: stop}
	l.mu.Lock()
	holding, failed := l.holding, l.failed
	if holding {
		l.held = append(l.held, hook)
	}
	l.mu.Unlock()
	var err error
	switch {
	case holding:
	case failed:
		err = notRun(hook, errors.New("the service could not be built"))
	default:
		err = f.runHook(hook)
	}
	if err != nil {
		f.builder.lateFailure.CompareAndSwap(nil, &err)
	}
	return err
}

// replace takes from own the methods whose work the constructor has given to
// hooks. Those mostly call the very methods. l may be nil.
func (l *Lifecycle) replace(own *methods, d *definition.Definition) {
	if l == nil {
		return
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if slices.ContainsFunc(l.held, func(hook *instance) bool { return hook.start != nil }) {
		own.start = nil
	}
	if slices.ContainsFunc(l.held, func(hook *instance) bool { return hook.stop != nil }) {
		own.stop = nil
		if d.CloseMethod == "" {
			own.close = nil
		}
	}
}

// release runs the hooks that were held back, unless the service has failed. If
// one fails to start, it stops those before it.
func (l *Lifecycle) release(failed bool) error {
	l.mu.Lock()
	held := l.held
	l.holding, l.failed, l.held = false, failed, nil
	l.mu.Unlock()
	if failed {
		return nil
	}
	for i, hook := range held {
		if err := l.frame.runHook(hook); err != nil {
			return errors.Join(err, l.frame.builder.stop(context.Background(), held[:i], false))
		}
	}
	return nil
}

// runHook leaves a hook to Start, or starts it if that is over.
func (f *frame) runHook(hook *instance) error {
	if f.scope != nil {
		return f.runInScope(hook)
	}
	hook.pending.Store(true)
	if !f.keep(hook) {
		return notRun(hook, errClosed)
	}
	return f.builder.startLate(hook)
}

// runInScope starts a hook, and makes its stop a cleanup of the scope.
func (f *frame) runInScope(hook *instance) error {
	if f.scope.ended.Load() {
		return notRun(hook, errEnded)
	}
	if hook.start != nil {
		// Under a context that cannot end, finish waits: a hook that it gave up would never stop.
		start := func(context.Context) error { return hook.start(f.context()) }
		if err := f.builder.finish(context.Background(), hook, "starting", start); err != nil {
			return err
		}
	}
	if hook.stop == nil {
		return nil
	}
	hook.cleanup = cleanupOf(reflect.ValueOf(hook.stop))
	if !f.scope.keep(hook) {
		return errors.Join(errEnded, f.builder.finish(context.Background(), hook, "stopping", hook.cleanup))
	}
	return nil
}

func notRun(hook *instance, why error) error {
	return problem.New(hook.def.Pos(), "%s appended a hook that will not run: %v", hook.def.Name(), why).
		With("append it in the constructor").Because(why)
}
