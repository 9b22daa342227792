package lint

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/wireloom/wireloom/autowire/internal/argument"
	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/autowire/internal/plan"
	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

// emptyGroups reports a tag or group without members, beside services that
// would fit.
func emptyGroups(a *Application) problem.List {
	var warnings problem.List
	for _, s := range a.planned() {
		s.Walk(func(arg argument.Argument) {
			members, count := argument.MembersOf(arg)
			if members.Tag == "" || count > 0 || argument.IsAny(plan.MemberType(members.Collection)) {
				return
			}
			for _, part := range s.Def.Parts {
				if slices.ContainsFunc(part.Tags, func(tag wiring.Tag) bool { return tag.Name == members.Tag }) {
					return // it fills the group itself, as a hosted module may
				}
			}
			var intro string
			var advice []string
			for _, other := range a.survey.Services {
				d := other.Def
				fits := !d.Is(s.Def) && d.ByType() && d.Bundle == "" && d.Kind != wiring.Fallback && d.Kind != wiring.Mock && plan.MayHold(members.Collection, d.Type)
				if fits && !other.HasUsers {
					where, lines := a.Plan.HowToSet(d, fmt.Sprintf("tags = [%q]", members.Tag), fmt.Sprintf("autowire.Tag(%q, nil)", members.Tag))
					intro, advice = "for each service that belongs in it, "+where, append(advice, lines)
				}
			}
			if advice != nil {
				warnings.Add(s.Def.Pos(), "%s gets an empty %s: none of that type has the tag or group %q", s.ID, members.Collection, members.Tag).
					With(intro).With(advice...).About(s.ID)
			}
		})
	}
	return warnings
}

// emptyVariadics reports a variadic parameter that gets nothing, where that is
// all that a discovered constructor takes, or where services would fit.
func emptyVariadics(a *Application) problem.List {
	var warnings problem.List
	for _, s := range a.planned() {
		if s.Def.Signature == nil || !s.Def.Signature.IsVariadic() {
			continue
		}
		last, _ := s.Arguments[len(s.Arguments)-1].(argument.Explained)
		if _, empty := last.Of.(argument.Variadic); !empty {
			continue
		}
		var items []string
		elem := last.Need.Type.Elem()
		for _, other := range a.survey.Services {
			d := other.Def
			fits := d.Type == elem || definition.BindsByImplementation(elem) && d.Type.Implements(elem)
			if fits && d != s.Def && d.ByType() && d.Kind != wiring.Mock && !other.HasUsers {
				items = append(items, strconv.Quote("@"+other.ID))
			}
		}
		if items == nil && (!s.Def.Discovered || len(s.Arguments) > 1) {
			continue
		}
		key, list := cmp.Or(last.Need.Name, strconv.Itoa(last.Need.Position)), strings.Join(items, ", ")
		where, lines := a.Plan.HowToSet(s.Def, "arguments."+key+" = ["+list+"]", fmt.Sprintf("autowire.Arg(%q, []any{%s})", key, list))
		warnings.Add(s.Def.Pos(), "%s is given no ...%s: a variadic parameter gets only what is configured", s.Def.Label, elem).
			With("to say what it gets, even if that is nothing, "+where, lines).About(s.ID)
	}
	return warnings
}

// emptyOptionals reports an optional need that is empty by a slip: its id is
// nearly a service's, or its type differs from one by a star.
func emptyOptionals(a *Application) problem.List {
	var ids []string
	types := map[reflect.Type]bool{}
	for _, s := range a.survey.Services {
		ids, types[s.Def.Type] = append(append(ids, s.ID), s.Aliases...), types[s.Def.Type] || s.Def.ByType()
	}
	var warnings problem.List
	for _, s := range a.planned() {
		s.Walk(func(arg argument.Argument) {
			var wanted reflect.Type
			switch arg := arg.(type) {
			case argument.Optional:
				if arg.Of == nil {
					wanted = argument.Unwrap(arg.Type)
				}
			case argument.Maybe:
				if hint := problem.DidYouMean(arg.ID, ids); arg.Of == nil && arg.ID != "" && hint != "" {
					warnings.Add(s.Def.Pos(), "%s gets nothing for its optional %q: no service has that id", s.ID, arg.ID).With(hint).About(s.ID)
				} else if arg.Of == nil && arg.ID == "" {
					wanted = arg.Type
				}
			}
			if wanted != nil && types[gotype.PointerTwin(wanted)] {
				warnings.Add(s.Def.Pos(), "%s gets nothing for its optional %s: only %s is a service", s.ID, wanted, gotype.PointerTwin(wanted)).
					With("ask for " + gotype.PointerTwin(wanted).String()).About(s.ID)
			}
		})
	}
	return warnings
}
