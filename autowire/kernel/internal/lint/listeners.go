package lint

import (
	"cmp"
	"reflect"
	"slices"
	"strings"
	"unicode"

	"github.com/wireloom/wireloom/autowire/internal/argument"
	"github.com/wireloom/wireloom/autowire/internal/plan"
	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

// deafListeners reports the methods that look like listeners, and are never called.
func deafListeners(a *Application) problem.List {
	var warnings problem.List
	for _, s := range a.survey.Services {
		if s.Inner != nil || s.Def.Kind == wiring.Mock || a.Plan.MockOf(s.Def) != nil {
			continue
		}
		warnings = append(warnings, a.hiddenListeners(s)...)
		for name, m := range ownMethods(s.Def) {
			if why, fix := a.whyDeaf(s, name, m); why != "" {
				warnings.Add(cmp.Or(m.pos, s.Def.Pos()), "%s.%s is never called: %s", s.ID, name, why).With(fix).About(s.ID)
			}
		}
	}
	return warnings
}

// hiddenListeners reports those that an instance has, and the interface that its
// constructor declares has not.
func (a *Application) hiddenListeners(s plan.Listed) problem.List {
	t := a.hiddenType(s.Node)
	if t == nil || slices.ContainsFunc(s.Edges, func(e plan.Edge) bool { return e.To.Type == t }) {
		return nil
	}
	var warnings problem.List
	for name, m := range methodsOf(t) {
		takes := func(e Event) bool { return m.signature.NumIn() == 2 && m.signature.In(1) == e.Type }
		if IsListenerName(name) && !gotype.HasMethod(s.Type, name) && !s.Def.BorrowsAs(t, name) && slices.ContainsFunc(a.Events, takes) {
			warnings.Add(cmp.Or(m.pos, s.Def.Pos()), "%s.%s is never called: %s returns a %s, which lacks it", s.ID, name, s.Def.Label, s.Type).
				With("return the " + t.String()).About(s.ID)
		}
	}
	return warnings
}

func (a *Application) whyDeaf(s plan.Listed, name string, m method) (why, fix string) {
	params, _ := essence(m.signature)
	named := IsListenerName(name)
	for _, e := range a.Events {
		event := gotype.Indirect(e.Type)
		listens := slices.ContainsFunc(e.Listeners, func(l Listener) bool { return l.Service == s.Def && (l.Method == name || !named) })
		if listens || !slices.Contains(params, event) || argument.IsStandard(event) {
			continue
		}
		form := "(ctx context.Context, event " + e.Type.String() + ") error"
		switch {
		case named && m.onPointer:
			return "only the service's pointer has it", pointerAdvice(s.Def.Type)
		case named:
			return "it is no listener of " + e.Type.String(), "declare it as " + name + form
		case len(params) == 1 && isUnused(s):
			return "a listener's name starts with On", "declare it as On" + event.Name() + form
		}
	}
	if !named || len(params) != 1 || !isUnused(s) || !resembles(m.signature, reflect.FuncOf(params, nil, false)) || a.mayBeDispatched(params[0]) {
		return "", ""
	}
	for _, e := range a.Events {
		if meant := gotype.Indirect(e.Type); meant.Name() == strings.TrimPrefix(name, "On")+"Event" {
			return "no event is a " + m.signature.In(m.signature.NumIn()-1).String(), "declare it as " + name + "(ctx context.Context, event " + e.Type.String() + ") error"
		}
	}
	if event := m.signature.In(m.signature.NumIn() - 1); params[0].Name() != "" && !argument.IsStandard(params[0]) && m.signature.NumIn() == 2 && name != "OnStart" && name != "OnStop" {
		return "nothing dispatches a " + event.String(), "take a kernel.Dispatcher[" + event.String() + "] in the constructor of the service that sends it"
	}
	return "", ""
}

// IsListenerName reports whether a method's name is On, and then another word.
func IsListenerName(name string) bool {
	rest, ok := strings.CutPrefix(name, "On")
	return ok && strings.IndexFunc(rest, unicode.IsLower) != 0
}

// mayBeDispatched reports whether any constructor, used or not, takes the
// dispatcher of an event.
func (a *Application) mayBeDispatched(event reflect.Type) bool {
	return slices.ContainsFunc(a.survey.MentionedTypes, func(t reflect.Type) bool {
		return gotype.IsOurs(t, "autowire/kernel", "Dispatcher") && gotype.Indirect(t.In(1)) == event
	})
}
