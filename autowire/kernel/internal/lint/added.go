package lint

import "github.com/wireloom/wireloom/internal/problem"

// addedProblems reports the errors of the checks that kernel.Check has added.
func addedProblems(a *Application) problem.List {
	problems, _ := a.Inspect()
	return problems.Masked(a.Plan.Env.Mask)
}

// addedWarnings reports their warnings.
func addedWarnings(a *Application) problem.List {
	_, warnings := a.Inspect()
	return warnings
}
