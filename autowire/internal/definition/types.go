package definition

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/autowire/internal/argument"
	"github.com/wireloom/wireloom/internal/problem"
)

// mentionedTypes returns the named types in the definitions' parameters and
// results, by the last part of their names.
func (x *Index) mentionedTypes() map[string][]reflect.Type {
	if x.mentioned != nil {
		return x.mentioned
	}
	known := map[string][]reflect.Type{}
	seen := map[reflect.Type]bool{}
	var note func(t reflect.Type)
	note = func(t reflect.Type) {
		if seen[t] {
			return
		}
		seen[t] = true
		if id := IdentityOf(t); id.Package != "" {
			_, name := SplitID(id.ID)
			known[name] = append(known[name], t)
		}
		if wrapped := argument.Unwrap(t); wrapped != nil {
			note(wrapped)
		} else if t.Kind() == reflect.Slice || t.Kind() == reflect.Map {
			note(t.Elem())
		} else if argument.IsIn(t) {
			for f := range t.Fields() {
				note(f.Type)
			}
		}
	}
	for _, d := range x.all {
		note(d.Type)
		if d.Signature != nil {
			for t := range d.Signature.Ins() {
				note(t)
			}
		}
	}
	x.mentioned = known
	return known
}

// TypeNamed returns the one known type that a services file means by name.
func (x *Index) TypeNamed(name string) (reflect.Type, error) {
	_, last := SplitID(strings.TrimPrefix(name, "*"))
	found := map[string]reflect.Type{}
	var ids []string
	for _, t := range x.mentionedTypes()[last] {
		if id := IdentityOf(t).ID; IsNamed(t, name) {
			if found[id] == nil {
				ids = append(ids, id)
			}
			if found[id] == nil || t.Kind() == reflect.Pointer {
				found[id] = t
			}
		}
	}
	slices.Sort(ids)
	switch len(ids) {
	case 0:
		return nil, problem.New(problem.Pos{}, "no constructor takes or returns a type of this name").
			With(problem.DidYouMean(name, x.TypeNames()))
	case 1:
		return found[ids[0]], nil
	}
	return nil, fmt.Errorf("the name fits %d types: %s\nuse a longer one", len(ids), strings.Join(ids, ", "))
}

// TypeNames returns the names of the mentioned types, with and without their packages.
func (x *Index) TypeNames() []string {
	var names []string
	for name, types := range x.mentionedTypes() {
		for _, t := range types {
			names = append(names, name, IdentityOf(t).Short)
		}
	}
	return names
}

// MentionedTypes returns the named types in the definitions' parameters and results.
func (x *Index) MentionedTypes() []reflect.Type {
	return slices.Concat(slices.Collect(maps.Values(x.mentionedTypes()))...)
}
