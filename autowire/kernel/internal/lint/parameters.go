package lint

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/autowire/internal/argument"
	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/autowire/internal/load"
	"github.com/wireloom/wireloom/internal/problem"
)

// unusedParameters reports the parameters that nothing reads.
func unusedParameters(a *Application) problem.List {
	unread, read := a.Plan.UnreadParameters(a.files.mentioned)
	var warnings problem.List
	for _, p := range unread {
		warnings.Add(p.Value.Pos, "nothing reads the parameter %q", p.Name()).About(p.Name()).
			With(cmp.Or(problem.DidYouMean(p.Name(), read), a.sectionWith(p.Name()), "remove it, or give a constructor's parameter its name"))
	}
	return warnings
}

// sectionWith says which section has a key like the parameter, or returns "".
func (a *Application) sectionWith(name string) string {
	for _, s := range a.Plan.Settings() {
		if s.Section != "parameters" && (sameName(name, s.Name) || sameName(name, s.Section+"."+s.Name)) {
			return fmt.Sprintf("did you mean the key %s of [%s]?", s.Name, s.Section)
		}
	}
	return ""
}

// sharedParameters reports a parameter that is named after one package, and
// reaches another of the same name too.
func sharedParameters(a *Application) problem.List {
	type reader struct {
		def       *definition.Definition
		pkg, name string
	}
	readers := map[string][]reader{}
	for _, s := range a.planned() {
		s.Walk(func(arg argument.Argument) {
			if e, ok := arg.(argument.Explained); ok && sameName(e.Parameter, s.Def.Package+"."+e.Need.Name) {
				pkg, _ := definition.SplitID(s.Def.ID)
				readers[e.Parameter] = append(readers[e.Parameter], reader{s.Def, pkg, e.Need.Name})
			}
		})
	}
	var warnings problem.List
	settings := a.Plan.Settings()
	for name, all := range readers {
		other := slices.IndexFunc(all, func(r reader) bool { return r.pkg != all[0].pkg })
		if other < 0 {
			continue
		}
		at := slices.IndexFunc(settings, func(s load.Setting) bool { return sameName(s.Name, name) || strings.HasPrefix(s.Name, name+".") })
		p := warnings.Add(settings[max(at, 0)].Pos, "the parameter %q reaches two packages of that name, %s and %s", name, all[0].pkg, all[other].pkg).About(name)
		for i, r := range all {
			where, lines := a.Plan.HowToSet(r.def, fmt.Sprintf("arguments.%s = %q", r.name, "%"+name+"%"), fmt.Sprintf("autowire.Arg(%q, %q)", r.name, "%"+name+"%"))
			if i == 0 {
				p.With("to say what each service gets, " + where)
			}
			p.With(lines)
		}
	}
	return warnings
}
