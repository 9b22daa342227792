package autowire

import (
	"context"
	"errors"
	"io"
	"os"
	"reflect"
	"slices"
	"sync/atomic"
	"time"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

type (
	starter interface{ OnStart(context.Context) error }
	stopper interface{ OnStop(context.Context) error }
)

func hasHooks(t reflect.Type) bool {
	return t.Implements(reflect.TypeFor[starter]()) || t.Implements(reflect.TypeFor[stopper]())
}

const (
	// closeTimeout bounds a Close whose context sets no usable deadline.
	closeTimeout = 15 * time.Second
	// closeGrace is what each remaining step gets once the deadline has passed.
	closeGrace = time.Second
)

// An instance is a built service with something to start, stop or clean up.
type instance struct {
	def     *definition
	value   any
	cleanup func() error
	hooks   atomic.Bool // OnStart is still to be called
	started atomic.Bool // OnStop is still to be called
}

// disown keeps an instance that failed from being started.
func (i *instance) disown() {
	if i != nil {
		i.hooks.Store(false)
	}
}

// adopt records what must be done for a new service, if anything.
func (c *core) adopt(f *frame, v reflect.Value, cleanup func() error) (*instance, error) {
	d := f.node.def
	var value any
	// A decorator's result often has the inner service's methods by embedding.
	if !isNil(v) && f.node.inner == nil && d.kind != wiring.Mock {
		value = v.Interface()
	}
	// Unlike a type assertion that fails, Implements leaves nothing in the runtime's tables.
	closes := value != nil && reflect.TypeOf(value).Implements(reflect.TypeFor[io.Closer]())
	hooks := value != nil && f.node.lifetime == singleton && hasHooks(reflect.TypeOf(value))
	if (closes || hooks || d.kind == wiring.Mock) && !c.claim(v.Interface(), f.scope) {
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
	if f.scope != nil && f.scope.keep(i) || f.scope == nil && c.keep(i) {
		return i, nil
	}
	return i, errors.Join(errClosed, c.finish(context.Background(), i, "cleaning up", cleanup))
}

func closesAutomatically(d *definition, value any) bool {
	if d.field != nil && (d.owner.results.cleanup || d.owner.KeepOpen) {
		return false
	}
	file, _ := value.(*os.File)
	return !d.KeepOpen && !d.value.IsValid() && file != os.Stdin && file != os.Stdout && file != os.Stderr
}

// claim reports whether value is new to the container. A constructor that
// returns its argument, say as an interface, makes no second service to close.
func (c *core) claim(value any, in *scope) bool {
	if reflect.TypeOf(value).Kind() != reflect.Pointer {
		return true
	}
	if in != nil {
		_, shared := c.claimed.Load(value)
		return !shared && in.claim(value)
	}
	_, known := c.claimed.LoadOrStore(value, true)
	return !known
}

func (c *core) keep(i *instance) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.state.Load() != open {
		return false
	}
	c.instances = append(c.instances, i)
	return true
}

// Start builds every service that has a method OnStart(context.Context) error
// or OnStop(context.Context) error, and calls OnStart in the order of
// construction, so dependencies come first. ctx bounds the start alone: work
// that goes on should take the context that constructors can ask for.
//
// If a hook fails or outlasts ctx, Start stops what it has started, under a
// fresh deadline. The cleanups are left to [Container.Close].
func (c *Container) Start(ctx context.Context) error {
	core := c.core
	if err := core.usable(c.by); err != nil {
		return err
	}
	core.starting.Lock()
	defer core.starting.Unlock()
	if core.startErr == nil {
		core.startErr = core.start(ctx)
	}
	return core.startErr
}

func (c *core) start(ctx context.Context) error {
	c.planning.Lock()
	roots := c.plan.planHooks()
	problems := c.plan.problemsOf(roots...)
	c.planning.Unlock()
	if len(problems) > 0 {
		return problems.Err()
	}
	if len(roots) > 0 {
		if err := c.buildSingletons(roots, caller{}); err != nil {
			return err
		}
	}
	return c.startBuilt(ctx)
}

func (c *core) startBuilt(ctx context.Context) error {
	// A hook may build more services, which then join the list.
	for next := 0; next < len(c.snapshot()); next++ {
		i := c.snapshot()[next]
		if !i.hooks.Swap(false) {
			continue
		}
		if err := c.startOne(ctx, i); err != nil {
			return errors.Join(err, c.stop(context.WithoutCancel(ctx), c.snapshot(), false))
		}
	}
	return nil
}

func (c *core) snapshot() []*instance {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.instances
}

func (c *core) startOne(ctx context.Context, i *instance) error {
	var settled atomic.Bool
	stopLate := func() { _ = c.stop(context.WithoutCancel(ctx), []*instance{i}, false) } // nobody is left to tell
	err := c.finish(ctx, i, "starting", func() error {
		if err := ctx.Err(); err != nil {
			return err
		}
		if s, ok := i.value.(starter); ok {
			if err := s.OnStart(ctx); err != nil {
				return err
			}
		}
		i.started.Store(true)
		if settled.Swap(true) || c.state.Load() != open {
			stopLate()
			return errClosed
		}
		return nil
	})
	settled.Store(true)
	return err
}

// Close cancels the container's context and then, in the reverse order of
// construction, calls each service's OnStop if it was started, and its cleanup
// or else its Close method. It does so after a failed build or start too, and
// joins the errors. Later calls do nothing.
//
// A step that outlasts ctx is given up, and each of the rest gets one second.
// If ctx has no deadline, or has ended already, Close allows 15 seconds.
//
// On a [Container.Scope], Close ends that request alone.
func (c *Container) Close(ctx context.Context) error {
	core := c.core
	if c.by.scope != nil {
		return c.by.scope.end()
	}
	core.mu.Lock()
	first := core.state.CompareAndSwap(open, closing)
	core.mu.Unlock()
	if !first {
		return nil
	}
	defer core.state.Store(closed)
	core.cancel()
	return core.stop(ctx, core.snapshot(), true)
}

func (c *core) stop(ctx context.Context, instances []*instance, cleanUp bool) error {
	if ctx.Err() != nil {
		ctx = context.WithoutCancel(ctx)
	}
	if _, ok := ctx.Deadline(); !ok {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, closeTimeout)
		defer cancel()
	}
	var errs []error
	step := func(i *instance, what string, run func(context.Context) error) {
		ctx := ctx
		if ctx.Err() != nil {
			var cancel context.CancelFunc
			ctx, cancel = context.WithTimeout(context.WithoutCancel(ctx), closeGrace)
			defer cancel()
		}
		errs = append(errs, c.finish(ctx, i, what, func() error { return run(ctx) }))
	}
	for _, i := range slices.Backward(instances) {
		if s, ok := i.value.(stopper); ok && i.started.Swap(false) {
			step(i, "stopping", s.OnStop)
		}
		if cleanUp && i.cleanup != nil {
			step(i, "cleaning up", func(context.Context) error { return i.cleanup() })
		}
	}
	return errors.Join(errs...)
}

// finish runs one step of a service's life, waiting no longer than ctx lasts.
func (c *core) finish(ctx context.Context, i *instance, what string, run func() error) error {
	if run == nil {
		return nil
	}
	var err error
	if ctx.Done() == nil {
		err = guard(run)
	} else {
		result := make(chan error, 1)
		go func() {
			err := errors.New("it ended its goroutine without returning")
			defer func() { result <- err }()
			err = guard(run)
		}()
		select {
		case err = <-result:
		case <-ctx.Done():
			err = ctx.Err()
		}
	}
	if err = c.plan.env.maskError(err); err != nil {
		return problem.New(i.def.pos(), "%s %s: %v", what, i.def.name(), err).Because(err)
	}
	return nil
}
