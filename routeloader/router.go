package routeloader

import (
	"errors"
	"net/http"
	"slices"
	"sync"

	"github.com/gorilla/mux"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader/internal/address"
)

// Config is what a router needs beside its routes.
type Config struct {
	// Services holds the controllers, middleware and conditions. Without it
	// these go unchecked, and only routes with a Handler can be served.
	Services resolver.Services
	// Resolver makes the actions and renders errors. If nil, it is a plain one
	// over Services.
	Resolver *resolver.Resolver
	// URLs, if set, is given the routes.
	URLs *URLGenerator
	// BaseURL, such as "https://example.com", pins the scheme and host of
	// absolute URLs and redirects. Its path, if it has one, goes before every
	// generated path; a proxy or http.StripPrefix must take it off requests.
	BaseURL string
	// TrustedProxies are the addresses and CIDR ranges whose X-Forwarded-Proto,
	// X-Forwarded-Host and Forwarded headers count.
	TrustedProxies []string
}

// Router is a checked route table. Call Mount and Handler from one goroutine,
// before serving; all else is safe for concurrent use.
type Router struct {
	table    *table
	services resolver.Services
	resolver *resolver.Resolver
	build    func() error // runs once
	mounted  *mount       // nil while nobody holds a mux router
	keys     muxKeys
	room     sync.Pool // of *[]string, for a request's values
}

// New checks the routes and their controllers, middleware and conditions. It
// runs no constructor. The error lists every problem; the router is never nil,
// and can describe and match the routes whose patterns are sound.
func New(routes []Route, config Config) (*Router, error) {
	t, problems := newTable(routes)
	var faults problem.List
	t.site, faults = address.NewSite(config.BaseURL, config.TrustedProxies)
	problems = append(problems, faults...)
	if config.URLs == nil {
		config.URLs = &URLGenerator{}
	}
	config.URLs.table.Store(t)
	if config.Resolver == nil {
		config.Resolver = resolver.New(resolver.Config{Services: config.Services, URLs: config.URLs})
	}
	rt := &Router{table: t, services: config.Services, resolver: config.Resolver, keys: learnMuxKeys()}
	rt.room.New = func() any { return new(make([]string, 0, t.widest)) }
	if rt.services != nil {
		for _, e := range t.entries {
			rt.check(e, &problems)
		}
	}
	err := problems.Err()
	rt.build = sync.OnceValue(func() error {
		if err != nil {
			return err
		}
		var problems problem.List
		for _, e := range t.entries {
			rt.construct(e, &problems)
		}
		return problems.Err()
	})
	return rt, err
}

// Routes returns the routes in the order in which they are tried. What a path
// holds in its braces is in Defaults and Requirements too.
func (rt *Router) Routes() []Route {
	routes := make([]Route, len(rt.table.entries))
	for i, e := range rt.table.entries {
		routes[i] = e.public()
	}
	return routes
}

// Action returns the action of the named route, or nil if it has none.
func (rt *Router) Action(name string) *resolver.Action {
	if e := rt.table.byName[name]; e != nil {
		return e.action
	}
	return nil
}

// Template returns the named route's path with bare placeholders, as in
// "/posts/{id}", which is also the Pattern of its requests; or "".
func (rt *Router) Template(name string) string {
	if e := rt.table.byName[name]; e != nil {
		return e.template
	}
	return ""
}

// Mount builds the routes' middleware and conditions, and adds the routes to m,
// each as a named route. Routes that m already has come first; those added
// later get what these do not take. A router is mounted once, and before
// Handler is called.
func (rt *Router) Mount(m *mux.Router) error {
	if rt.mounted != nil {
		return errors.New("the routes are already mounted, or being served: call Mount once, before Handler")
	}
	if err := rt.build(); err != nil {
		return err
	}
	return rt.mountOn(m)
}

// Handler builds the routes' middleware and conditions, and returns the handler
// for the whole site. After Mount, requests go through the mux router, with its
// middleware and its own routes.
//
// The global middleware, outermost first, sees every request, also those that
// the router answers itself. It runs after matching, so [Matched], mux.Vars and
// mux.CurrentRoute work in it. If it changes the method, scheme, host or path,
// the request is matched again.
func (rt *Router) Handler(global ...func(http.Handler) http.Handler) (http.Handler, error) {
	if err := rt.build(); err != nil {
		return nil, err
	}
	if rt.mounted == nil {
		rt.mounted = &mount{}
	}
	s := &server{Router: rt}
	if len(global) > 0 {
		s.global = tidy{http.HandlerFunc(s.afterGlobal)}
	}
	for _, middleware := range slices.Backward(global) {
		if middleware == nil {
			return nil, errors.New("a global middleware is nil")
		}
		if s.global = middleware(s.global); s.global == nil {
			return nil, errors.New("a global middleware returned a nil handler")
		}
		s.global = tidy{s.global}
	}
	return s, nil
}
