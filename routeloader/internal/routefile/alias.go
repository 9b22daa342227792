package routefile

import (
	"errors"
	"maps"
	"slices"

	"github.com/wireloom/wireloom/internal/problem"
)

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
