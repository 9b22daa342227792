package openapi

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// A guard is middleware or an argument that reads credentials.
type guard struct {
	schemes  []string // any one of them will do
	optional bool
}

// guards returns those of a route, the optional ones last.
func (d *document) guards(e endpoint) []guard {
	var required, optional []guard
	add := func(isOptional bool, ids ...string) {
		g := d.guardOf(ids)
		if g.optional = g.optional || isOptional; len(g.schemes) > 0 && g.optional {
			optional = append(optional, g)
		} else if len(g.schemes) > 0 {
			required = append(required, g)
		}
	}
	for _, id := range slices.Concat(d.info.Middleware, e.Middleware) {
		add(false, id)
	}
	for _, arg := range e.arguments() {
		add(arg.Optional, arg.Resolvers...)
	}
	return append(required, optional...)
}

// guardOf joins services that are asked in turn. It is optional if all of them are.
func (d *document) guardOf(ids []string) guard {
	g := guard{optional: true}
	for _, name := range slices.Sorted(maps.Keys(d.info.Security)) {
		scheme := d.info.Security[name]
		for i, listed := range slices.Concat(scheme.EnforcedBy, scheme.AcceptedBy) {
			if slices.ContainsFunc(ids, func(id string) bool { return d.info.SameService(id, listed) }) {
				g.schemes, g.optional = append(g.schemes, name), g.optional && i >= len(scheme.EnforcedBy)
				d.guarding[listed] = true
			}
		}
	}
	g.schemes = slices.Compact(g.schemes)
	return g
}

// security returns each set of schemes that passes all of a route's guards. An
// empty set makes credentials optional, and a route without guards has no set.
func (d *document) security(e endpoint) []object {
	sets := []object{}
	var done [][]string
	for _, g := range d.guards(e) {
		if slices.ContainsFunc(done, func(schemes []string) bool { return slices.Equal(schemes, g.schemes) }) {
			continue
		}
		if done = append(done, g.schemes); len(sets) == 0 {
			sets = []object{{}}
		}
		sets = g.extend(sets)
	}
	return sets
}

// extend returns the sets with each of g's schemes added, without repeats.
func (g guard) extend(sets []object) []object {
	var extended []object
	add := func(set object) {
		if !slices.ContainsFunc(extended, func(other object) bool { return maps.EqualFunc(set, other, func(_, _ any) bool { return true }) }) {
			extended = append(extended, set)
		}
	}
	for _, set := range sets {
		for _, name := range g.schemes {
			with := maps.Clone(set)
			with[name] = []string{} // the scopes
			add(with)
		}
		if g.optional {
			add(set)
		}
	}
	return extended
}

// warnOfIdleGuards names the services of the schemes that no route was seen to use.
func (d *document) warnOfIdleGuards() {
	for _, name := range slices.Sorted(maps.Keys(d.info.Security)) {
		scheme := d.info.Security[name]
		idle := slices.DeleteFunc(slices.Concat(scheme.EnforcedBy, scheme.AcceptedBy), func(id string) bool { return d.guarding[id] })
		if len(idle) > 0 {
			d.info.Warn(fmt.Sprintf("the security scheme %q names %s, which no route of the document uses", name, strings.Join(idle, ", ")))
		}
	}
}
