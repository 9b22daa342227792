package lint

import (
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/routeloader"
)

// RoutesFile is the name of an application's or a bundle's route file.
const RoutesFile = "routes.toml"

// unloadedDirectives reports the route directives that no import takes.
func unloadedDirectives(a *Application) problem.List {
	loaded := map[problem.Pos]bool{}
	for _, r := range a.Routes {
		loaded[problem.Pos{File: r.File, Line: r.Line}] = true
	}
	var warnings problem.List
	for _, d := range a.Directives {
		if pos := (problem.Pos{File: d.File, Line: d.Line}); !loaded[pos] {
			warnings.Add(pos, "no import loads the route directive of %s", d.Controller).About(d.Controller).
				With("add to "+RoutesFile+":", "    [directives]", `    type = "directives"`, fmt.Sprintf("    resource = %q", d.Package))
		}
	}
	return warnings
}

// unloadedBundleRoutes reports the bundles whose routes no import takes.
func unloadedBundleRoutes(a *Application) problem.List {
	var warnings problem.List
	for _, b := range a.Plan.Bundles {
		folder := "@" + b.Name + "/"
		if b.Files == nil || slices.ContainsFunc(a.Routes, func(r routeloader.Route) bool { return strings.HasPrefix(r.File, folder) }) {
			continue
		}
		if _, err := fs.Stat(b.Files, RoutesFile); err == nil {
			warnings.Add(problem.Pos{File: folder + RoutesFile}, "no import loads the routes of the bundle %q", b.Name).About(b.Name).
				With("add to "+RoutesFile+":", "    [bundles]", `    resource = "@*/`+RoutesFile+`"`)
		}
	}
	return warnings
}
