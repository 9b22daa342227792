package lint

import (
	"errors"
	"slices"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/resolver"
)

func isUnresolved(p *problem.Problem) bool { return errors.Is(p, resolver.ErrUnresolved) }

// routes reports what is wrong with the route files, controllers and middleware.
func routes(a *Application) problem.List {
	return slices.DeleteFunc(a.RouteProblems.Masked(a.Plan.Env.Mask), isUnresolved)
}

// actionArguments reports the arguments that nothing supplies, or whose
// services cannot be built.
func actionArguments(a *Application) problem.List {
	problems := slices.DeleteFunc(a.RouteProblems.Masked(a.Plan.Env.Mask), func(p *problem.Problem) bool { return !isUnresolved(p) })
	for _, n := range a.ActionServices {
		problems.Merge(a.Plan.Err(n))
	}
	return problems
}

// routeTable reports what the router finds in the routes alone, such as one
// that can never match.
func routeTable(a *Application) problem.List {
	return problem.Of(errors.Join(a.Router.Warnings()...))
}
