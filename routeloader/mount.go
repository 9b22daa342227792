package routeloader

import (
	"context"
	"errors"
	"net/http"
	"slices"

	"github.com/gorilla/mux"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/routeloader/internal/address"
	"github.com/wireloom/wireloom/routeloader/internal/match"
)

// mount is a router's place on a mux router.
type mount struct {
	router     *Router
	mux        *mux.Router
	dispatcher *mux.Route // the one route that matches, for all the others
	refusals   *mux.Route // the current route of the router's own answers
	inherited  *mux.Route // the matchers of a subrouter that has Methods; else nil
}

// mountedHandler is the handler of a mounted route, which leads back to the router.
type mountedHandler struct {
	http.HandlerFunc
	router *Router
}

func (rt *Router) mountOn(muxRouter *mux.Router) error {
	var problems problem.List
	for _, route := range rt.table.Routes {
		if muxRouter.Get(route.Name) != nil {
			problems.Add(route.Pos(), "%sthe mux router already has a route of this name", route.Label()).With("rename one")
		}
	}
	if len(problems) > 0 {
		return problems.Err()
	}
	m := &mount{router: rt, mux: muxRouter, dispatcher: muxRouter.NewRoute()}
	if prefix, err := m.dispatcher.GetPathTemplate(); err == nil {
		m.dispatcher.BuildOnly()
		return errors.New("the mux router is a subrouter for " + prefix + ", but routes match whole paths: " +
			"mount them on its parent, and import them with a prefix")
	}
	if _, err := m.dispatcher.GetMethods(); err == nil {
		m.inherited = new(*m.dispatcher)
	}
	m.dispatcher.MatcherFunc(m.match)
	m.refusals = new(mux.Route).Handler(mountedHandler{http.NotFound, rt})
	for i := range rt.endpoints {
		e := &rt.endpoints[i]
		serve := func(w http.ResponseWriter, r *http.Request) { m.serve(e, w, r) }
		e.muxRoute.Store(e.register(muxRouter, mountedHandler{serve, rt}))
	}
	rt.mount = m
	return nil
}

// chooseHandler lets the mux router choose the handler and wrap it in its
// middleware. Its ServeHTTP would clean the decoded path, and so redirect "/a%2F%2Fb".
func (m *mount) chooseHandler(x *exchange) {
	r, cleans := &x.request, !m.dispatcher.SkipClean()
	if unclean := x.Route == nil && x.Refusal.Location != ""; unclean && cleans {
		return
	}
	var choice mux.RouteMatch
	x.askingMux = true
	found := m.mux.Match(r, &choice)
	x.askingMux = false
	taken := found && choice.MatchErr == nil
	switch {
	case taken && (choice.Route == m.refusals || x.Status == http.StatusOK && choice.Route == x.endpoint().asMuxRoute()):
		x.handler = choice.Handler
	case taken:
		x.Result, x.foreign, x.vars, x.handler = match.Result{}, choice.Route, choice.Vars, choice.Handler
		if choice.Handler == nil || cleans && !address.IsClean(r.URL.Path) {
			x.handler = m.mux
		}
	case errors.Is(choice.MatchErr, mux.ErrMethodMismatch) && m.router.fallback == nil:
		x.Result = match.Result{Status: http.StatusMethodNotAllowed, Refusal: &match.Refusal{Allow: m.addMethods(nil, r, nil)}}
		x.handler = refusalHandler{x}
	default: // also when a subrouter's own matchers turned the request away
		x.Result = match.NotFound()
		x.handler = refusalHandler{x}
		if found && m.router.fallback == nil { // the mux router's NotFoundHandler
			x.handler = choice.Handler
		}
	}
}

// match is the dispatcher's MatcherFunc. The request has been matched already
// if it comes from chooseHandler, and not if the mux router itself is served.
func (m *mount) match(r *http.Request, choice *mux.RouteMatch) bool {
	prober := r.Context().Value(probeKey{})
	if prober == m {
		return false
	}
	x := exchangeOf(r)
	matched := x != nil && r == &x.request && x.askingMux && x.router == m.router
	var res match.Result
	if matched {
		res = x.Result
	} else {
		m.router.table.Match(r, m.router.conditionTest, &res)
	}
	if !m.admits(r, r.Method) {
		// mux refuses the method, and asks only whether the rest fits. What we
		// put into choice would stay there, for the next route that matches.
		return res.Status == http.StatusOK || res.Refusal.Allow != nil
	}
	if res.Status == http.StatusOK {
		choice.Route = m.router.endpoint(res.Route).asMuxRoute()
		choice.Handler = choice.Route.GetHandler()
		if matched {
			choice.Vars = x.muxVars()
		} else {
			choice.Vars = res.Named()
		}
		return true
	}
	if res.Status == http.StatusNotFound || prober != nil || res.Refusal.Err == nil && m.takes(r, r.Method, m) {
		return false
	}
	if !matched {
		x = m.router.newExchange(r, &res)
	}
	if x.Refusal.Allow != nil {
		ours := slices.DeleteFunc(x.Refusal.Allow, func(method string) bool { return !m.admits(r, method) })
		x.Refusal.Allow = m.addMethods(ours, r, m)
	}
	choice.Route, choice.Handler = m.refusals, refusalHandler{x}
	return true
}

// serve runs a route after the mux router's middleware.
func (m *mount) serve(e *endpoint, w http.ResponseWriter, r *http.Request) {
	if x := exchangeOf(r); x == nil || x.Route != e.Route || r.Pattern != e.Template || !x.hasValues(mux.Vars(r)) {
		r = m.routedByVars(e.Route, r)
	}
	removeUploads{e.chain}.ServeHTTP(w, r)
}

// routedByVars makes the exchange for a request that only mux has routed, or
// whose variables the mux router's middleware has changed.
func (m *mount) routedByVars(route *match.Route, r *http.Request) *http.Request {
	vars := mux.Vars(r)
	x := m.router.newExchange(r, &match.Result{Status: http.StatusOK, Route: route})
	x.vars = vars
	for i, name := range route.Placeholders {
		value, given := vars[name]
		x.Values = append(x.Values, value)
		if given {
			x.Present = i + 1
		}
	}
	setPathValues(&x.request, route, x.Values)
	return &x.request
}

// admits reports whether the subrouter lets the request in with this method.
func (m *mount) admits(r *http.Request, method string) bool {
	if m.inherited == nil {
		return true
	}
	probe := *r
	probe.Method = method
	return m.inherited.Match(&probe, new(mux.RouteMatch))
}

// probeKey marks a request that only asks what the routes would do. Its value
// is the *mount to leave out, which may be nil.
type probeKey struct{}

// takes reports whether the mux router has a route for the request with this
// method, leaving out those of except.
func (m *mount) takes(r *http.Request, method string, except *mount) bool {
	probe := r.WithContext(context.WithValue(r.Context(), probeKey{}, except))
	probe.Method = method
	var choice mux.RouteMatch
	return m.mux.Match(probe, &choice) && choice.MatchErr == nil
}

// addMethods adds to allow the other methods with which takes holds.
func (m *mount) addMethods(allow []string, r *http.Request, except *mount) []string {
	for _, method := range match.StandardMethods() {
		if method != r.Method && !slices.Contains(allow, method) && m.takes(r, method, except) {
			allow = append(allow, method)
		}
	}
	slices.Sort(allow)
	return allow
}
