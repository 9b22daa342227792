package lint

import (
	"cmp"
	"flag"
	"maps"
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/autowire/internal/argument"
	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/autowire/internal/parameter"
	"github.com/wireloom/wireloom/autowire/internal/plan"
	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
	"github.com/wireloom/wireloom/resolver"
)

// A convention is an interface by which something finds services or values.
type convention struct {
	methods reflect.Type
	loss    string // completes "so"
	// ours marks methods whose names mean little else. certain marks an
	// interface that a service may well have beside its other work.
	ours, certain bool
}

// nearMisses reports the services that almost have the methods by which the
// kernel, or a collection, would find them.
func nearMisses(a *Application) problem.List {
	conventions := slices.Concat([]convention{
		{reflect.TypeFor[definition.Starter](), "it is never started", true, true},
		{reflect.TypeFor[definition.Stopper](), "it is never stopped", true, true},
		{a.Command, "it is no command", true, true},
		{reflect.TypeFor[resolver.ValueResolver](), "it is no value resolver", true, true},
		{reflect.TypeFor[resolver.ErrorRenderer](), "it renders no errors", true, true},
	}, a.collected())
	flags := convention{reflect.TypeFor[interface{ Flags(*flag.FlagSet) }](), "it has no flags", true, true}
	validate := convention{reflect.TypeFor[interface{ Validate() error }](), "it is never validated", true, true}
	var warnings problem.List
	for _, s := range a.survey.Services {
		t, methods, applies := s.Def.Type, ownMethods(s.Def), conventions
		maps.DeleteFunc(methods, func(name string, _ method) bool {
			// Whoever uses a service may call these itself.
			startsByHand := (name == "Start" || name == "Stop") && (!isUnused(s) || s.Def.Results.Cleanup)
			return startsByHand || !s.HasUsers && !isUnused(s) && a.isAction(t, name)
		})
		switch {
		case s.Def.Kind == wiring.Mock || s.Inner != nil || s.Def.Field != nil && !s.Def.IsResultField():
			continue
		case s.Def.Section != nil:
			t = reflect.PointerTo(t)
			methods, applies = methodsOf(t), []convention{validate}
		case t.Implements(a.Command):
			applies = append(slices.Clip(applies), flags)
		}
		for _, c := range applies {
			if p := c.nearMiss(s.ID, t, methods, !s.HasUsers || s.Def.Section != nil); p != nil && !a.listens(s.Def, c) {
				p.Pos = cmp.Or(p.Pos, s.Def.Pos())
				warnings = append(warnings, p.About(s.ID))
			}
		}
	}
	return warnings
}

// listens reports whether the method that looks like a hook is a listener.
func (a *Application) listens(d *definition.Definition, c convention) bool {
	return slices.ContainsFunc(a.Events, func(e Event) bool {
		return slices.Contains(e.Listeners, Listener{d, c.methods.Method(0).Name})
	})
}

// collected returns the interfaces whose implementers some service gets.
func (a *Application) collected() []convention {
	var found []convention
	for _, s := range a.planned() {
		s.Walk(func(arg argument.Argument) {
			members, _ := argument.MembersOf(arg)
			if members.Collection == nil || members.Tag != "" {
				return
			}
			t := plan.MemberType(members.Collection)
			if definition.BindsByImplementation(t) && !slices.ContainsFunc(found, func(c convention) bool { return c.methods == t }) {
				found = append(found, convention{methods: t, loss: "it is left out of " + members.Collection.String(), certain: s.Def.Bundle != ""})
			}
		})
	}
	return found
}

// nearResults reports the same of what actions take and return.
func nearResults(a *Application) problem.List {
	var warnings problem.List
	for _, action := range a.actions() {
		check := func(t reflect.Type, c convention) {
			if p := c.nearMiss(t.String(), t, methodsOf(t), true); p != nil {
				p.Pos = cmp.Or(p.Pos, problem.Pos{File: action.Route.File, Line: action.Route.Line})
				warnings = append(warnings, p.About(action.Route.Name))
			}
		}
		if t := action.Result; t != nil {
			check(t, convention{reflect.TypeFor[interface{ HTTPStatus() int }](), "it is answered with 200", true, true})
			check(t, convention{reflect.TypeFor[http.Handler](), "it is written as JSON", true, true})
		}
		for _, arg := range action.Arguments {
			if slices.Contains(arg.Resolvers, "input") {
				check(reflect.PointerTo(gotype.Held(arg.Type)), convention{reflect.TypeFor[interface{ Validate() error }](), "it is never validated", true, true})
			}
		}
	}
	return warnings
}

// A likeness is how near a type comes to having one method.
type likeness int

const (
	lacking   likeness = iota
	sameNamed          // but with an unrelated signature
	almost
	exact
)

// nearMiss returns a warning if the methods of t come near to the convention.
// idle says that no service calls them, which would explain them.
func (c convention) nearMiss(name string, t reflect.Type, methods map[string]method, idle bool) *problem.Problem {
	if len(methods) == 0 || t.Implements(c.methods) {
		return nil
	}
	count := map[likeness]int{}
	var first *problem.Problem
	for want := range c.methods.Methods() {
		near, p := c.compare(name, t, methods, want)
		count[near]++
		first = cmp.Or(first, p)
	}
	hits := count[exact] + count[almost]
	switch {
	case count[lacking] > 0:
		if c.ours && idle && count[lacking] == 1 && count[exact] > 0 && count[exact] == c.methods.NumMethod()-1 {
			return first
		}
	case count[sameNamed] > 0:
		if idle && (c.ours || hits > 0) {
			return first
		}
	case idle || c.certain:
		return first
	}
	return nil
}

func (c convention) compare(name string, t reflect.Type, methods map[string]method, want reflect.Method) (likeness, *problem.Problem) {
	wanted := declaration(want.Name, want.Type)
	have, ok := methods[want.Name]
	switch {
	case !ok && gotype.HasMethod(t, want.Name) && hasSignature(t, want): // from another module
		return exact, nil
	case ok && have.signature == want.Type && !have.onPointer:
		return exact, nil
	case ok && have.signature == want.Type:
		return almost, problem.New(have.pos, "%s is a %s, and only its pointer has %s, so %s", name, t, want.Name, c.loss).With(pointerAdvice(t))
	case ok:
		p := problem.New(have.pos, "%s has %s, so %s", name, declaration(want.Name, have.signature), c.loss).With("declare it as " + wanted)
		if resembles(have.signature, want.Type) {
			return almost, p
		}
		return sameNamed, p
	}
	names := slices.Sorted(maps.Keys(methods))
	near := problem.Near(want.Name, names)
	words := func(name string) []string { return slices.Sorted(strings.SplitSeq(parameter.Snake(name), "_")) }
	for _, other := range names {
		if slices.Equal(words(other), words(want.Name)) || want.Name == "OnStop" && other == "OnShutdown" {
			near = append(near, other)
		}
	}
	for _, other := range near {
		if m, ok := methods[other]; ok && resembles(m.signature, want.Type) && !gotype.HasMethod(c.methods, other) {
			return almost, problem.New(m.pos, "%s has %s but no %s, so %s", name, other, want.Name, c.loss).With("declare it as " + wanted)
		}
	}
	return lacking, problem.New(problem.Pos{}, "%s has no method %s, so %s", name, want.Name, c.loss).With("add " + wanted)
}

func hasSignature(t reflect.Type, want reflect.Method) bool {
	m, _ := t.MethodByName(want.Name)
	return gotype.Signature(t, m.Index) == want.Type
}
