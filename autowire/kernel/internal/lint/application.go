package lint

import (
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/wireloom/wireloom/autowire/internal/parameter"
	"github.com/wireloom/wireloom/autowire/internal/plan"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
	"github.com/wireloom/wireloom/resolver"
)

// planned returns the services that are wired, without mocks.
func (a *Application) planned() []plan.Listed {
	return slices.DeleteFunc(slices.Clone(a.survey.Services), func(s plan.Listed) bool { return !s.Used || s.Def.Kind == wiring.Mock })
}

// isUnused reports whether nothing needs a service.
func isUnused(s plan.Listed) bool { return len(s.NeededBy) == 0 }

// actions returns those of the routes that have one.
func (a *Application) actions() []*resolver.Action {
	var actions []*resolver.Action
	for _, r := range a.Routes {
		if action := a.Router.Action(r.Name); action != nil {
			actions = append(actions, action)
		}
	}
	return actions
}

// warnOfRoute starts a warning about the route of an action.
func warnOfRoute(warnings *problem.List, action *resolver.Action, format string, args ...any) *problem.Problem {
	r := action.Route
	p := warnings.Add(problem.Pos{File: r.File, Line: r.Line}, "route %q: %s", r.Name, fmt.Sprintf(format, args...)).About(r.Name)
	if pos := problem.Method(action.Controller.Type, action.Method); pos.File != "" {
		p.With(action.Method + " is declared at " + pos.String())
	}
	return p
}

// isPinned reports whether the route names the argument's resolver.
func isPinned(action *resolver.Action, arg resolver.Argument) bool {
	return slices.ContainsFunc(slices.Collect(maps.Keys(action.Route.Resolvers)), func(name string) bool { return sameName(name, arg.Name) })
}

func sameName(a, b string) bool { return parameter.Fold(a) == parameter.Fold(b) }

// isAction reports whether a route leads to a method of t.
func (a *Application) isAction(t reflect.Type, method string) bool {
	return slices.ContainsFunc(a.actions(), func(action *resolver.Action) bool { return action.Controller.Type == t && action.Method == method })
}

// hiddenType returns the type of a built instance whose constructor declares an
// interface, or nil.
func (a *Application) hiddenType(n *plan.Node) reflect.Type {
	if a.Built == nil || n.Type.Kind() != reflect.Interface || n.Inner != nil {
		return nil
	}
	return a.Built(n)
}
