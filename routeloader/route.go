package routeloader

import (
	"maps"
	"net/http"
	"slices"

	"github.com/wireloom/wireloom/routeloader/internal/match"
	"github.com/wireloom/wireloom/routeloader/internal/routefile"
)

// Route is one route, read from a file by [Load] or written in Go. Its fields
// are the keys of a route's table.
type Route struct {
	Name    string
	Aliases []string // further names for URL generation

	Path         string            // "/posts/{id}"
	Host         string            // "{tenant}.example.com"; empty for any
	Methods      []string          // empty for all; GET implies HEAD
	Schemes      []string          // "http", "https"; empty for both
	Headers      map[string]string // values that must be present; "" for any
	Condition    string            // "service:Method", a func(*http.Request) bool
	Defaults     map[string]any    // a nil value makes a placeholder optional
	Requirements map[string]string // regular expressions, by placeholder
	Priority     int               // higher is tried first

	Controller string            // "service:Method", or a service that is an http.Handler
	Handler    http.Handler      // in Go code, instead of Controller
	Mount      string            // instead of both: the id of an http.Handler for Path and all below it, with Path cut off
	Arguments  []string          // the names of the action's arguments
	Resolvers  map[string]string // the id of a value resolver, by argument
	Middleware []string          // service ids, outermost first

	File string // where the route is declared, for messages
	Line int

	source routefile.Source // zero unless Load read the route
}

// String names the route as messages do: route "home" (config/routes.toml:1).
func (r *Route) String() string { return new(internalRoute(*r)).String() }

// internalRoute and publicRoute copy field by field, since Go converts no struct
// with an unexported field to one of another package. A test keeps them whole.
func internalRoute(r Route) routefile.Route {
	return routefile.Route{
		Name: r.Name, Aliases: r.Aliases, Path: r.Path, Host: r.Host, Methods: r.Methods, Schemes: r.Schemes, Headers: r.Headers,
		Condition: r.Condition, Defaults: r.Defaults, Requirements: r.Requirements, Priority: r.Priority,
		Controller: r.Controller, Handler: r.Handler, Mount: r.Mount, Arguments: r.Arguments, Resolvers: r.Resolvers, Middleware: r.Middleware,
		File: r.File, Line: r.Line, Source: r.source,
	}
}

func publicRoute(r routefile.Route) Route {
	return Route{
		Name: r.Name, Aliases: r.Aliases, Path: r.Path, Host: r.Host, Methods: r.Methods, Schemes: r.Schemes, Headers: r.Headers,
		Condition: r.Condition, Defaults: r.Defaults, Requirements: r.Requirements, Priority: r.Priority,
		Controller: r.Controller, Handler: r.Handler, Mount: r.Mount, Arguments: r.Arguments, Resolvers: r.Resolvers, Middleware: r.Middleware,
		File: r.File, Line: r.Line, source: r.Source,
	}
}

// copyRoute returns a copy that the caller may change.
func copyRoute(compiled *match.Route) Route {
	r := publicRoute(*compiled.Route)
	r.Aliases, r.Methods, r.Schemes = slices.Clone(r.Aliases), slices.Clone(r.Methods), slices.Clone(r.Schemes)
	r.Arguments, r.Middleware, r.Defaults = slices.Clone(r.Arguments), slices.Clone(r.Middleware), maps.Clone(r.Defaults)
	r.Requirements, r.Headers, r.Resolvers = maps.Clone(r.Requirements), maps.Clone(r.Headers), maps.Clone(r.Resolvers)
	return r
}

func convert[From, To any](items []From, each func(From) To) []To {
	if items == nil {
		return nil
	}
	converted := make([]To, len(items))
	for i, item := range items {
		converted[i] = each(item)
	}
	return converted
}
