package autowire

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"sync/atomic"
	"time"

	"github.com/wireloom/wireloom/internal/problem"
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
	// lateStartTimeout bounds the OnStart of a service that is built after Start.
	lateStartTimeout = time.Minute
	// closeGrace is what each remaining step gets once the deadline has passed.
	closeGrace = time.Second
)

// Start builds every service that has a method OnStart(context.Context) error
// or OnStop(context.Context) error, and calls OnStart in the order of
// construction, so dependencies come first. ctx bounds the start alone: work
// that goes on should take the context that constructors can ask for. A service
// with hooks that is built later is started then.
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
	for next := 0; ; next++ {
		i := c.toStart(next)
		if i == nil {
			return nil
		}
		if !i.hooks.Swap(false) {
			continue
		}
		if err := c.startOne(ctx, i); err != nil {
			return errors.Join(err, c.stop(context.WithoutCancel(ctx), c.snapshot(), false))
		}
	}
}

// toStart returns an instance by its place. Past the last it returns nil, and
// from then on services are started as they are built.
func (c *core) toStart(place int) *instance {
	c.mu.Lock()
	defer c.mu.Unlock()
	if place < len(c.instances) {
		return c.instances[place]
	}
	c.running.Store(true)
	return nil
}

// startLate starts a service that is built after Start, before anyone gets it.
func (c *core) startLate(i *instance) error {
	if !c.running.Load() || !i.hooks.Swap(false) {
		return nil
	}
	ctx, cancel := context.WithTimeout(c.ctx, lateStartTimeout)
	defer cancel()
	return c.startOne(ctx, i)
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
