package load

import (
	"errors"
	"slices"
	"strconv"

	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

// addStructs defines the services of the tables with struct = true, which those
// tables then adjust, and returns the tables that fail. A type is known once a
// definition takes it, and that may be another of these structs.
func (l *loader) addStructs(tables []derivation) (failed []derivation) {
	for len(tables) > 0 {
		// Where none is known, the first is reported.
		i := max(0, slices.IndexFunc(tables, func(next derivation) bool {
			_, err := l.TypeNamed(next.id)
			return err == nil
		}))
		if err := l.addStruct(tables[i]); err != nil {
			l.Problems.MergeAt(tables[i].pos, "service "+strconv.Quote(tables[i].id)+": struct: ", err)
			failed = append(failed, tables[i])
		}
		tables = slices.Delete(tables, i, i+1)
	}
	return failed
}

func (l *loader) addStruct(next derivation) error {
	t, err := l.TypeNamed(next.id)
	if p, ok := errors.AsType[*problem.Problem](err); ok {
		p.With("the table's id must be the type's name; for a type that only a route needs, put //wireloom:struct above it instead")
	}
	if err != nil {
		return err
	}
	if other := l.Providers(t); len(other) > 0 {
		return problem.New(problem.Pos{}, "%s is a service already, from %s (%s)", t, other[0].Label, other[0].Pos()).With("remove struct = true")
	}
	d, err := definition.FromStruct(t, next.pos)
	if err != nil {
		return err
	}
	d.Kind, d.Rank, d.Bundle = wiring.Struct, min(next.from.rank(), wiring.RankDiscovered), next.from.bundle.Name
	return l.define(d)
}
