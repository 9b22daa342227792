package routefile

import (
	"fmt"
	"maps"
	"net/http"

	"github.com/wireloom/wireloom/internal/problem"
)

// Route is routeloader.Route, whose comments explain the fields, with its Source
// in the open. Routes share their slices and maps: replace them, never write to them.
type Route struct {
	Name    string
	Aliases []string

	Path         string
	Host         string
	Methods      []string
	Schemes      []string
	Headers      map[string]string
	Condition    string
	Defaults     map[string]any
	Requirements map[string]string
	Priority     int

	Controller string
	Handler    http.Handler
	Mount      string
	Arguments  []string
	Resolvers  map[string]string
	Middleware []string

	File   string
	Line   int
	Source Source
}

// Pos returns where the route is declared.
func (r *Route) Pos() problem.Pos { return problem.Pos{File: r.File, Line: r.Line} }

// String names the route within a message: route "home" (config/routes.toml:1).
func (r *Route) String() string {
	if r.File == "" {
		return fmt.Sprintf("route %q", r.Name)
	}
	return fmt.Sprintf("route %q (%s)", r.Name, r.Pos())
}

// Label starts a message about the route.
func (r *Route) Label() string { return fmt.Sprintf("route %q: ", r.Name) }

// SetDefault gives the route a default.
func (r *Route) SetDefault(name string, value any) {
	r.Defaults = overlay(r.Defaults, map[string]any{name: value})
}

// SetRequirement gives the route a requirement.
func (r *Route) SetRequirement(name, text string) {
	r.Requirements = overlay(r.Requirements, map[string]string{name: text})
}

func overlay[V any](under, over map[string]V) map[string]V {
	if len(over) == 0 {
		return under
	}
	merged := make(map[string]V, len(under)+len(over))
	maps.Copy(merged, under)
	maps.Copy(merged, over)
	return merged
}
