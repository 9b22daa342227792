package kernel

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"time"

	"github.com/wireloom/wireloom/autowire/internal/build"
	"github.com/wireloom/wireloom/autowire/internal/plan"
	"github.com/wireloom/wireloom/autowire/kernel/internal/console"
	"github.com/wireloom/wireloom/autowire/kernel/internal/server"
	"github.com/wireloom/wireloom/internal/problem"
)

// Serve implements [console.Application].
func (k *kernel) Serve(ctx context.Context, addr string, withWorkers bool) error {
	var srv *server.Server
	app, err := k.boot(ctx, withWorkers, func() (err error) {
		srv, err = server.New(addr, k.settings.Settings)
		return k.plan.Env.MaskError(err)
	})
	if err != nil {
		return unlessStopped(ctx, err)
	}
	return k.untilShutdown(ctx, func(ctx context.Context) error {
		ctx, stop := k.afterDrainDelay(ctx)
		defer stop()
		worked := make(chan error, 1)
		go func() { worked <- k.runWorkers(ctx, stop, k.workersIf(withWorkers)) }()
		err := srv.Serve(ctx, app, k.logger, "environment", k.plan.Env.Name, "routes", len(k.parts.routes))
		stop()
		return errors.Join(<-worked, err)
	})
}

// untilShutdown runs what a booted process is for, unless a service has asked for
// a shutdown. If one asks meanwhile, the context ends as after a signal.
func (k *kernel) untilShutdown(ctx context.Context, run func(context.Context) error) error {
	request := k.container.ShutdownRequest()
	ctx, stop := context.WithCancel(ctx) // otherwise it lasts until the services are closed
	context.AfterFunc(request, stop)
	var err error
	if request.Err() == nil {
		err = run(ctx)
	}
	if exit := build.ExitError(request); exit != nil {
		return errors.Join(exit, err)
	}
	return err
}

// afterDrainDelay returns a context that ends drain_delay after ctx has, or at stop.
func (k *kernel) afterDrainDelay(ctx context.Context) (_ context.Context, stop context.CancelFunc) {
	delayed, stop := context.WithCancel(context.WithoutCancel(ctx))
	go func() {
		select {
		case <-ctx.Done():
			k.logger.Info("shutting down")
			time.AfterFunc(k.settings.DrainDelay, stop)
		case <-delayed.Done():
		}
	}()
	return delayed, stop
}

// Work implements [console.Application].
func (k *kernel) Work(ctx context.Context, names []string) error {
	// Variables that only requests need may be unset.
	if err := k.Lint().Problems.Err(); err != nil {
		return err
	}
	if len(k.parts.workers) == 0 {
		return fmt.Errorf("there are no workers\n    list them in %s, under [kernel]: workers = [\"queue.Consumer:Run\"]", k.plan.ServicesFile)
	}
	chosen, err := k.chooseWorkers(names)
	if err != nil {
		return err
	}
	err = k.runSteps(ctx,
		k.buildLogger,
		func() error { return k.buildWorkers(chosen) },
		func() error { return k.start(ctx, k.container.Start) },
		k.logWarnings,
	)
	if err != nil {
		return unlessStopped(ctx, err)
	}
	return k.untilShutdown(ctx, func(ctx context.Context) error {
		ctx, stop := k.afterDrainDelay(ctx)
		defer stop()
		return k.runWorkers(ctx, stop, chosen)
	})
}

const commandReason = "command "

func (k *kernel) requireCommand(c console.Command) *plan.Node {
	return k.plan.Require(c.Def, reflect.TypeFor[Command](), commandReason+strconv.Quote(c.Name))
}

// RunCommand implements [console.Application]. A command runs in a scope. A
// singleton has its flags before the hooks run, and any other is built after them.
func (k *kernel) RunCommand(ctx context.Context, c console.Command, configure func(console.Runner) error, run func(context.Context, console.Runner) error) error {
	n := k.requireCommand(c)
	var command console.Runner
	instantiate := func(ctx context.Context) error {
		service, err := k.container.Instance(ctx, n, nil)
		if err != nil {
			return err
		}
		command = service.(console.Runner)
		return configure(command)
	}
	err := k.runSteps(ctx,
		func() error { return k.checkCommand(n) },
		k.buildLoggerForCommand,
		func() error {
			if n.Shared() {
				return instantiate(ctx)
			}
			return k.container.Prepare(n)
		},
		k.events.prepareDispatched,
		func() error { return k.start(ctx, k.container.StartBuilt) },
	)
	if err != nil {
		return unlessStopped(ctx, err)
	}
	return k.untilShutdown(ctx, func(ctx context.Context) error {
		return unlessStopped(ctx, k.container.InScope(ctx, func(ctx context.Context) error {
			if command == nil {
				if err := instantiate(ctx); err != nil {
					return err
				}
			}
			return run(ctx, command)
		}))
	})
}

// checkCommand lets the variables be unset that only other services need.
func (k *kernel) checkCommand(n *plan.Node) error {
	eventProblems := k.events.check()
	problems, _ := append(k.plan.Problems(), eventProblems...).SplitUnset()
	problems.Merge(k.plan.Err(n))
	return problems.Err()
}

// buildLoggerForCommand makes slog's default what [kernel] asks for.
func (k *kernel) buildLoggerForCommand() error {
	if !k.settings.HasOutput() {
		return nil
	}
	k.findLogger()
	if err := k.parts.problems.Err(); err != nil {
		return err
	}
	return k.buildLogger()
}

// Close implements [console.Application].
func (k *kernel) Close(ctx context.Context) error {
	allowance := func() (context.Context, context.CancelFunc) {
		if _, ok := ctx.Deadline(); ok {
			return ctx, func() {}
		}
		return context.WithTimeout(ctx, k.settings.ShutdownTimeout)
	}
	waiting, cancel := allowance()
	defer cancel()
	k.background.end(waiting)
	closing, cancel := allowance()
	defer cancel()
	return k.container.Close(closing)
}

// isStop reports whether ctx has ended, and err says no more than that.
func isStop(ctx context.Context, err error) bool {
	return ctx.Err() != nil && !slices.ContainsFunc(problem.Of(err), func(p *problem.Problem) bool {
		return !errors.Is(p, ctx.Err()) && !errors.Is(p, context.Cause(ctx))
	})
}

// unlessStopped returns err, unless it is the clean stop that a signal asked for.
func unlessStopped(ctx context.Context, err error) error {
	if isStop(ctx, err) && errors.Is(ctx.Err(), context.Canceled) {
		return nil
	}
	return err
}
