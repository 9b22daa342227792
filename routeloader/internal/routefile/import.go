package routefile

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/routeloader/internal/address"
)

// applyImports copies each declaration, and applies its imports from the
// innermost outwards.
func applyImports(found []Source) (routes, aliases []Route) {
	routes = make([]Route, 0, len(found))
	for _, source := range found {
		route := source.declaration.Route
		route.Source = source
		for imp := source.importer; imp != nil; imp = imp.importer {
			imp.declaration.prefixNames(&route)
			imp.declaration.prefixPath(&route)
			imp.declaration.overrideKeys(&route)
			imp.declaration.mergeKeys(&route)
		}
		if source.declaration.isAlias() {
			aliases = append(aliases, route)
		} else {
			routes = append(routes, route)
		}
	}
	return routes, aliases
}

func (d *declaration) prefixNames(r *Route) {
	if d.namePrefix == "" {
		return
	}
	r.Name = d.namePrefix + r.Name
	r.Aliases = slices.Clone(r.Aliases)
	for i, alias := range r.Aliases {
		r.Aliases[i] = d.namePrefix + alias
	}
}

func (d *declaration) prefixPath(r *Route) {
	prefix := strings.Trim(d.prefix, "/ ")
	if prefix == "" {
		return
	}
	path := address.Rooted(r.Path)
	if path == "/" && d.noSlashOnRoot {
		path = ""
	}
	r.Path = "/" + prefix + path
}

func (d *declaration) overrideKeys(r *Route) {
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
		r.Controller, r.Handler, r.Mount = d.Controller, nil, ""
	}
}

func (d *declaration) mergeKeys(r *Route) {
	r.Middleware = slices.Concat(d.Middleware, r.Middleware)
	r.Defaults = overlay(r.Defaults, d.Defaults)
	r.Requirements = overlay(r.Requirements, d.Requirements)
	r.Headers = overlay(r.Headers, d.Headers)
	r.Resolvers = overlay(r.Resolvers, d.Resolvers)
}

// ErrNoRoute is the cause of an error about a name that no route has.
var ErrNoRoute = errors.New("no such route")

// attachAliases adds the names of tables that hold only `alias = "route"` to the
// routes that they stand for.
func attachAliases(aliases, routes []Route, problems *problem.List) {
	if len(aliases) == 0 {
		return
	}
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
		p := problems.Add(alias.At("alias"), "alias %q: there is no route %q", alias.Name, name).Because(ErrNoRoute)
		if len(*problems) < maxSuggestions {
			p.With(problem.DidYouMean(name, slices.Collect(maps.Keys(byName))), "an alias names a route, not another alias")
		}
	}
}

// maxSuggestions bounds the searches for near names in a badly broken file.
const maxSuggestions = 100
