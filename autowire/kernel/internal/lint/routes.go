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

// hiddenRoutes reports the routes that an earlier one keeps from matching.
func hiddenRoutes(a *Application) problem.List {
	var warnings problem.List
	for _, err := range a.Router.Warnings() {
		warnings.Merge(err)
	}
	return warnings.Masked(a.Plan.Env.Mask)
}
