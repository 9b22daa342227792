package build

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"time"

	"github.com/wireloom/wireloom/internal/problem"
)

const (
	// closeTimeout bounds a Close whose context sets no usable deadline.
	closeTimeout = 15 * time.Second
	// lateStartTimeout bounds the OnStart of a service that is built after Start.
	lateStartTimeout = time.Minute
	// closeGrace is what each remaining step gets once the deadline has passed.
	closeGrace = time.Second
)

// Start builds the services with hooks, and starts all that are built.
func (c *Container) Start(ctx context.Context) error {
	b := c.builder
	if err := b.usable(c.by); err != nil {
		return err
	}
	b.starting.Lock()
	defer b.starting.Unlock()
	if b.startErr == nil {
		b.startErr = b.start(ctx)
	}
	return b.startErr
}

// StartBuilt is Start for the services that are built already.
func (c *Container) StartBuilt(ctx context.Context) error { return c.builder.startBuilt(ctx) }

func (b *builder) start(ctx context.Context) error {
	roots, err := b.plan.RequireHooks()
	if err != nil {
		return err
	}
	if len(roots) > 0 {
		if err := b.buildSingletons(roots, caller{}); err != nil {
			return err
		}
	}
	return b.startBuilt(ctx)
}

func (b *builder) startBuilt(ctx context.Context) error {
	// A hook may build more services, which are then started in turn.
	for done := 0; ; {
		built := b.toStart(done)
		if len(built) == 0 {
			return nil
		}
		done += len(built)
		for _, i := range b.inOrderOfUse(built, anyService) {
			if !i.pending.Swap(false) {
				continue
			}
			if err := b.startOne(ctx, i); err != nil {
				return errors.Join(err, b.stop(context.WithoutCancel(ctx), b.snapshot(), false))
			}
		}
	}
}

// toStart returns the instances from a place on. Once there are none, services
// are started as they are built.
func (b *builder) toStart(place int) []*instance {
	b.mu.Lock()
	defer b.mu.Unlock()
	if place == len(b.instances) {
		b.running.Store(true)
	}
	return b.instances[place:]
}

// startLate starts a service that is built after Start, before anyone gets it.
func (b *builder) startLate(i *instance) error {
	if !b.running.Load() || !i.pending.Swap(false) {
		return nil
	}
	ctx, cancel := context.WithTimeout(b.lateContext(), lateStartTimeout)
	defer cancel()
	return b.startOne(ctx, i)
}

// lateContext is for the start of a service that is built late, perhaps for
// one that is closing.
func (b *builder) lateContext() context.Context {
	if b.state.Load() == closing {
		return context.Background()
	}
	return b.ctx
}

func (b *builder) snapshot() []*instance {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.instances
}

func (b *builder) startOne(ctx context.Context, i *instance) error {
	var settled atomic.Bool
	began := b.state.Load()
	stopLate := func() { _ = b.stop(context.WithoutCancel(ctx), []*instance{i}, false) } // nobody is left to tell
	err := b.finish(ctx, i, "starting", func(ctx context.Context) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		if i.start != nil {
			if err := i.start(ctx); err != nil {
				return err
			}
		}
		i.started.Store(true)
		if settled.Swap(true) || b.state.Load() != began {
			stopLate()
			return errClosed
		}
		return nil
	})
	settled.Store(true)
	return err
}

// Close stops and cleans up each service before all that it may use, or ends
// a scope.
func (c *Container) Close(ctx context.Context) error {
	b := c.builder
	if c.by.scope != nil {
		return c.by.scope.end()
	}
	if stop := b.closeRequest.Load(); stop != nil && c.by.holder != nil {
		(*stop)()
		return nil
	}
	b.mu.Lock()
	first := b.state.CompareAndSwap(open, closing)
	b.mu.Unlock()
	if !first {
		return nil
	}
	defer b.state.Store(closed)
	b.cancel()
	err := b.stop(ctx, b.snapshot(), true)
	return errors.Join(append(b.unreported(), err)...)
}

func (b *builder) stop(ctx context.Context, instances []*instance, cleanUp bool) error {
	if ctx.Err() != nil {
		ctx = context.WithoutCancel(ctx)
	}
	ctx, cancel := withCloseDeadline(ctx)
	defer cancel()
	var errs []error
	step := func(i *instance, what string, run func(context.Context) error) {
		ctx := ctx
		if ctx.Err() != nil {
			var cancel context.CancelFunc
			ctx, cancel = context.WithTimeout(context.WithoutCancel(ctx), closeGrace)
			defer cancel()
		}
		errs = append(errs, b.finish(ctx, i, what, run))
	}
	known := len(instances)
	for instances = b.inOrderOfUse(instances, anyService); len(instances) > 0; {
		i := instances[len(instances)-1]
		instances = instances[:len(instances)-1]
		if i.stop != nil && i.started.Swap(false) {
			step(i, "stopping", i.stop)
		}
		if cleanUp && i.cleanup != nil {
			step(i, "cleaning up", i.cleanup)
		}
		if cleanUp {
			if fresh := b.builtWhileClosing(known, len(instances) == 0); len(fresh) > 0 {
				known, instances = known+len(fresh), b.inOrderOfUse(slices.Concat(instances, fresh), anyService)
			}
		}
	}
	return errors.Join(errs...)
}

// builtWhileClosing returns the instances from a place on. If there are none and
// no others are left, none can follow.
func (b *builder) builtWhileClosing(place int, last bool) []*instance {
	b.mu.Lock()
	defer b.mu.Unlock()
	if last && place == len(b.instances) {
		b.state.Store(closed)
	}
	return b.instances[place:]
}

func withCloseDeadline(ctx context.Context) (context.Context, context.CancelFunc) {
	if _, ok := ctx.Deadline(); ok {
		return ctx, func() {}
	}
	return context.WithTimeout(ctx, closeTimeout)
}

// finish runs one step of a service's life, waiting no longer than ctx lasts.
func (b *builder) finish(ctx context.Context, i *instance, what string, step func(context.Context) error) error {
	if step == nil {
		return nil
	}
	run := func() error { return step(ctx) }
	var err error
	if ctx.Done() == nil {
		err = problem.Guard(run)
	} else {
		result := make(chan error, 1)
		go func() {
			err := errors.New("it ended its goroutine without returning")
			defer func() { result <- err }()
			err = problem.Guard(run)
		}()
		select {
		case err = <-result:
		case <-ctx.Done():
			err = ctx.Err()
		}
	}
	err = b.plan.Env.MaskError(err)
	if err != nil {
		return problem.New(i.def.Pos(), "%s %s: %v", what, i.def.Name(), err).Because(err)
	}
	return nil
}
