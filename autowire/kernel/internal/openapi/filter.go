package openapi

import (
	"fmt"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/routeloader"
)

// switchKey is the default with which a route leaves itself out.
const switchKey = "_openapi"

// endpoints returns the routes to describe.
func (info Info) endpoints(router *routeloader.Router) []endpoint {
	var chosen []endpoint
	for _, route := range router.Routes() {
		e := endpoint{Route: route, template: router.Template(route.Name), action: router.Action(route.Name)}
		if route.Mount != "" || fmt.Sprint(route.Defaults[switchKey]) == "false" || len(info.Paths) > 0 && !slices.ContainsFunc(info.Paths, e.isUnder) {
			continue
		}
		if e.action != nil && info.Method != nil {
			e.method = info.Method(e.action)
		}
		chosen = append(chosen, e)
	}
	return chosen
}

func (e endpoint) isUnder(prefix string) bool {
	return strings.HasPrefix(e.template+"/", strings.TrimSuffix(prefix, "/")+"/")
}

// IdleFilters warns of the filters that choose nothing. at places a setting.
func (s Settings) IdleFilters(routes []routeloader.Route, router *routeloader.Router, at func(key string) problem.Pos) problem.List {
	var warnings problem.List
	for _, prefix := range s.Paths {
		if !slices.ContainsFunc(routes, func(r routeloader.Route) bool { return endpoint{template: router.Template(r.Name)}.isUnder(prefix) }) {
			warnings.Add(at("paths"), "[kernel.openapi] paths: no route is under %q", prefix).About(prefix).
				With("write whole segments of a path that debug:router lists, or remove it")
		}
	}
	for _, r := range routes {
		if value, ok := r.Defaults[switchKey]; ok && fmt.Sprint(value) != "false" && fmt.Sprint(value) != "true" {
			warnings.Add(problem.Pos{File: r.File, Line: r.Line}, "route %q: the default %s is neither true nor false", r.Name, switchKey).About(r.Name).
				With("to leave the route out of the OpenAPI document, write defaults." + switchKey + " = false")
		}
	}
	return warnings
}
