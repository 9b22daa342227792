package lint

import "github.com/wireloom/wireloom/internal/problem"

// staleCatalogs reports what fails the boot in dev and test. Elsewhere the boot
// does not look, and would bind arguments by their old names.
func staleCatalogs(a *Application) problem.List {
	if a.Plan.Env.IsDevelopment() {
		return nil
	}
	var warnings problem.List
	for _, source := range a.Plan.Sources {
		for _, p := range source.Stale() {
			warnings = append(warnings, p.About("catalog"))
		}
	}
	return warnings
}
