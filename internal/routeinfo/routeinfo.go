// Package routeinfo is the JSON form of routes and matches, which the console
// and the wireloom tool share.
package routeinfo

import (
	"net/http"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/routeloader"
)

// Route describes a route.
type Route struct {
	Name         string            `json:"name"`
	Aliases      []string          `json:"aliases,omitempty"`
	Methods      []string          `json:"methods,omitempty"`
	Schemes      []string          `json:"schemes,omitempty"`
	Host         string            `json:"host,omitempty"`
	Path         string            `json:"path"`
	Controller   string            `json:"controller"`
	Mount        string            `json:"mount,omitempty"`
	Defaults     map[string]any    `json:"defaults,omitempty"`
	Requirements map[string]string `json:"requirements,omitempty"`
	Headers      map[string]string `json:"headers,omitempty"`
	Condition    string            `json:"condition,omitempty"`
	Middleware   []string          `json:"middleware,omitempty"`
	Arguments    []string          `json:"arguments,omitempty"`
	Resolvers    map[string]string `json:"resolvers,omitempty"`
	Priority     int               `json:"priority,omitempty"`
	Source       string            `json:"source"`
}

// Of describes r.
func Of(r routeloader.Route) Route {
	return Route{
		r.Name, r.Aliases, r.Methods, r.Schemes, r.Host, r.Path, r.Controller, r.Mount, r.Defaults, r.Requirements,
		r.Headers, r.Condition, r.Middleware, r.Arguments, r.Resolvers, r.Priority, problem.Pos{File: r.File, Line: r.Line}.String(),
	}
}

// Target says what answers the route.
func (r Route) Target() string {
	if r.Mount != "" {
		return "mount " + r.Mount
	}
	return r.Controller
}

// Match describes how a request is routed.
type Match struct {
	Status   int               `json:"status"`
	Route    string            `json:"route,omitempty"`
	Values   map[string]string `json:"values,omitzero"`
	Location string            `json:"location,omitempty"`
	Allow    []string          `json:"allow,omitempty"`
	Assumed  []string          `json:"assumed,omitempty"`
}

// OfMatch describes m.
func OfMatch(m routeloader.Match) Match {
	info := Match{Status: m.Status, Values: m.Values, Location: m.Location, Allow: m.Allow, Assumed: m.Assumed}
	if m.Status == http.StatusOK {
		info.Route = m.Route.Name
	}
	return info
}
