package lint

import (
	"context"
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/gorilla/mux"

	"github.com/wireloom/wireloom/autowire/internal/argument"
	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/autowire/internal/plan"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

// unusedServices reports what was registered or configured by hand, and takes
// no effect.
func unusedServices(a *Application) problem.List {
	planned := a.planned()
	used := map[*definition.Definition]bool{}
	fetched := false // some service may ask the container for any other
	for _, s := range planned {
		setsUpMux := slices.ContainsFunc(s.Edges, func(e plan.Edge) bool { return e.To.Type == reflect.TypeFor[*mux.Router]() })
		used[s.Def] = used[s.Def] || !isUnused(s) || setsUpMux
		s.Walk(func(arg argument.Argument) {
			_, takesContainer := arg.(argument.Container)
			fetched = fetched || takesContainer && s.Def.Bundle == "" && s.Def.Kind != wiring.Fallback
		})
	}
	isIdle := func(d *definition.Definition) bool {
		return d.Checked && d.Bundle == "" && !used[d] && !a.survey.Excused[d]
	}
	var warnings problem.List
	for _, s := range planned {
		if !isIdle(s.Def) {
			continue
		}
		if p := a.explainUnused(s, planned); p != nil {
			warnings = append(warnings, p)
		} else if !fetched {
			warnings = append(warnings, unusedService(s.ID, s.Def))
		}
	}
	for _, d := range a.survey.Idle {
		switch {
		case !isIdle(d):
		case !d.IsDecorator():
			warnings.Add(d.Pos(), "the settings of %s have no effect: another %s has taken its place", d.Name(), d.Type).About(d.Name()).
				With("remove them, or move them to the service that overrides it")
		case !fetched:
			warnings = append(warnings, unusedService(d.Name(), d))
		}
	}
	return warnings
}

func unusedService(id string, d *definition.Definition) *problem.Problem {
	if d.IsDecorator() {
		return problem.New(d.Pos(), "%s never runs: nothing asks for a %s", d.Label, d.Decorates()).About(d.Name()).
			With("remove it, or decorate the type that the consumers take")
	}
	how := "registered by hand"
	if d.Discovered {
		how = "configured"
	}
	return problem.New(d.Pos(), "%s is %s, but nothing uses it, so it is never built", id, how).About(id).
		With(`remove it, or take it in a constructor; to build it at boot, give it start = "always"`)
}

// explainUnused returns a warning if it can tell what was meant.
func (a *Application) explainUnused(s plan.Listed, planned []plan.Listed) *problem.Problem {
	if t := s.Def.Type; t.Implements(reflect.TypeFor[context.Context]()) || t == reflect.TypeFor[*http.Request]() {
		p := ignoredConstructor(s.Def.Pos(), s.Def.Label, t.String()).About(s.ID)
		p.Name = "ignored-constructor"
		return p
	}
	for _, consumer := range planned {
		for _, e := range consumer.Edges {
			t := e.To.Service().Type
			if s.Inner == nil && e.To.Service() != s.Def && definition.BindsByImplementation(t) && s.Def.Type.Implements(t) && e.To.Service().Kind != wiring.Mock {
				return problem.New(s.Def.Pos(), "nothing uses %s: %s gets its %s from %s, which returns that interface", s.ID, consumer.ID, t, e.To.Service().Label).
					With(a.Plan.HowToBind(t, s.Def)...).About(s.ID)
			}
		}
	}
	return nil
}

func ignoredConstructor(pos problem.Pos, name, result string) *problem.Problem {
	return problem.New(pos, "no service gets what %s returns: a parameter of type %s is always the container's own", name, result).
		With("return a type of your own, such as struct{ Ctx context.Context }, and take that")
}

// ignoredConstructors reports the functions that discovery passes over because
// they return a context, where services take one.
func ignoredConstructors(a *Application) problem.List {
	taken := false
	for _, s := range a.planned() {
		s.Walk(func(arg argument.Argument) {
			_, isContext := arg.(argument.Context)
			taken = taken || isContext && s.Def.Bundle == ""
		})
	}
	var warnings problem.List
	for _, source := range a.Plan.Sources {
		for _, f := range source.Functions() {
			derives := slices.Contains(f.Params, "context.Context") || slices.Contains(f.Params, "*net/http.Request")
			if taken && f.Result == "context.Context" && strings.Contains(f.Name, ".New") && !strings.Contains(f.Name, "Test") && !derives && !f.Ignored {
				warnings = append(warnings, ignoredConstructor(f.Pos, f.Name, f.Result).With("or, if it is no constructor, mark it //wireloom:ignore").About(f.Name))
			}
		}
	}
	return warnings
}

// withoutEchoes drops the warning that a service is unused, where another says why.
func withoutEchoes(warnings problem.List) problem.List {
	return slices.DeleteFunc(slices.Clone(warnings), func(p *problem.Problem) bool {
		return p.Name == "unused-service" && slices.ContainsFunc(warnings, func(other *problem.Problem) bool {
			return other.Name != p.Name && other.Name != "never-closed" && (other.Subject == p.Subject || other.Pos.String() == p.Pos.String())
		})
	})
}
