package routeloader

import (
	"net/http"
	"slices"

	"github.com/wireloom/wireloom/routeloader/internal/match"
)

// Match is how a router answers a request.
type Match struct {
	// Status is 200 when a route fits. Otherwise it is the router's own answer:
	// 301 or 308, 204 for OPTIONS, 404 or 405.
	Status int
	// Route is the route that fits, or that a redirect leads to; else nil.
	Route *Route
	// Values holds the placeholders' values, with defaults filled in.
	Values   map[string]string
	Location string   // of a redirect
	Allow    []string // the methods, sorted, with 204 and 405
	// Assumed lists the conditions that Router.Match took to be true.
	Assumed []string
}

// Match tells how the router would answer a request. It is the matcher that
// serves, but it runs no condition: it takes each to be true, and says so.
func (rt *Router) Match(r *http.Request) Match {
	var assumed []string
	assume := func(route *match.Route, _ *http.Request, _ []string) (bool, error) {
		if !slices.Contains(assumed, route.Condition) {
			assumed = append(assumed, route.Condition)
		}
		return true, nil
	}
	var res match.Result
	rt.table.Match(r, assume, &res)
	m := publicMatch(res)
	m.Assumed = assumed
	return m
}

// Matched returns how the router matched a request that it is serving: the
// route, or the answer that it will give itself. It works in global and route
// middleware, in actions, and in whatever they hand the request to. For any
// other request, the Status is 0.
func Matched(r *http.Request) Match {
	if x := exchangeOf(r); x != nil {
		return publicMatch(x.Result)
	}
	return Match{}
}

func publicMatch(res match.Result) Match {
	m := Match{Status: res.Status}
	if res.Route != nil {
		m.Route = new(copyRoute(res.Route))
	}
	if res.Status == http.StatusOK {
		m.Values = res.Named()
	}
	if res.Refusal != nil {
		m.Location, m.Allow = res.Refusal.Location, slices.Clone(res.Refusal.Allow)
	}
	return m
}
