package kernel

import (
	"fmt"
	"io"
	"log/slog"
	"math"
	"os"
	"reflect"
	"sync/atomic"

	"github.com/gorilla/mux"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/internal/build"
	"github.com/wireloom/wireloom/autowire/internal/plan"
	"github.com/wireloom/wireloom/autowire/kernel/internal/logging"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

// kernel is the state of one application, from its options to its handler.
type kernel struct {
	container *build.Container
	plan      *plan.Plan
	settings  settings
	services  *services
	events    *events

	urls    *routeloader.URLGenerator
	routing atomic.Bool // the routes are loaded, or about to be
	parts   parts
	// isIdle tells, by who needs it, a root that this process does not build.
	isIdle func(neededBy string) bool

	// stderr takes the log. ownsProcess lets the kernel set slog's default.
	stderr      io.Writer
	ownsProcess bool
	// background counts what Close waits for: terminate listeners and workers.
	background tasks

	// These are set as the boot goes on.
	logger   *slog.Logger                // filled in, not replaced: the resolver has it before it is built
	built    atomic.Pointer[slog.Logger] // the same, for other goroutines, once it is built
	resolver atomic.Pointer[resolver.Resolver]
	router   atomic.Pointer[routeloader.Router]
	app      atomic.Pointer[App]
}

// newKernel plans the container. Its problems are left for the caller to report.
func newKernel(opts []autowire.Option) *kernel {
	var k *kernel
	_, _ = autowire.New(autowire.Options(opts...), func(r *wiring.Registry) { k, r.Hosted = kernelOf(r), true })
	return k
}

// kernelOf registers the kernel's own services, once. Config does so too, so
// that a plain container can read an application's configuration.
func kernelOf(r *wiring.Registry) *kernel {
	if k, ok := r.Kernel.(*kernel); ok {
		return k
	}
	k := &kernel{settings: defaultSettings(), urls: new(routeloader.URLGenerator), logger: new(slog.Logger), stderr: os.Stderr}
	k.isIdle = func(string) bool { return false }
	k.services = &services{kernel: k}
	k.events = &events{kernel: k, listeners: map[reflect.Type]*listeners{}}
	r.Kernel, r.Supply = k, k.events.supply
	r.Created = append(r.Created, func(c wiring.Container) {
		k.container = c.(*build.Container)
		k.plan = k.container.Plan()
	})
	autowire.Section("kernel", k.settings, func(s settings) autowire.Option {
		k.settings = s
		if !s.RequestID {
			return nil
		}
		return autowire.Decorate(logging.WithRequestIDs, autowire.Priority(math.MinInt32)) // outermost
	})(r)
	fallbacks := []any{k.urlGenerator, k.muxRouter, booted(&k.resolver), booted(&k.router), k.newOpenAPI}
	if r.Unit != nil {
		fallbacks = []any{k.unitURLs, k.muxRouter}
	}
	if !r.Testing { // the test kit has its own
		fallbacks = append(fallbacks, func() *slog.Logger { return k.settings.Logger(k.stderr) })
	}
	for _, constructor := range fallbacks {
		r.Services = append(r.Services, wiring.Service{Kind: wiring.Fallback, Source: constructor, Pos: problem.Pos{File: "kernel"}})
	}
	return k
}

// urlGenerator loads the routes where nothing else will: for a command, or in
// a plain container.
func (k *kernel) urlGenerator() (*routeloader.URLGenerator, error) {
	if k.routing.Swap(true) {
		return k.urls, nil
	}
	routes, problems := k.loadRoutes(k.directives())
	_, err := routeloader.New(routes, k.routerConfig())
	problems.Merge(err)
	return k.urls, problems.Err()
}

// muxRouter mounts the routes itself when it is first asked for after the boot.
func (k *kernel) muxRouter() (*mux.Router, error) {
	router := mux.NewRouter()
	if app := k.app.Load(); app != nil && app.pipeline.Load().mux == nil {
		p := k.newPipeline(k.parts.resolvers) // a router is mounted only once
		return router, p.open(app, router)
	}
	return router, nil
}

// booted returns the constructor of a service that the boot makes.
func booted[T any](slot *atomic.Pointer[T]) func() (*T, error) {
	return func() (*T, error) {
		if v := slot.Load(); v != nil {
			return v, nil
		}
		return nil, fmt.Errorf("it exists only in an application that serves, once its value resolvers are built\n"+
			"take it lazily, as func() (%s, error), and call that during a request", reflect.TypeFor[*T]())
	}
}
