package lint

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/resolver"
)

// ambiguousInputs reports the arguments that would be read from the body only
// because their type has json or form tags, while the application also has
// that type from a service, a value resolver or another route's pin. The client
// must not get to supply those by accident.
func ambiguousInputs(a *Application) problem.List {
	type use struct {
		action *resolver.Action
		arg    resolver.Argument
	}
	var inputs []use
	claimed := map[reflect.Type]use{}
	for _, action := range a.actions() {
		for _, arg := range action.Arguments {
			pinned := isPinned(action, arg)
			if pinned && !slices.Contains(arg.Resolvers, "input") || slices.ContainsFunc(a.ValueResolvers, func(v resolver.Registration) bool { return slices.Contains(arg.Resolvers, v.ID) }) {
				claimed[arg.Type] = use{action, arg}
			} else if !pinned && slices.ContainsFunc(arg.Fields, isBodyField) {
				inputs = append(inputs, use{action, arg})
			}
		}
	}
	var problems problem.List
	for _, u := range inputs {
		var other, pin string
		if elsewhere, ok := claimed[u.arg.Type]; ok {
			pin = elsewhere.arg.Resolvers[0]
			other = fmt.Sprintf("%s supplies it for route %q", pin, elsewhere.action.Route.Name)
		} else if id := a.Plan.InUse(u.arg.Type); id != "" {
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
