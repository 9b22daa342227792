package kernel

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"reflect"
	"slices"

	"github.com/gorilla/mux"

	"github.com/wireloom/wireloom/internal/middleware"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/registry"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

// boot checks, builds and starts the application.
func (k *kernel) boot(ctx context.Context) (*App, error) {
	app := &App{container: k.container}
	if err := k.start(ctx, app); err != nil {
		return nil, errors.Join(err, k.container.Close(context.WithoutCancel(ctx)))
	}
	return app, nil
}

func (k *kernel) start(ctx context.Context, app *App) error {
	k.check(true)
	p := &k.plan
	if len(p.problems) > 0 || len(p.probes) == 0 {
		if p.certain() {
			p.problems = append(p.problems, p.doubts...)
		}
		if err := p.problems.Err(); err != nil {
			return err
		}
	}
	var err error
	if k.logger, err = instance[*slog.Logger](p.logger, "the kernel's log"); err != nil {
		return err
	}
	var router *mux.Router
	holders := k.host.Users(reflect.TypeFor[*mux.Router]())
	asked := slices.ContainsFunc(p.routes, func(r routeloader.Route) bool { return takesMux(p.router.Action(r.Name)) })
	if len(holders) > 0 || asked || k.suppliesMux() {
		service, _ := k.single(reflect.TypeFor[*mux.Router](), "")
		if router, err = instance[*mux.Router](service, "the router"); err != nil {
			return err
		}
	}
	if err := k.assemble(app, router); err != nil {
		return err
	}
	// What takes the mux router is there to set it up, whether or not anything needs it.
	problems := build(slices.Concat(k.services.named, k.services.typed, holders))
	if err := problems.Err(); err != nil {
		return err
	}
	k.app.Store(app)
	ctx, cancel := context.WithTimeout(ctx, k.settings.StartTimeout)
	defer cancel()
	return k.container.Start(ctx)
}

func takesMux(action *resolver.Action) bool {
	return action != nil && slices.ContainsFunc(action.Arguments, func(arg resolver.Argument) bool {
		return arg.Type == reflect.TypeFor[*mux.Router]()
	})
}

// assemble gives the application its handler. With the value resolvers built,
// the actions are analysed for good. muxRouter is nil while nobody holds one.
func (k *kernel) assemble(app *App, muxRouter *mux.Router) error {
	s := &site{kernel: k, app: app, mux: muxRouter}
	config, problems := k.builtConfig()
	if len(problems) > 0 {
		return append(problems, build(k.services.named)...).Err()
	}
	s.listen(&config)
	router, res, err := k.newRouter(config)
	problems.Merge(err)
	problems = problems.Masked(k.container.Mask)
	for _, h := range k.services.typed {
		problems.Merge(h.Err())
	}
	for _, probe := range k.plan.probes {
		if !probe.service.Shared && probe.panicked {
			problems.Add(probe.entry.Pos, "%s is built for each request, so Supports is asked of its zero value, which panics", probe.service.ID).
				With("return a concrete type from the constructor, and decide by the argument alone")
		}
	}
	if k.app.Load() == nil {
		problems = slices.Concat(problems, k.events.check(), k.host.Problems(true), k.host.Unmatched(), k.ambiguousInputs(router))
	}
	if len(problems) > 0 {
		return problems.Err()
	}
	s.resolver = res
	k.resolver.Store(res)
	k.router.Store(router)
	if muxRouter != nil {
		problems.Merge(router.Mount(muxRouter))
	}
	global, err := s.globalMiddleware()
	problems.Merge(err)
	s.routes, err = router.Handler(s.followed(global)...)
	if problems.Merge(err); len(problems) > 0 {
		return append(problems, build(slices.Concat(k.services.named, k.services.typed))...).Err()
	}

	s.scoped = slices.ContainsFunc(slices.Concat(k.services.named, k.services.typed), func(h registry.Handle) bool { return !h.Shared })
	foreign := slices.ContainsFunc(k.plan.routes, func(r routeloader.Route) bool { return r.Handler != nil || len(r.Middleware) > 0 })
	// Actions look after themselves, so where there is nothing else, nothing is wrapped.
	if s.handler = s.routes; s.scoped || foreign || muxRouter != nil || len(global) > 0 {
		s.handler = s
	}
	app.site.Store(s)
	return nil
}

// builtConfig builds what the resolver works with.
func (k *kernel) builtConfig() (resolver.Config, problem.List) {
	var problems problem.List
	var resolvers []resolver.Registration
	for _, probe := range k.plan.probes {
		var built resolver.ValueResolver = probe
		if probe.service.Shared {
			var err error
			built, err = instance[resolver.ValueResolver](probe.service, "")
			problems.Merge(err)
		}
		resolvers = append(resolvers, probe.registration(built))
	}
	config := k.resolverConfig(resolvers)
	config.Logger = k.logger
	if k.plan.renderer != nil {
		config.ErrorRenderer = renderer{k, *k.plan.renderer}
	}
	return config, problems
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

// globalMiddleware returns the application's middleware between the kernel's own.
func (s *site) globalMiddleware() ([]middleware.Func, error) {
	var global []middleware.Func
	var problems problem.List
	if s.observed() {
		global = append(global, s.noteRoute)
	}
	for _, service := range s.kernel.plan.middleware {
		if !service.Shared {
			global = append(global, middleware.PerRequest(service.ID, service.Get, s.resolver.Error))
			continue
		}
		built, err := service.Get(nil)
		if problems.Merge(err); err == nil {
			global = append(global, func(next http.Handler) http.Handler {
				handler, _ := middleware.Wrap(service.ID, built, next) // the router reports a nil one
				return handler
			})
		}
	}
	if s.onRequest != nil {
		global = append(global, s.dispatchRequest)
	}
	return global, problems.Err()
}

func (k *kernel) logError(ctx context.Context, message string, err error) {
	k.logger.ErrorContext(ctx, message, "error", k.container.Mask(err.Error()))
}

func (k *kernel) endScope(end func() error) {
	if err := end(); err != nil {
		k.logError(context.Background(), "cleaning up after a request", err)
	}
}
