package kernel

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

// ambiguousInputs reports the arguments that would be read from the body only
// because their type has json or form tags, while the application also has
// that type from a service or a value resolver. The client must not get to
// supply those by accident.
func (k *kernel) ambiguousInputs(router *routeloader.Router) problem.List {
	type use struct {
		action *resolver.Action
		arg    resolver.Argument
	}
	var inputs []use
	claimed := map[reflect.Type]use{}
	for _, r := range k.plan.routes {
		action := router.Action(r.Name)
		if action == nil {
			continue
		}
		for _, arg := range action.Arguments {
			if slices.ContainsFunc(k.plan.probes, func(p *probe) bool { return slices.Contains(arg.Resolvers, p.service.ID) }) {
				claimed[arg.Type] = use{action, arg}
			} else if !slices.Contains(pinned(action), "input") && slices.ContainsFunc(arg.Fields, isBodyField) {
				inputs = append(inputs, use{action, arg})
			}
		}
	}
	if len(inputs) == 0 {
		return nil
	}
	services := map[reflect.Type]string{}
	for _, e := range k.entries() {
		wanted := slices.ContainsFunc(inputs, func(u use) bool { return u.arg.Type == e.Type })
		if wanted && (e.Explicit || len(k.host.Users(e.Type)) > 0) {
			services[e.Type] = e.ID
		}
	}
	var problems problem.List
	for _, u := range inputs {
		var other, pin string
		if elsewhere, ok := claimed[u.arg.Type]; ok {
			pin = elsewhere.arg.Resolvers[0]
			other = fmt.Sprintf("%s supplies it for route %q", pin, elsewhere.action.Route.Name)
		} else if id, ok := services[u.arg.Type]; ok {
			pin, other = "service", "it is also the service "+id
		} else {
			continue
		}
		r, name := u.action.Route, cmp.Or(u.arg.Name, "NAME")
		problems.Add(problem.Pos{File: r.File, Line: r.Line}, "route %q: %s would read its %s from the request's body, but %s", r.Name, u.action, u.arg.Type, other).
			With(fmt.Sprintf("say which is meant: resolvers = { %s = %q }, or { %[1]s = \"input\" }", name, pin))
	}
	return problems
}

func isBodyField(f resolver.Field) bool { return f.In == "json" || f.In == "form" }

// pinned returns the resolvers that a route names. Only one argument can read the body.
func pinned(action *resolver.Action) []string {
	return slices.Collect(maps.Values(action.Route.Resolvers))
}
