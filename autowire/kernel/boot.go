package kernel

import (
	"context"
	"errors"
	"log/slog"
	"reflect"
	"slices"
	"strings"

	"github.com/gorilla/mux"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/internal/plan"
	"github.com/wireloom/wireloom/autowire/kernel/internal/lint"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

// boot checks, builds and starts the application.
func (k *kernel) boot(ctx context.Context) (*App, error) {
	app := &App{container: (*autowire.Container)(k.container)}
	steps := []func() error{
		k.check,
		k.buildLogger,
		k.buildValueResolvers,
		func() error { return k.buildPipeline(app) },
		func() error { return k.start(ctx, app) },
		k.logWarnings,
	}
	for _, step := range steps {
		if err := step(); err != nil {
			return nil, errors.Join(err, k.container.Close(context.WithoutCancel(ctx)))
		}
	}
	return app, nil
}

// check reports every problem before any constructor runs. What a value
// resolver may yet settle waits for it, unless the boot fails anyway.
func (k *kernel) check() error {
	k.findParts()
	subject := k.subject(true)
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
	if err == nil {
		*k.logger = *logger
	}
	return err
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
	certain, unsettled := k.subject(true).Problems()
	return slices.Concat(problems, certain, unsettled).Err()
}

// logWarnings says in dev and test what lint would, and what only the instances
// behind interfaces can tell.
func (k *kernel) logWarnings() error {
	if !k.plan.Env.IsDevelopment() {
		return nil
	}
	subject := k.subject(true)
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

func (k *kernel) start(ctx context.Context, app *App) error {
	k.app.Store(app)
	ctx, cancel := context.WithTimeout(ctx, k.settings.StartTimeout)
	defer cancel()
	return k.container.Start(ctx)
}
