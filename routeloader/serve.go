package routeloader

import (
	"context"
	"net/http"
	"strings"
	"sync"

	"github.com/gorilla/mux"

	"github.com/wireloom/wireloom/internal/request"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader/internal/address"
)

// server is the handler for a whole site.
type server struct {
	*Router
	global http.Handler // nil without global middleware
}

func (s *server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	room := s.room.Get().(*[]string)
	q := query{table: s.table, request: r}
	q.values = *room
	q.run()
	if q.status == http.StatusOK && q.entry.direct != nil && s.global == nil && s.mounted.router == nil {
		q.entry.direct(w, r, q.values)
		s.room.Put(room)
		return
	}
	x := s.route(r, &q.result)
	s.room.Put(room)
	if s.global != nil {
		x.matchedAs = routingKeyOf(r)
		s.global.ServeHTTP(w, &x.request)
	} else {
		x.handler.ServeHTTP(w, &x.request)
	}
}

// route settles who answers a request.
func (s *server) route(r *http.Request, res *result) *exchange {
	x := s.newExchange(r, res)
	if s.mounted.router != nil {
		s.mounted.route(x)
		x.handler = tidy{x.handler}
	}
	if x.status == http.StatusOK {
		x.entry.annotate(&x.request, x.values)
	}
	return x
}

// routed returns the request that e's action would have had, had it not been
// called directly.
func (rt *Router) routed(e *entry, r *http.Request) *http.Request {
	path := address.PathOf(r.URL)
	if path.Shape == "" {
		path = address.Plain("/")
	}
	q := query{table: rt.table, request: r, dry: true}
	if !q.fits(e, path) {
		return r
	}
	q.status, q.entry = http.StatusOK, e
	x := rt.newExchange(r, &q.result)
	e.annotate(&x.request, x.values)
	return &x.request
}

// routingKey is what a request is routed by.
type routingKey struct{ method, scheme, host, path, rawPath string }

func routingKeyOf(r *http.Request) *routingKey {
	return &routingKey{r.Method, r.URL.Scheme, r.Host, r.URL.Path, r.URL.RawPath}
}

func (s *server) afterGlobal(w http.ResponseWriter, r *http.Request) {
	x := exchangeOf(r)
	if x == nil || x.router != s.Router || x.matchedAs == nil || *x.matchedAs != *routingKeyOf(r) {
		if r = r.Clone(r.Context()); x != nil && x.entry != nil {
			x.entry.annotate(r, make([]string, len(x.entry.names)))
			r.Pattern = ""
		}
		q := query{table: s.table, request: r}
		q.run()
		x = s.route(r, &q.result)
		r = &x.request
	}
	x.handler.ServeHTTP(w, r)
}

// exchange is a routed request and its context, in one allocation. It answers
// for mux.Vars and mux.CurrentRoute, and makes their values only when asked.
// It fits in 512 bytes, up to which the runtime allocates and scans fastest.
type exchange struct {
	context.Context
	verdict
	reasons   *reasons // nil with status 200
	router    *Router
	handler   http.Handler
	matchedAs *routingKey // set for global middleware
	foreign   *mux.Route  // one of the mux router's own routes, if that took the request
	matching  bool        // the mux router is choosing
	varsOnce  sync.Once
	vars      map[string]string
	room      [4]string
	request   http.Request
}

type exchangeKey struct{}

func exchangeOf(r *http.Request) *exchange {
	x, _ := r.Context().Value(exchangeKey{}).(*exchange)
	return x
}

func (rt *Router) newExchange(r *http.Request, res *result) *exchange {
	x := &exchange{Context: r.Context(), verdict: res.verdict, router: rt}
	x.values = append(x.room[:0], res.values...)
	if r.Pattern == "" {
		x.request = *r.WithContext(x)
	} else {
		x.request = *r.Clone(x) // a shallow copy would share the outer router's path values
	}
	if x.status == http.StatusOK {
		x.handler = x.entry.handler
	} else {
		x.handler, x.reasons = (*refusal)(x), new(res.reasons)
	}
	return x
}

func (x *exchange) result() result {
	if x.reasons == nil {
		return result{verdict: x.verdict}
	}
	return result{x.verdict, *x.reasons}
}

func (x *exchange) Value(key any) any {
	switch key {
	case exchangeKey{}:
		return x
	case request.ResolverKey{}:
		return x.router.resolver
	case request.RouteKey{}:
		if x.status == http.StatusOK {
			return &x.entry.forForwards
		}
		return nil
	case x.router.keys.vars:
		return x.muxVars()
	case x.router.keys.route:
		if x.status == http.StatusOK {
			return x.entry.asMuxRoute()
		}
		return x.foreign
	}
	return x.Context.Value(key)
}

func (x *exchange) muxVars() map[string]string {
	x.varsOnce.Do(func() {
		if x.vars == nil && x.status == http.StatusOK {
			x.vars = x.entry.named(x.values, x.present)
		}
	})
	return x.vars
}

// Matched returns how the router matched a request that it is serving: the
// route, or the answer that it will give itself. It works in global and route
// middleware, in actions, and in whatever they hand the request to. For any
// other request, the Status is 0.
func Matched(r *http.Request) Match {
	if x := exchangeOf(r); x != nil {
		return x.result().match()
	}
	return Match{}
}

// refusal is the router's own answer to a request that no route takes.
type refusal exchange

func (x *refusal) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	allow := strings.Join(x.reasons.allow, ", ")
	if allow != "" {
		w.Header().Set("Allow", allow)
	}
	switch rt := x.router; {
	case x.reasons.err != nil:
		rt.resolver.Error(w, r, x.reasons.err)
	case x.reasons.location != "":
		w.Header().Set("Location", address.ASCII(x.reasons.location))
		w.WriteHeader(x.status)
	case x.status == http.StatusNoContent:
		w.WriteHeader(x.status)
	case x.status != http.StatusMethodNotAllowed:
		rt.resolver.Error(w, r, resolver.Errorf(http.StatusNotFound, "no route matches this address"))
	case rt.mounted.router != nil && rt.mounted.router.MethodNotAllowedHandler != nil:
		rt.mounted.router.MethodNotAllowedHandler.ServeHTTP(w, r)
	default:
		rt.resolver.Error(w, r, resolver.Errorf(x.status, "this address takes only %s", allow))
	}
}
