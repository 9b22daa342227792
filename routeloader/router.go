package routeloader

import (
	"errors"
	"net/http"
	"slices"
	"sync"

	"github.com/gorilla/mux"

	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader/internal/address"
	"github.com/wireloom/wireloom/routeloader/internal/match"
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
	// X-Forwarded-Host, X-Forwarded-For and Forwarded headers count.
	TrustedProxies []string
	// Fallback, if set, gets each request that [Router.Handler] has no route for,
	// inside the global middleware. The router then sends no 404, 405, OPTIONS
	// answer or redirect of its own, and such a request's [Match] has the Status 404.
	Fallback http.Handler
}

// Router is a checked route table. Call Mount and Handler from one goroutine,
// before serving; all else is safe for concurrent use.
type Router struct {
	table         *match.Table
	endpoints     []endpoint // by the routes' Index
	services      resolver.Services
	resolver      *resolver.Resolver
	fallback      http.Handler
	buildOnce     func() error
	mount         *mount // nil while nobody holds a mux router
	serving       bool   // Handler has been called
	muxKeys       muxKeys
	conditionTest match.ConditionTest // testCondition, bound once to spare each request an allocation
	valuePool     sync.Pool           // of *[]string, for a request's values
}

// New checks the routes and their controllers, middleware and conditions. It
// runs no constructor. The error lists every problem; the router is never nil,
// and can describe and match the routes whose patterns are sound.
func New(routes []Route, config Config) (*Router, error) {
	site, siteProblems := address.NewSite(config.BaseURL, config.TrustedProxies)
	table, routeProblems := match.NewTable(convert(routes, internalRoute), site)
	table.HasFallback = config.Fallback != nil
	if config.URLs == nil {
		config.URLs = &URLGenerator{}
	}
	config.URLs.table.Store(table)
	if config.Resolver == nil {
		config.Resolver = resolver.New(resolver.Config{Services: config.Services, URLs: config.URLs})
	}
	rt := &Router{
		table: table, endpoints: newEndpoints(table), services: config.Services, resolver: config.Resolver, fallback: config.Fallback, muxKeys: learnMuxKeys(),
	}
	rt.conditionTest = rt.testCondition
	rt.valuePool.New = func() any { return new(make([]string, 0, table.MostPlaceholders)) }
	err := slices.Concat(routeProblems, siteProblems, rt.checkEndpoints()).Err()
	rt.buildOnce = sync.OnceValue(func() error {
		if err != nil {
			return err
		}
		return rt.buildEndpoints().Err()
	})
	return rt, err
}

// Routes returns the routes in the order in which they are tried. What a path
// holds in its braces is in Defaults and Requirements too.
func (rt *Router) Routes() []Route {
	routes := make([]Route, len(rt.table.Routes))
	for i, route := range rt.table.Routes {
		routes[i] = copyRoute(route)
	}
	return routes
}

// Action returns the action of the named route, or nil if it has none.
func (rt *Router) Action(name string) *resolver.Action {
	if route := rt.table.ByName[name]; route != nil {
		return rt.endpoint(route).action
	}
	return nil
}

// Template returns the named route's path with bare placeholders, as in
// "/posts/{id}", which is also the Pattern of its requests; or "".
func (rt *Router) Template(name string) string {
	if route := rt.table.ByName[name]; route != nil {
		return route.Template
	}
	return ""
}

// Warnings returns what is legal but cannot be meant, by file and line: a route
// that earlier ones provably hide, a requirement for no placeholder, a default
// that fails its requirement, and the like.
func (rt *Router) Warnings() []error { return rt.table.Warnings().Sorted().Unwrap() }

// Mount builds the routes' middleware and conditions, and adds the routes to m,
// each as a named route. Routes that m already has come first; those added
// later get what these do not take. A router is mounted once, and before
// Handler is called.
func (rt *Router) Mount(m *mux.Router) error {
	if rt.mount != nil || rt.serving {
		return errors.New("the routes are already mounted, or being served: call Mount once, before Handler")
	}
	if err := rt.buildOnce(); err != nil {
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
	if err := rt.buildOnce(); err != nil {
		return nil, err
	}
	rt.serving = true
	return newServer(rt, global)
}
