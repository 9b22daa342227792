package lint

import (
	"slices"

	"github.com/wireloom/wireloom/internal/problem"
)

// silence drops the warnings that [kernel.silence] names, and returns one for
// each entry there that names none.
func (a *Application) silence(warnings problem.List) (kept, idle problem.List) {
	kept = slices.Clone(warnings)
	for subject, names := range a.Silence {
		service := a.Plan.LookUp(subject)
		isAbout := func(p *problem.Problem) bool {
			return p.Subject == subject || service != nil && a.Plan.LookUp(p.Subject) == service
		}
		var given []string
		for _, p := range warnings {
			if isAbout(p) {
				given = append(given, p.Name)
			}
		}
		kept = slices.DeleteFunc(kept, func(p *problem.Problem) bool { return isAbout(p) && slices.Contains(names, p.Name) })
		for _, name := range names {
			// Whether a variable is set differs from one machine to the next.
			if !slices.Contains(given, name) && name != "unset-variable" {
				idle.Add(a.SettingPos("silence."+subject), "there is no warning %q about %q to silence", name, subject).
					With(problem.DidYouMean(name, given), `remove it, or move it under ["when@ENVIRONMENT".kernel.silence]`).Name = "idle-silence"
			}
		}
	}
	return kept, idle
}
