package kernel

import (
	"cmp"
	"errors"
	"log/slog"
	"net/http"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/gorilla/mux"

	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/middleware"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/registry"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

const middlewareTag = "kernel.middleware"

// plan is what checking has found, with nothing built but custom route loaders.
type plan struct {
	routes     []routeloader.Route
	router     *routeloader.Router // describes and matches; it never serves
	probes     []*probe
	middleware []resolver.Service
	renderer   *resolver.Service
	logger     resolver.Service

	problems problem.List
	// doubts are the problems with arguments that a value resolver, once built,
	// might still claim.
	doubts problem.List
}

// check finds everything that is wrong with the application. To serve, the
// variables that only commands need may be unset.
func (k *kernel) check(toServe bool) {
	p := &k.plan
	k.routing.Store(true)
	var routeProblems problem.List
	p.routes, routeProblems = k.loadRoutes()

	var err error
	p.logger, err = k.single(reflect.TypeFor[*slog.Logger](), "the kernel's log")
	p.problems.Merge(err)
	if renderer, err := k.single(reflect.TypeFor[resolver.ErrorRenderer](), "the rendering of errors"); err == nil {
		p.renderer = &renderer
	} else if !errors.Is(err, registry.ErrNoService) {
		p.problems.Merge(err)
	}
	k.findMiddleware()
	var resolvers []resolver.Registration
	for _, e := range implementers[resolver.ValueResolver](k) {
		service := k.services.require(e, reflect.TypeFor[resolver.ValueResolver](), "the kernel, as a value resolver")
		probe := &probe{entry: e, service: service}
		p.probes = append(p.probes, probe)
		resolvers = append(resolvers, probe.registration(probe))
	}

	p.router, _, err = k.newRouter(k.resolverConfig(resolvers))
	routeProblems.Merge(err)
	for _, found := range routeProblems.Masked(k.container.Mask) {
		if errors.Is(found, resolver.ErrUnresolved) {
			p.doubts = append(p.doubts, found)
		} else {
			p.problems = append(p.problems, found)
		}
	}
	for _, h := range k.services.typed {
		p.doubts.Merge(h.Err())
	}
	k.services.typed = nil
	p.doubts = append(p.doubts, k.ambiguousInputs(p.router)...)

	_, commandProblems := k.commands(true)
	k.host.RequireHooks()
	if k.suppliesMux() {
		_, err = k.single(reflect.TypeFor[*mux.Router](), "the kernel, to mount the routes on")
		p.problems.Merge(err)
	}
	eventProblems := k.events.check()
	p.problems = slices.Concat(k.host.Problems(toServe), p.problems, commandProblems, eventProblems)
	if len(p.problems) == 0 {
		p.doubts = append(p.doubts, k.host.Unmatched()...)
	}
}

// single requires the one service of a type.
func (k *kernel) single(t reflect.Type, neededBy string) (resolver.Service, error) {
	h, err := k.host.ByType(t, neededBy)
	if found, ok := errors.AsType[*problem.Problem](err); ok {
		found.Message = "for " + neededBy + ", " + found.Message
		return resolver.Service{}, found
	}
	k.plan.problems.Merge(h.Err())
	return k.services.lend(h, &k.services.named), nil
}

func (k *kernel) suppliesMux() bool {
	return slices.ContainsFunc(k.entries(), func(e registry.Entry) bool {
		return e.Type == reflect.TypeFor[*mux.Router]() && (!e.Fallback || e.Mock != nil)
	})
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
			k.plan.problems.MergeAt(pos(), "global middleware: ", err)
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
	for _, e := range k.entries() {
		if i := slices.IndexFunc(e.Tags, func(tag registry.Tag) bool { return tag.Name == middlewareTag }); i >= 0 {
			priority, err := strconv.Atoi(e.Tags[i].Attributes["priority"])
			if err != nil {
				priority = e.Priority
			}
			if service := k.services.require(e, e.Type, "the kernel, as global middleware"); !listed[service.ID] {
				add(service, priority, func() problem.Pos { return e.Pos }, nil)
			}
		}
	}
	slices.SortStableFunc(all, func(a, b ranked) int { return cmp.Compare(b.priority, a.priority) })
	for _, m := range all {
		k.plan.middleware = append(k.plan.middleware, m.Service)
	}
}

func (k *kernel) resolverConfig(resolvers []resolver.Registration) resolver.Config {
	return resolver.Config{
		Services: k.services, ValueResolvers: resolvers, Validator: newValidator(), URLs: k.urls,
		Debug: k.container.Environment() == "dev", Mask: k.container.Mask,
		BodyLimit: k.settings.BodyLimit, UploadLimit: k.settings.UploadLimit,
	}
}

func (k *kernel) newRouter(actions resolver.Config) (*routeloader.Router, *resolver.Resolver, error) {
	config := k.routerConfig()
	config.Services, config.Resolver = k.services, resolver.New(actions)
	router, err := routeloader.New(k.plan.routes, config)
	if err != nil {
		// Only the base URL and the proxies have no place in a route file.
		var problems problem.List
		problems.MergeAt(cmp.Or(k.settingPos("base_url"), k.settingPos("trusted_proxies")), "[kernel]: ", err)
		err = problems.Err()
	}
	return router, config.Resolver, err
}

// certain reports whether the value resolvers have shown that they can answer
// without being built, which makes problems of the doubts.
func (p *plan) certain() bool {
	return !slices.ContainsFunc(p.probes, func(probe *probe) bool { return probe.panicked || !probe.claimed && probe.hasState() })
}

// A probe stands in for a value resolver that must not be built yet. Supports
// mostly looks at the argument alone, so a blank value answers as the real one.
type probe struct {
	entry             registry.Entry
	service           resolver.Service
	claimed, panicked bool
}

func (p *probe) registration(r resolver.ValueResolver) resolver.Registration {
	return resolver.Registration{ID: p.service.ID, Priority: p.entry.Priority, Resolver: r}
}

func (p *probe) hasState() bool { return gotype.Indirect(p.entry.Type).Size() > 0 }

func (p *probe) Supports(arg resolver.Argument) (supports bool) {
	if !survives(func() { supports = blank(p.entry.Type).(resolver.ValueResolver).Supports(arg) }) {
		p.panicked = true
	}
	p.claimed = p.claimed || supports
	return supports
}

// Resolve serves the value resolvers that are built for each request.
func (p *probe) Resolve(r *http.Request, arg resolver.Argument) (any, error) {
	built, err := p.service.Get(r)
	if err != nil {
		return nil, err
	}
	return built.(resolver.ValueResolver).Resolve(r, arg)
}
