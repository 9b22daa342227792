package kernel

import (
	"errors"
	"fmt"
	"log/slog"
	"reflect"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gorilla/mux"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/registry"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

// settings is the [kernel] section.
type settings struct {
	Middleware     []string
	BaseURL        string
	TrustedProxies []string
	BodyLimit      int64
	UploadLimit    int64

	StartTimeout      time.Duration
	ReadHeaderTimeout time.Duration
	ReadTimeout       time.Duration
	WriteTimeout      time.Duration // off by default: it would cut streams short
	IdleTimeout       time.Duration
	DrainDelay        time.Duration
	ShutdownTimeout   time.Duration
}

func defaultSettings() settings {
	return settings{
		BodyLimit: 1 << 20, UploadLimit: 32 << 20,
		StartTimeout: time.Minute, ReadHeaderTimeout: 10 * time.Second, ReadTimeout: 2 * time.Minute,
		IdleTimeout: 2 * time.Minute, ShutdownTimeout: 30 * time.Second,
	}
}

func (s settings) Validate() error {
	if min(s.BodyLimit, s.UploadLimit, int64(s.StartTimeout), int64(s.ShutdownTimeout)) <= 0 {
		return errors.New("body_limit, upload_limit, start_timeout and shutdown_timeout must be above zero")
	}
	if min(s.ReadHeaderTimeout, s.ReadTimeout, s.WriteTimeout, s.IdleTimeout, s.DrainDelay) < 0 {
		return errors.New(`a timeout or delay cannot be negative; "0s" turns it off`)
	}
	return nil
}

// kernel is the state of one application, from its options to its handler.
type kernel struct {
	host      registry.Host
	container *autowire.Container
	settings  settings
	entries   func() []registry.Entry
	services  *services
	events    *events

	urls    *routeloader.URLGenerator
	routing atomic.Bool // the routes are loaded, or about to be
	plan    plan

	// These are set as the boot goes on.
	logger   *slog.Logger
	resolver atomic.Pointer[resolver.Resolver]
	router   atomic.Pointer[routeloader.Router]
	app      atomic.Pointer[App]
}

// newKernel plans the container. Its problems are left for the caller to report.
func newKernel(opts []autowire.Option) *kernel {
	var k *kernel
	c, _ := autowire.New(autowire.Options(opts...), func(r *registry.Registry) { k, r.Hosted = kernelOf(r), true })
	k.container = c
	return k
}

// kernelOf registers the kernel's own services, once. Config does so too, so
// that a plain container can read an application's configuration.
func kernelOf(r *registry.Registry) *kernel {
	if k, ok := r.Kernel.(*kernel); ok {
		return k
	}
	k := &kernel{settings: defaultSettings(), urls: new(routeloader.URLGenerator)}
	k.entries = sync.OnceValue(func() []registry.Entry { return k.host.Entries() })
	k.services = &services{kernel: k}
	k.events = &events{kernel: k, listeners: map[reflect.Type]*listeners{}}
	r.Kernel, r.Supply = k, k.events.supply
	r.Hosts = append(r.Hosts, func(h registry.Host) { k.host = h })
	autowire.Section("kernel", k.settings, func(s settings) autowire.Option {
		k.settings = s
		return nil
	})(r)
	fallbacks := []any{k.urlGenerator, k.muxRouter, booted(&k.resolver), booted(&k.router)}
	if !r.Testing { // the test kit has its own
		fallbacks = append(fallbacks, func() *slog.Logger { return slog.Default() })
	}
	for _, constructor := range fallbacks {
		r.Services = append(r.Services, registry.Service{Kind: registry.Fallback, Source: constructor, Pos: problem.Pos{File: "kernel"}})
	}
	return k
}

// urlGenerator loads the routes where nothing else will: for a command, or in
// a plain container.
func (k *kernel) urlGenerator() (*routeloader.URLGenerator, error) {
	if k.routing.Swap(true) {
		return k.urls, nil
	}
	routes, problems := k.loadRoutes()
	_, err := routeloader.New(routes, k.routerConfig())
	problems.Merge(err)
	return k.urls, problems.Err()
}

// muxRouter mounts the routes itself when it is first asked for after the boot.
func (k *kernel) muxRouter() (*mux.Router, error) {
	router := mux.NewRouter()
	if app := k.app.Load(); app != nil && app.site.Load().mux == nil {
		return router, k.assemble(app, router)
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

// settingPos returns where a key of [kernel] is set.
func (k *kernel) settingPos(key string) problem.Pos {
	for _, s := range k.host.Settings() {
		if s.Section == "kernel" && s.Name == key {
			return s.Pos
		}
	}
	return problem.Pos{}
}

// implementers returns the services whose type implements T, by priority. One
// that a mock without T's methods has replaced is left out.
func implementers[T any](k *kernel) []registry.Entry {
	t := reflect.TypeFor[T]()
	var found []registry.Entry
	for _, e := range k.entries() {
		if e.Type.Implements(t) && (e.Mock == nil || e.Mock.Implements(t)) {
			found = append(found, e)
		}
	}
	return found
}

// blank returns a value of t that no constructor has touched, for the questions
// that must be asked without building anything.
func blank(t reflect.Type) any {
	if t.Kind() == reflect.Pointer {
		return reflect.New(t.Elem()).Convert(t).Interface()
	}
	return reflect.Zero(t).Interface()
}

// survives reports whether f returns without a panic.
func survives(f func()) (ok bool) {
	defer func() { ok = recover() == nil }()
	f()
	return
}
