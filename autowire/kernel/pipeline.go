package kernel

import (
	"cmp"
	"net/http"
	"slices"

	"github.com/gorilla/mux"

	"github.com/wireloom/wireloom/autowire/internal/plan"
	"github.com/wireloom/wireloom/autowire/kernel/internal/validation"
	"github.com/wireloom/wireloom/internal/middleware"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

// A pipeline is what the kernel does around the router: request scopes, events,
// and recovery from panics outside actions. This file sets it up, and
// exchange.go takes a request through it.
type pipeline struct {
	kernel   *kernel
	router   *routeloader.Router
	resolver *resolver.Resolver
	problems problem.List // of the routes and their actions
	// follows is set if the application answers errors itself, for which it may
	// need what global middleware has put into the request.
	follows bool
	traced  bool // in dev; see trace.go

	// The rest is set by open.
	mux     *mux.Router
	routes  http.Handler
	handler http.Handler // the pipeline, or the routes where it has nothing to do
	scoped  bool

	// Each is nil when nobody listens.
	onRequest   Dispatcher[*RequestEvent]
	onAction    Dispatcher[*ActionEvent]
	onResponse  Dispatcher[*ResponseEvent]
	onError     Dispatcher[*ErrorEvent]
	onTerminate Dispatcher[*TerminateEvent]
}

// newPipeline analyses the routes and their actions. It builds nothing.
func (k *kernel) newPipeline(resolvers []resolver.Registration) *pipeline {
	p := &pipeline{kernel: k, traced: k.inDev(), follows: k.parts.renderer != nil || isHeard[*ErrorEvent](k.events)}
	p.resolver = resolver.New(p.resolverConfig(resolvers))
	config := k.routerConfig()
	config.Services, config.Resolver = k.services, p.resolver
	if k.parts.fallback != "" {
		pos := k.settingPos("fallback")
		action, err := p.resolver.Action(resolver.Route{Controller: k.parts.fallback, File: pos.File, Line: pos.Line})
		config.Fallback = action
		p.problems.Merge(err)
	}
	router, err := routeloader.New(k.parts.routes, config)
	p.router = router
	if err != nil {
		// Only the base URL and the proxies have no place in a route file.
		p.problems.MergeAt(cmp.Or(k.settingPos("base_url"), k.settingPos("trusted_proxies")), "[kernel]: ", err)
	}
	return p
}

func (p *pipeline) resolverConfig(resolvers []resolver.Registration) resolver.Config {
	k := p.kernel
	config := resolver.Config{
		Services: k.services, ValueResolvers: resolvers, Validator: validation.New(k.parts.rules...), URLs: k.urls, Logger: k.logger,
		Debug: k.inDev(), Mask: k.plan.Env.Mask, JSONEncoder: k.parts.jsonEncoder,
		BodyLimit: k.settings.BodyLimit, UploadLimit: k.settings.UploadLimit,
	}
	if k.parts.renderer != nil {
		config.ErrorRenderer = renderer{k, *k.parts.renderer}
	}
	if isHeard[*ActionEvent](k.events) {
		config.OnAction = p.dispatchAction
	}
	if isHeard[*ErrorEvent](k.events) || isHeard[*TerminateEvent](k.events) {
		config.OnError = p.dispatchError
	}
	return config
}

// open builds the middleware, and makes the pipeline the application's.
// muxRouter is nil while nobody holds one.
func (p *pipeline) open(app *App, muxRouter *mux.Router) error {
	k := p.kernel
	p.mux = muxRouter
	p.listen()
	k.resolver.Store(p.resolver)
	k.router.Store(p.router)
	var problems problem.List
	if muxRouter != nil {
		problems.Merge(p.router.Mount(muxRouter))
	}
	global, err := p.globalMiddleware()
	problems.Merge(err)
	p.routes, err = p.router.Handler(p.followed(global)...)
	problems.Merge(err)
	if len(problems) > 0 {
		return problems.Err()
	}

	p.scoped = slices.ContainsFunc(slices.Concat(k.services.named, k.services.typed), func(n *plan.Node) bool { return !n.Shared() })
	foreign := slices.ContainsFunc(k.parts.routes, func(r routeloader.Route) bool { return r.Handler != nil || len(r.Middleware) > 0 })
	p.handler = p.routes // actions look after themselves
	if p.scoped || foreign || muxRouter != nil || len(global) > 0 || k.settings.RequestID {
		p.handler = p
	}
	app.pipeline.Store(p)
	return nil
}

// listen connects the kernel's events to their listeners.
func (p *pipeline) listen() {
	e := p.kernel.events
	p.onRequest, p.onAction, p.onResponse = dispatcherOf[*RequestEvent](e), dispatcherOf[*ActionEvent](e), dispatcherOf[*ResponseEvent](e)
	p.onError, p.onTerminate = dispatcherOf[*ErrorEvent](e), dispatcherOf[*TerminateEvent](e)
}

func (p *pipeline) observed() bool {
	return p.traced || p.kernel.settings.AccessLog || p.onRequest != nil || p.onAction != nil || p.onResponse != nil || p.onError != nil || p.onTerminate != nil
}

// globalMiddleware returns the application's middleware between the kernel's own.
func (p *pipeline) globalMiddleware() ([]middleware.Func, error) {
	var global []middleware.Func
	var problems problem.List
	if p.traced {
		global = append(global, p.kernel.beginTrace())
	}
	if p.observed() {
		global = append(global, p.noteRoute)
	}
	for _, service := range p.kernel.parts.middleware {
		if !service.Shared {
			global = append(global, middleware.PerRequest(service.ID, service.Get, p.resolver.Error))
			continue
		}
		built, err := service.Get(nil)
		problems.Merge(err)
		if err == nil {
			global = append(global, func(next http.Handler) http.Handler {
				handler, _ := middleware.Wrap(service.ID, built, next) // the router reports a nil one
				return handler
			})
		}
	}
	if p.onRequest != nil {
		global = append(global, p.dispatchRequest)
	}
	return global, problems.Err()
}

// followed returns the middleware, each noting the request that it passes on.
func (p *pipeline) followed(global []middleware.Func) []middleware.Func {
	if !p.follows {
		return global
	}
	var all []middleware.Func
	for _, m := range global {
		all = append(all, m, noteDepth)
	}
	return all
}

// renderer finds the application's error renderer when it is needed, so that
// it can depend on the resolver or on the request.
type renderer struct {
	kernel  *kernel
	service resolver.Service
}

func (e renderer) RenderError(w http.ResponseWriter, r *http.Request, p *resolver.Problem) {
	built, err := e.service.Get(r)
	if err != nil {
		e.kernel.logError(r.Context(), "the error renderer cannot be built", err)
		p.ServeHTTP(w, r)
		return
	}
	built.(resolver.ErrorRenderer).RenderError(w, r, p)
}
