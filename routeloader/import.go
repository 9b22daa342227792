package routeloader

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/routeloader/internal/address"
)

// routes applies each route's imports to it, and hands aliases to their routes.
func (l *loader) routes() []Route {
	routes := make([]Route, 0, len(l.placed))
	var aliases []Route
	for _, p := range l.placed {
		route := p.Route
		route.via = p.via
		for link := p.via; link != nil; link = link.outer {
			link.applyTo(&route)
		}
		if p.isAlias() {
			aliases = append(aliases, route)
		} else {
			routes = append(routes, route)
		}
	}
	if len(aliases) > 0 {
		l.attach(aliases, routes)
	}
	return routes
}

// applyTo gives a route an import's keys. It changes no slice or map in place:
// the route shares them with other imports of its file.
func (d *declaration) applyTo(r *Route) {
	if d.namePrefix != "" {
		r.Name = d.namePrefix + r.Name
		r.Aliases = slices.Clone(r.Aliases)
		for i, alias := range r.Aliases {
			r.Aliases[i] = d.namePrefix + alias
		}
	}
	if prefix := strings.Trim(d.prefix, "/ "); prefix != "" {
		path := address.Rooted(r.Path)
		if path == "/" && d.noSlashOnRoot {
			path = ""
		}
		r.Path = "/" + prefix + path
	}
	if d.sets("host") {
		r.Host = d.Host
	}
	if d.sets("methods") {
		r.Methods = d.Methods
	}
	if d.sets("schemes") {
		r.Schemes = d.Schemes
	}
	if d.sets("condition") {
		r.Condition = d.Condition
	}
	if d.sets("priority") {
		r.Priority = d.Priority
	}
	if d.sets("arguments") {
		r.Arguments = d.Arguments
	}
	if d.Controller != "" {
		r.Handler = nil
	}
	r.Controller = cmp.Or(d.Controller, r.Controller)
	r.Middleware = slices.Concat(d.Middleware, r.Middleware)
	r.Defaults = overlay(r.Defaults, d.Defaults)
	r.Requirements = overlay(r.Requirements, d.Requirements)
	r.Headers = overlay(r.Headers, d.Headers)
	r.Resolvers = overlay(r.Resolvers, d.Resolvers)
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

// attach adds the names of tables that hold only `alias = "route"` to the
// routes that they stand for.
func (l *loader) attach(aliases, routes []Route) {
	byName := make(map[string]*Route, len(routes))
	for i := range routes {
		byName[routes[i].Name] = &routes[i]
	}
	for _, alias := range aliases {
		name := alias.Aliases[0]
		if route := byName[name]; route != nil {
			route.Aliases = append(slices.Clip(route.Aliases), alias.Name)
			continue
		}
		p := l.problems.Add(alias.at("alias"), "alias %q: there is no route %q", alias.Name, name).Because(ErrNoRoute)
		if len(l.problems) < maxSuggestions {
			p.With(problem.DidYouMean(name, slices.Collect(maps.Keys(byName))), "an alias names a route, not another alias")
		}
	}
}

// maxSuggestions bounds the searches for near names in a badly broken file.
const maxSuggestions = 100
