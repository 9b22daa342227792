package kernel

import (
	"cmp"
	"context"
	"log/slog"
	"reflect"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/gorilla/mux"

	"github.com/wireloom/wireloom/autowire/internal/plan"
	"github.com/wireloom/wireloom/autowire/kernel/internal/lint"
	"github.com/wireloom/wireloom/autowire/kernel/internal/logging"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

// boot checks, builds and starts the application. The steps of the caller run
// once it is checked, before any constructor.
func (k *kernel) boot(ctx context.Context, withWorkers bool, first ...func() error) (*App, error) {
	k.isIdle = func(neededBy string) bool {
		return strings.HasPrefix(neededBy, commandReason) || neededBy == openAPIReason || !withWorkers && strings.HasPrefix(neededBy, workerReason)
	}
	app := &App{kernel: k}
	err := k.runSteps(ctx, slices.Concat([]func() error{k.check}, first, []func() error{
		k.buildLogger,
		k.buildValueResolvers,
		func() error { return k.buildPipeline(app) },
		func() error { return k.buildWorkers(k.workersIf(withWorkers)) },
		func() error { k.app.Store(app); return k.start(ctx, k.container.Start) },
		k.logWarnings,
	})...)
	return app, err
}

// slowConstructor is how long one may take before the log names it.
const slowConstructor = 3 * time.Second

// runSteps runs the steps of a boot, up to the first that fails. If ctx ends
// meanwhile, so does the context of the constructors.
func (k *kernel) runSteps(ctx context.Context, steps ...func() error) error {
	done := make(chan struct{})
	var watcher sync.WaitGroup
	watcher.Go(func() { k.watchConstructors(ctx, done) })
	defer watcher.Wait()
	defer close(done)
	for _, step := range steps {
		if err := step(); err != nil {
			return err
		}
	}
	return ctx.Err()
}

func (k *kernel) watchConstructors(ctx context.Context, done <-chan struct{}) {
	warn := func(message string, n *plan.Node) {
		cmp.Or(k.built.Load(), slog.Default()).Warn(message, "constructor", n.Def.Label, "source", n.Def.Pos().String())
	}
	ticker := time.NewTicker(slowConstructor / 3)
	defer ticker.Stop()
	var last *plan.Node
	for ticks := 0; ; {
		select {
		case <-done:
			return
		case <-ctx.Done():
			if n := k.container.Making(); n != nil {
				warn("stopping while a constructor runs", n)
			}
			k.container.Interrupt()
			return
		case <-ticker.C:
			ticks++
			if n := k.container.Making(); n != last {
				last, ticks = n, 1
			} else if n != nil && ticks == 3 {
				warn("a constructor is slow", n)
			}
		}
	}
}

// check reports every problem before any constructor runs. What a value
// resolver may yet settle waits for it, unless the boot fails anyway.
func (k *kernel) check() error {
	k.findParts()
	subject := k.subject()
	certain, unsettled := subject.Problems()
	switch {
	case len(certain) == 0 && len(k.parts.probes) > 0:
		return nil
	case subject.Guessed:
		return certain.Err()
	}
	return append(certain, unsettled...).Err()
}

func (k *kernel) buildLogger() error {
	logger, err := instance[*slog.Logger](k.parts.logger, "the kernel's log")
	if err != nil {
		return err
	}
	*k.logger = *logger
	k.built.Store(logger)
	if s := k.settings; k.ownsProcess && (s.RequestID || s.HasOutput()) {
		logging.SetDefault(logger, s.HasOutput() && k.ownLogger() == "")
	}
	return nil
}

// buildValueResolvers replaces the probes, and analyses the actions for good.
func (k *kernel) buildValueResolvers() error {
	p := &k.parts
	if len(p.probes) == 0 {
		return nil
	}
	var problems problem.List
	for i, probe := range p.probes {
		if probe.service.Shared {
			built, err := instance[resolver.ValueResolver](probe.service, "")
			p.resolvers[i].Resolver = built
			problems.Merge(err)
		}
	}
	if len(problems) > 0 {
		return append(problems, k.prepare(k.services.named)...).Err()
	}
	k.services.typed = nil
	p.pipeline = k.newPipeline(p.resolvers)
	k.findListeners()
	for _, probe := range p.probes {
		if !probe.service.Shared && probe.panicked {
			problems.Add(probe.def.Pos(), "%s is built for each request, so Supports is asked of its zero value, which panics", probe.service.ID).
				With("return a concrete type from the constructor, and decide by the argument alone")
		}
	}
	certain, unsettled := k.subject().Problems()
	return slices.Concat(problems, certain, unsettled).Err()
}

// logWarnings says in dev and test what lint would, and what only the instances
// behind interfaces can tell.
func (k *kernel) logWarnings() error {
	if !k.plan.Env.IsDevelopment() {
		return nil
	}
	subject := k.subject()
	subject.Built = k.container.BuiltType
	for _, w := range (lint.Report{Application: subject}).Warnings() {
		k.logger.Warn(w.Pos.String()+": "+w.Message, "warning", w.Name, "fix", strings.Join(strings.Fields(strings.Join(w.Details, " ")), " "))
	}
	return nil
}

// buildPipeline builds all that requests need.
func (k *kernel) buildPipeline(app *App) error {
	holders := k.plan.Users(reflect.TypeFor[*mux.Router]())
	var router *mux.Router
	if len(holders) > 0 || k.actionTakesMux() || k.suppliesMux() {
		service, _ := k.single(reflect.TypeFor[*mux.Router](), "")
		var err error
		router, err = instance[*mux.Router](service, "the router")
		if err != nil {
			return err
		}
	}
	problems := problem.Of(k.parts.pipeline.open(app, router))
	needed := slices.Concat(k.services.named, k.services.typed)
	if len(problems) == 0 {
		// What takes the mux router is there to set it up, whether or not anything needs it.
		needed = append(needed, holders...)
	}
	return append(problems, k.prepare(needed)...).Err()
}

func (k *kernel) actionTakesMux() bool {
	return slices.ContainsFunc(k.parts.routes, func(r routeloader.Route) bool {
		action := k.parts.pipeline.router.Action(r.Name)
		return action != nil && slices.ContainsFunc(action.Arguments, func(arg resolver.Argument) bool {
			return arg.Type == reflect.TypeFor[*mux.Router]()
		})
	})
}

// prepare builds the singletons that the nodes are or need, and returns every failure.
func (k *kernel) prepare(nodes []*plan.Node) problem.List {
	var problems problem.List
	for _, n := range nodes {
		problems.Merge(k.container.Prepare(n))
	}
	return problems
}

func (k *kernel) start(ctx context.Context, start func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, k.settings.StartTimeout)
	defer cancel()
	return start(ctx)
}
