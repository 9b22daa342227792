package kernel

import (
	"cmp"
	"errors"
	"log/slog"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/gorilla/mux"

	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/autowire/internal/plan"
	"github.com/wireloom/wireloom/autowire/kernel/internal/console"
	"github.com/wireloom/wireloom/autowire/kernel/internal/lint"
	"github.com/wireloom/wireloom/autowire/kernel/internal/validation"
	"github.com/wireloom/wireloom/internal/middleware"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

// parts is what the application is made of, as found with nothing built but
// custom route loaders.
type parts struct {
	directives  []routeloader.Directive
	routes      []routeloader.Route
	logger      resolver.Service
	renderer    *resolver.Service
	middleware  []resolver.Service
	fallback    string // the id of a handler
	workers     []worker
	rules       []validation.Rule
	jsonEncoder marshaler // nil for encoding/json
	openAPI     openAPIParts
	probes      []*probe
	resolvers   []resolver.Registration // the probes, until the boot builds what they stand for
	pipeline    *pipeline               // of these resolvers

	routeProblems, problems problem.List
	inspect                 func() (problems, warnings problem.List) // runs once
}

// findParts makes a root of everything that the application needs.
func (k *kernel) findParts() {
	k.findRoutes()
	k.findLogger()
	k.findRenderer()
	k.findMiddleware()
	k.findFallback()
	k.findRules()
	k.findJSONEncoder()
	k.findValueResolvers()
	k.parts.pipeline = k.newPipeline(k.parts.resolvers)
	k.findCommands()
	k.findWorkers()
	k.findOpenAPI()
	_, _ = k.plan.RequireHooks() // their problems are the plan's
	k.findMux()
	k.findListeners()
	k.parts.inspect = sync.OnceValues(k.inspect)
}

// subject returns the application as the checks see it.
func (k *kernel) subject() *lint.Application {
	p := &k.parts
	app := &lint.Application{
		Plan: k.plan, Routes: p.routes, Router: p.pipeline.router, Directives: p.directives, ActionServices: k.services.typed,
		ValueResolvers: p.resolvers, Middleware: p.middleware, Fallback: p.fallback, Events: k.events.list(), Command: reflect.TypeFor[Command](),
		Inspect: p.inspect, Silence: k.settings.Silence, SettingPos: k.settingPos, IdleFilters: k.idleFilters,
		IsIdle: k.isIdle, OwnLogger: k.ownLogger(), RouteProblems: slices.Concat(p.routeProblems, p.pipeline.problems), PartProblems: p.problems,
	}
	for _, probe := range p.probes {
		app.Guessed = app.Guessed || probe.guessed()
	}
	return app
}

func (k *kernel) findRoutes() {
	k.routing.Store(true)
	k.parts.directives = k.directives()
	k.parts.routes, k.parts.routeProblems = k.loadRoutes(k.parts.directives)
}

func (k *kernel) findLogger() {
	logger, err := k.single(reflect.TypeFor[*slog.Logger](), "the kernel's log")
	k.parts.logger = logger
	k.parts.problems.Merge(err)
}

// ownLogger returns the id of the application's own logger, or "".
func (k *kernel) ownLogger() string {
	if d := k.plan.LookUp(k.parts.logger.ID); d != nil && d.Kind != wiring.Fallback {
		return k.parts.logger.ID
	}
	return ""
}

func (k *kernel) findRenderer() {
	renderer, err := k.single(reflect.TypeFor[resolver.ErrorRenderer](), "the rendering of errors")
	if err == nil {
		k.parts.renderer = &renderer
	} else if !errors.Is(err, plan.ErrNoService) {
		k.parts.problems.Merge(err)
	}
}

// findMiddleware lists the global middleware, outermost first. The list in
// [kernel] has priority 0, and comes before tags of that priority.
func (k *kernel) findMiddleware() {
	type ranked struct {
		resolver.Service
		priority int
	}
	var all []ranked
	add := func(service resolver.Service, priority int, pos func() problem.Pos, err error) {
		if err == nil {
			err = middleware.Check(service.ID, service.Type)
		}
		if err != nil {
			k.parts.problems.MergeAt(pos(), "global middleware: ", err)
		} else if !slices.ContainsFunc(all, func(other ranked) bool { return other.ID == service.ID && priority == other.priority }) {
			all = append(all, ranked{service, priority})
		}
	}
	listed := map[string]bool{}
	for _, id := range k.settings.Middleware {
		service, err := k.services.ByID(strings.TrimPrefix(id, "@"), "[kernel] middleware")
		listed[service.ID] = true
		add(service, 0, func() problem.Pos { return k.settingPos("middleware") }, err)
	}
	for _, d := range k.plan.Definitions() {
		if i := slices.IndexFunc(d.Tags, func(tag wiring.Tag) bool { return tag.Name == lint.MiddlewareTag }); i >= 0 {
			priority, err := strconv.Atoi(d.Tags[i].Attributes["priority"])
			if err != nil {
				priority = d.Priority
			}
			if service := k.services.require(d, d.Type, "the kernel, as global middleware"); !listed[service.ID] {
				add(service, priority, d.Pos, nil)
			}
		}
	}
	slices.SortStableFunc(all, func(a, b ranked) int { return cmp.Compare(b.priority, a.priority) })
	for _, m := range all {
		k.parts.middleware = append(k.parts.middleware, m.Service)
	}
}

func (k *kernel) findFallback() {
	if k.settings.Fallback == "" {
		return
	}
	id := strings.TrimPrefix(k.settings.Fallback, "@")
	service, err := k.services.ByID(id, "[kernel] fallback")
	if err == nil {
		err = middleware.CheckHandler(id, service.Type)
	}
	if err == nil {
		k.parts.fallback = id
	}
	k.parts.problems.MergeAt(k.settingPos("fallback"), "[kernel] fallback: ", err)
}

func (k *kernel) findValueResolvers() {
	t := reflect.TypeFor[resolver.ValueResolver]()
	for _, d := range k.plan.Implementers(t) {
		p := &probe{def: d, service: k.services.require(d, t, "the kernel, as a value resolver")}
		k.parts.probes = append(k.parts.probes, p)
		k.parts.resolvers = append(k.parts.resolvers, resolver.Registration{ID: p.service.ID, Priority: d.Priority, Resolver: p})
	}
}

func (k *kernel) findCommands() {
	commands, problems := console.Commands(k.plan)
	for _, c := range commands {
		if n := k.requireCommand(c).RequestUser(); n != nil {
			problems.Add(c.Def.Pos(), "the command %q needs %s, which takes the *http.Request (%s)", c.Name, n.Title(), n.Def.Pos()).
				With("a command has a scope but no request: pass what is needed of the request to a method instead")
		}
	}
	k.parts.problems = append(k.parts.problems, problems...)
}

func (k *kernel) findMux() {
	if k.suppliesMux() {
		_, err := k.single(reflect.TypeFor[*mux.Router](), "the kernel, to mount the routes on")
		k.parts.problems.Merge(err)
	}
}

func (k *kernel) suppliesMux() bool {
	return slices.ContainsFunc(k.plan.Definitions(), func(d *definition.Definition) bool {
		return d.Type == reflect.TypeFor[*mux.Router]() && (d.Kind != wiring.Fallback || k.plan.MockOf(d) != nil)
	})
}

func (k *kernel) findListeners() {
	k.parts.problems = append(k.parts.problems, k.events.check()...)
}

// single requires the one service of a type.
func (k *kernel) single(t reflect.Type, neededBy string) (resolver.Service, error) {
	n, err := k.plan.ByType(t, neededBy)
	if found, ok := errors.AsType[*problem.Problem](err); ok {
		found.Message = "for " + neededBy + ", " + found.Message
		return resolver.Service{}, found
	}
	k.parts.problems.Merge(k.plan.Err(n))
	return k.services.note(n, &k.services.named), nil
}
