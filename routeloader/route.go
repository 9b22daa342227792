package routeloader

import (
	"fmt"
	"net/http"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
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
	Arguments  []string          // the names of the action's arguments
	Resolvers  map[string]string // the id of a value resolver, by argument
	Middleware []string          // service ids, outermost first

	File string // where the route is declared, for messages
	Line int

	table *tomlfile.Node // nil unless Load read the route from text
	via   *importChain
}

func (r *Route) pos() problem.Pos { return problem.Pos{File: r.File, Line: r.Line} }

// String names the route as messages do: route "home" (config/routes.toml:1).
func (r *Route) String() string {
	if r.File == "" {
		return fmt.Sprintf("route %q", r.Name)
	}
	return fmt.Sprintf("route %q (%s)", r.Name, r.pos())
}

// node returns the text that gave the route a key, or one entry of a key. The
// outermost import's text is the one that counts.
func (r *Route) node(keys ...string) *tomlfile.Node {
	found := descend(r.table, keys)
	for link := r.via; link != nil; link = link.outer {
		if n := descend(link.table, keys); n != nil {
			found = n
		}
	}
	return found
}

func descend(n *tomlfile.Node, keys []string) *tomlfile.Node {
	for _, key := range keys {
		if n != nil {
			n = n.Fields[key]
		}
	}
	return n
}

// at returns the place of a key, or else of the route.
func (r *Route) at(keys ...string) problem.Pos {
	if n := r.node(keys...); n != nil {
		return n.Pos
	}
	return r.pos()
}

// label starts a message about the route.
func (r *Route) label() string { return fmt.Sprintf("route %q: ", r.Name) }
