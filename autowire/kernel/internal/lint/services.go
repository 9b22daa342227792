package lint

import (
	"slices"

	"github.com/wireloom/wireloom/internal/problem"
)

// services reports what is wrong with the services that are needed.
func services(a *Application) problem.List {
	// Where both hold one problem, the plan's copy says who needed it.
	return slices.Concat(a.Plan.ProblemsWithout(a.IsIdle), a.PartProblems)
}

// unmatchedBindings reports the bindings for a type that nothing takes.
func unmatchedBindings(a *Application) problem.List { return a.Plan.UnmatchedBindings() }
