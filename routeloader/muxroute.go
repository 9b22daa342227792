package routeloader

import (
	"context"
	"net/http"
	"slices"
	"strings"

	"github.com/gorilla/mux"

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
func (e *endpoint) asMuxRoute() *mux.Route {
	if e.muxRoute.Load() == nil {
		e.muxRoute.CompareAndSwap(nil, e.register(mux.NewRouter(), e.chain))
	}
	return e.muxRoute.Load()
}

// register describes the route to mux, which never tries to match it.
func (e *endpoint) register(m *mux.Router, handler http.Handler) *mux.Route {
	route := m.Name(e.Name).Handler(handler).BuildOnly().Path(e.PathPattern.Template(muxPlaceholder))
	if e.HostPattern != nil {
		route.Host(e.HostPattern.Template(muxPlaceholder))
	}
	if e.Methods != nil {
		route.Methods(slices.Clone(e.Methods)...)
	}
	if e.Schemes != nil {
		route.Schemes(slices.Clone(e.Schemes)...)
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
