package routeloader

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"

	"github.com/gorilla/mux"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/routeloader/internal/address"
	"github.com/wireloom/wireloom/routeloader/internal/pattern"
)

// muxKeys are the context keys that mux.Vars and mux.CurrentRoute read. mux has
// no setter for the current route, and its own way copies the request twice.
type muxKeys struct{ vars, route any }

// keyRecorder is a context that notes what it is asked for.
type keyRecorder struct {
	context.Context
	asked any
}

func (c *keyRecorder) Value(key any) any {
	c.asked = key
	return nil
}

func learnMuxKeys() (keys muxKeys) {
	recorder := &keyRecorder{Context: context.Background()}
	r := new(http.Request).WithContext(recorder)
	mux.Vars(r)
	keys.vars = recorder.asked
	mux.CurrentRoute(r)
	keys.route = recorder.asked
	return keys
}

// asMuxRoute returns the route as mux sees it. Unless it is mounted, that is
// made on first use, as mux compiles several regexps for each route.
func (e *entry) asMuxRoute() *mux.Route {
	if e.muxRoute.Load() == nil {
		e.muxRoute.CompareAndSwap(nil, e.register(mux.NewRouter(), e.handler))
	}
	return e.muxRoute.Load()
}

// register describes the route to mux, which never tries to match it.
func (e *entry) register(m *mux.Router, handler http.Handler) *mux.Route {
	route := m.Name(e.route.Name).Handler(handler).BuildOnly().Path(e.path.Template(muxPlaceholder))
	if e.host != nil {
		route.Host(e.host.Template(muxPlaceholder))
	}
	if e.route.Methods != nil {
		route.Methods(slices.Clone(e.route.Methods)...)
	}
	if e.route.Schemes != nil {
		route.Schemes(slices.Clone(e.route.Schemes)...)
	}
	return route
}

func muxPlaceholder(p *pattern.Placeholder) string {
	expr := p.Explicit
	if strings.ContainsAny(expr, "(^$AZQz") { // perhaps a capture group, an anchor or an open quote
		expr = p.Expr()
	}
	depth := 0
	for i := 0; i < len(expr) && depth >= 0; i++ {
		depth += strings.Count(expr[i:i+1], "{") - strings.Count(expr[i:i+1], "}")
	}
	switch {
	case expr == "":
		return p.Name
	case depth != 0: // mux counts braces even where they are escaped
		return p.Name + ":.*"
	}
	return p.Name + ":" + expr
}

// mount is a router's place on a mux router. It is empty when there is none.
type mount struct {
	routes     *Router
	router     *mux.Router
	dispatcher *mux.Route // the one route that matches, for all the others
}

func (rt *Router) mountOn(router *mux.Router) error {
	var problems problem.List
	for _, e := range rt.table.entries {
		if router.Get(e.route.Name) != nil {
			problems.Add(e.route.Pos(), "%sthe mux router already has a route of this name", e.route.Label()).With("rename one")
		}
	}
	if len(problems) > 0 {
		return problems.Err()
	}
	m := &mount{routes: rt, router: router, dispatcher: router.NewRoute()}
	if prefix, err := m.dispatcher.GetPathTemplate(); err == nil {
		m.dispatcher.BuildOnly()
		return errors.New("the mux router is a subrouter for " + prefix + ", but routes match whole paths: " +
			"mount them on its parent, and import them with a prefix")
	}
	m.dispatcher.MatcherFunc(m.match)
	for _, e := range rt.table.entries {
		e.muxRoute.Store(e.register(router, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { m.serve(e, w, r) })))
	}
	rt.mounted = m
	return nil
}

// serve runs a route after the mux router's middleware.
func (m *mount) serve(e *entry, w http.ResponseWriter, r *http.Request) {
	if x := exchangeOf(r); x == nil || x.entry != e || r.Pattern != e.template {
		vars := mux.Vars(r)
		res := result{verdict: verdict{status: http.StatusOK, entry: e}}
		for i, name := range e.names {
			value, given := vars[name]
			if res.values = append(res.values, value); given {
				res.present = i + 1
			}
		}
		x = m.routes.newExchange(r, &res)
		x.vars, r = vars, &x.request
		e.annotate(r, x.values)
	}
	tidy{e.handler}.ServeHTTP(w, r)
}

// probeKey marks a request that only asks what the other routes would do.
type probeKey struct{}

// match is the MatcherFunc.
func (m *mount) match(r *http.Request, match *mux.RouteMatch) bool {
	asker := r.Context().Value(probeKey{})
	if asker == m {
		return false
	}
	q := query{table: m.routes.table, request: r}
	x := exchangeOf(r)
	if x != nil && r == &x.request && x.matching && x.router == m.routes {
		q.result = x.result()
	} else {
		x = nil
		q.run()
	}
	switch {
	case q.status == http.StatusOK:
		match.Route = q.entry.asMuxRoute()
		match.Handler = match.Route.GetHandler()
		if x != nil {
			match.Vars = x.muxVars()
		} else {
			match.Vars = q.entry.named(q.values, q.present)
		}
		return true
	case q.status == http.StatusNotFound, asker != nil, q.err == nil && m.othersTake(r, r.Method):
		return false
	case x == nil:
		x = m.routes.newExchange(r, &q.result)
	}
	if x.reasons.allow != nil {
		x.reasons.allow = m.withOthersMethods(r, x.reasons.allow)
	}
	match.Handler = (*refusal)(x)
	return true
}

// othersTake reports whether a route of the mux router's own fits the request.
func (m *mount) othersTake(r *http.Request, method string) bool {
	probe := r.WithContext(context.WithValue(r.Context(), probeKey{}, m))
	probe.Method = method
	var match mux.RouteMatch
	return m.router.Match(probe, &match) && match.MatchErr == nil
}

func (m *mount) withOthersMethods(r *http.Request, allow []string) []string {
	for _, method := range knownMethods {
		if method != r.Method && !slices.Contains(allow, method) && m.othersTake(r, method) {
			allow = append(allow, method)
		}
	}
	slices.Sort(allow)
	return allow
}

// route lets the mux router choose the handler and wrap it in its middleware.
// Its ServeHTTP would clean the decoded path, and so redirect "/a%2F%2Fb".
func (m *mount) route(x *exchange) {
	r, cleans := &x.request, !m.dispatcher.SkipClean()
	if unclean := x.entry == nil && x.reasons.location != ""; unclean && cleans {
		return
	}
	var match mux.RouteMatch
	x.matching = true
	found := m.router.Match(r, &match)
	x.matching = false
	switch {
	case match.Route == m.dispatcher, x.status == http.StatusOK && match.Route == x.entry.asMuxRoute():
		x.handler = match.Handler
	case found && match.MatchErr == nil:
		x.verdict, x.reasons, x.foreign, x.vars, x.handler = verdict{}, nil, match.Route, match.Vars, match.Handler
		if match.Handler == nil || cleans && !address.IsClean(r.URL.Path) {
			x.handler = m.router
		}
	case errors.Is(match.MatchErr, mux.ErrMethodMismatch):
		x.verdict, x.reasons = verdict{status: http.StatusMethodNotAllowed}, &reasons{allow: m.withOthersMethods(r, nil)}
		x.handler = (*refusal)(x)
	default: // also when a subrouter's own matchers turned the request away
		x.verdict, x.reasons = verdict{status: http.StatusNotFound}, &reasons{}
		if x.handler = (*refusal)(x); found {
			x.handler = match.Handler
		}
	}
}
