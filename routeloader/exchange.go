package routeloader

import (
	"context"
	"net/http"
	"slices"
	"sync"

	"github.com/gorilla/mux"

	"github.com/wireloom/wireloom/internal/request"
	"github.com/wireloom/wireloom/routeloader/internal/match"
)

// exchange is a routed request and its context, in one allocation. It answers
// for mux.Vars and mux.CurrentRoute, and makes their values only when asked.
// It fits in 512 bytes, up to which the runtime allocates and scans fastest.
type exchange struct {
	context.Context
	match.Result
	router    *Router
	handler   http.Handler
	original  *http.Request // set for global middleware; see isAsMatched
	foreign   *mux.Route    // one of the mux router's own routes, if that took the request
	askingMux bool          // the mux router is choosing the handler
	varsOnce  sync.Once
	vars      map[string]string
	texts     [4]string // room for the values, and for noteMatched
	request   http.Request
}

type exchangeKey struct{}

func exchangeOf(r *http.Request) *exchange {
	x, _ := r.Context().Value(exchangeKey{}).(*exchange)
	return x
}

func (rt *Router) newExchange(r *http.Request, res *match.Result) *exchange {
	x := &exchange{Context: r.Context(), Result: *res, router: rt}
	x.Values = append(x.texts[:0], res.Values...)
	if r.Pattern == "" {
		x.request = *r.WithContext(x)
	} else {
		x.request = *r.Clone(x) // a shallow copy would share the outer router's path values
	}
	if x.Status == http.StatusOK {
		x.handler = x.endpoint().chain
	} else {
		x.handler = refusalHandler{x}
	}
	return x
}

// asRouted returns the request that a route's action would have had, had it not
// been called directly.
func (rt *Router) asRouted(route *match.Route, r *http.Request) *http.Request {
	res, fits := rt.table.Rematch(route, r)
	if !fits {
		return r
	}
	x := rt.newExchange(r, &res)
	setPathValues(&x.request, route, x.Values)
	return &x.request
}

// noteMatched remembers what r was routed by. Middleware may change the URL in
// place, which the copy of r shares.
func (x *exchange) noteMatched(r *http.Request) {
	if len(x.Values) > 1 {
		x.Values = slices.Clone(x.Values)
	}
	x.original, x.texts[1], x.texts[2], x.texts[3] = r, r.URL.Scheme, r.URL.Path, r.URL.RawPath
}

// isAsMatched reports whether r is routed as the request of noteMatched was.
func (x *exchange) isAsMatched(r *http.Request) bool {
	return x.original != nil && r.Method == x.original.Method && r.Host == x.original.Host &&
		r.URL.Scheme == x.texts[1] && r.URL.Path == x.texts[2] && r.URL.RawPath == x.texts[3]
}

func (x *exchange) endpoint() *endpoint { return x.router.endpoint(x.Route) }

func (x *exchange) Value(key any) any {
	switch key {
	case exchangeKey{}:
		return x
	case routerKey{}:
		return x.router
	case request.ResolverKey{}:
		return x.router.resolver
	case request.RouteKey{}:
		if x.Status == http.StatusOK {
			return &x.endpoint().forForwards
		}
		return nil
	case x.router.muxKeys.vars:
		return x.muxVars()
	case x.router.muxKeys.route:
		if x.Status == http.StatusOK {
			return x.endpoint().asMuxRoute()
		}
		return x.foreign
	}
	return x.Context.Value(key)
}

func (x *exchange) muxVars() map[string]string {
	x.varsOnce.Do(func() {
		if x.vars == nil && x.Status == http.StatusOK {
			x.vars = x.Named()
		}
	})
	return x.vars
}

// hasValues reports whether vars still holds the values that were matched.
func (x *exchange) hasValues(vars map[string]string) bool {
	for i, name := range x.Route.Placeholders {
		if vars[name] != x.Values[i] {
			return false
		}
	}
	return true
}

// setPathValues gives a request, which must be a copy, its pattern and path values.
func setPathValues(r *http.Request, route *match.Route, values []string) {
	r.Pattern = route.Template
	for i, name := range route.Placeholders {
		r.SetPathValue(name, values[i])
	}
}

func clearPathValues(r *http.Request, route *match.Route) {
	r.Pattern = ""
	for _, name := range route.Placeholders {
		r.SetPathValue(name, "")
	}
}
