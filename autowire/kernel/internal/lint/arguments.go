package lint

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/autowire/internal/argument"
	"github.com/wireloom/wireloom/autowire/internal/parameter"
	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/resolver"
)

// renamedPlaceholders reports an action's only scalar that takes a route's only
// placeholder, though neither name ends in the other, as post_id does in id.
func renamedPlaceholders(a *Application) problem.List {
	endsIn := func(name, end string) bool {
		return sameName(name, end) || len(end) > 1 && strings.HasSuffix(parameter.Fold(name), parameter.Fold(end))
	}
	var warnings problem.List
	for _, action := range a.actions() {
		for _, arg := range action.Arguments {
			if arg.Name == "" || arg.Placeholder == "" || endsIn(arg.Name, arg.Placeholder) || endsIn(arg.Placeholder, arg.Name) {
				continue
			}
			warnOfRoute(&warnings, action, "%s gets {%s} as %s, since it has no other scalar", action, arg.Placeholder, arg.Name).
				With("if that is meant, give the two one name, or add to the route:", fmt.Sprintf("    arguments = [%q]", arg.Placeholder), fromQuery(arg))
		}
	}
	return warnings
}

func fromQuery(arg resolver.Argument) string {
	return fmt.Sprintf("to read it from the query, take an input struct: struct{ Field %s `query:%q` }", arg.Type, cmp.Or(arg.Name, "name"))
}

// alwaysEmptyArguments reports an argument or a path field that can do without a
// value, and that no route of its action gives one.
func alwaysEmptyArguments(a *Application) problem.List {
	actions := a.actions()
	given := map[string][]string{} // the names that the routes of each action have
	for _, action := range actions {
		r := action.Route
		given[action.String()] = slices.Concat(given[action.String()], r.Placeholders, slices.Collect(maps.Keys(r.Defaults)), slices.Collect(maps.Keys(r.Resolvers)))
	}
	var warnings problem.List
	for _, action := range actions {
		names := given[action.String()]
		isGiven := func(name string) bool {
			return name == "" && len(names) > 0 || slices.ContainsFunc(names, func(other string) bool { return sameName(name, other) })
		}
		for i, arg := range action.Arguments {
			if (arg.Resolvers[0] == "default" || arg.Resolvers[0] == "variadic") && !isGiven(arg.Name) {
				p := warnOfRoute(&warnings, action, "%s never gets a value for %s: no placeholder or default has that name", action, cmp.Or(arg.Name, fmt.Sprint("argument ", i+1)))
				p.With(problem.DidYouMean(arg.Name, names), fromQuery(arg))
				if arg.Name != "" {
					p.With("if middleware sets it as an attribute, add to the route:", fmt.Sprintf(`    resolvers.%s = "attribute"`, arg.Name))
				}
			}
			for _, f := range arg.Fields {
				if f.In == "path" && !isGiven(f.Name) && !a.anyRouteGives(arg.Type, f.Name) {
					warnOfRoute(&warnings, action, "the field %s never gets a value: no route has {%s}", f.StructField.Name, f.Name).
						With(cmp.Or(problem.DidYouMean(f.Name, names), "add the placeholder, or tag the field with query"))
				}
			}
		}
	}
	return warnings
}

// anyRouteGives reports whether the route of some action with an input struct
// has a placeholder, since one struct may serve several actions.
func (a *Application) anyRouteGives(input reflect.Type, placeholder string) bool {
	return slices.ContainsFunc(a.actions(), func(action *resolver.Action) bool {
		return slices.ContainsFunc(action.Route.Placeholders, func(name string) bool { return sameName(name, placeholder) }) &&
			slices.ContainsFunc(action.Arguments, func(arg resolver.Argument) bool { return gotype.Bare(arg.Type) == gotype.Bare(input) })
	})
}

// unaskedResolvers reports a value resolver that supports an argument, which a
// built-in one takes first.
func unaskedResolvers(a *Application) problem.List {
	actions := a.actions()
	var warnings problem.List
	for _, v := range a.ValueResolvers {
		asked := func(arg resolver.Argument) bool { return slices.Contains(arg.Resolvers, v.ID) }
		everAsked := slices.ContainsFunc(actions, func(action *resolver.Action) bool { return slices.ContainsFunc(action.Arguments, asked) })
		for _, action := range actions {
			for _, arg := range action.Arguments {
				// One that goes by name, or takes any scalar, may be meant to stand back.
				forItsType := !argument.IsStandard(gotype.Indirect(arg.Type)) && gotype.Indirect(arg.Type).Name() != ""
				if asked(arg) || isPinned(action, arg) || everAsked && !forItsType || arg.Resolvers[0] == "request" || !supports(v.Resolver, arg) {
					continue
				}
				p := warnOfRoute(&warnings, action, "%s is never asked for the %s of %s: the resolver %s comes first", v.ID, arg.Type, action, arg.Resolvers[0])
				if d := a.Plan.LookUp(v.ID); d != nil {
					where, lines := a.Plan.HowToSet(d, "priority = 101", "autowire.Priority(101)")
					p.With("to ask it first, "+where, lines)
				}
			}
		}
	}
	return warnings
}

func supports(v resolver.ValueResolver, arg resolver.Argument) (does bool) {
	_ = problem.Guard(func() error { // a panic here has been reported, or is of no consequence
		does = v.Supports(resolver.Argument{Name: arg.Name, Type: arg.Type, Optional: arg.Optional, Route: arg.Route})
		return nil
	})
	return does
}
