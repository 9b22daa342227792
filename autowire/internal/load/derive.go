package load

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

// A derivation is a definition that waits for another: the owner of its
// factory method, its parent, or the one that it adjusts.
type derivation struct {
	id                     string // of its table; empty for the Factory option
	factory, parent, wraps string
	settings               wiring.Settings
	from                   layer
	pos                    problem.Pos
}

// ownTable returns the place of the table, if that is the application's.
func (next derivation) ownTable() problem.Pos {
	if next.id == "" || next.from.bundle.Name != "" {
		return problem.Pos{}
	}
	return next.pos
}

// derive makes the pending definitions, each once what it waits for is there.
func (l *loader) derive() {
	slices.SortStableFunc(l.pending, func(a, b derivation) int {
		return cmp.Or(cmp.Compare(a.from.rank(), b.from.rank()), cmp.Compare(a.id, b.id), cmp.Compare(a.factory, b.factory), a.pos.Compare(b.pos))
	})
	for l.addFields(); len(l.pending) > 0; l.addFields() {
		// A parent is copied, so the tables that adjust it come first.
		unsettled := map[*definition.Definition]bool{}
		for _, next := range l.pending {
			if d := l.LookUp(next.id); d != nil && next.factory == "" {
				unsettled[d] = true
			}
		}
		var waiting []derivation
		for _, next := range l.pending {
			if l.isReady(next, unsettled) {
				l.Problems.Merge(l.apply(next))
			} else {
				waiting = append(waiting, next)
			}
		}
		if len(waiting) < len(l.pending) {
			l.pending = waiting
			continue
		}
		l.pending = nil
		for _, next := range waiting {
			if unsettled[l.LookUp(next.parent)] {
				l.Problems.Add(next.pos, "service %q: its parent %q cannot be set up before it", next.id, next.parent)
			} else {
				l.Problems.Merge(l.apply(next))
			}
		}
	}
}

func (l *loader) isReady(next derivation, unsettled map[*definition.Definition]bool) bool {
	parent := l.LookUp(next.parent)
	switch owner, _, _ := definition.SplitMethod(next.factory); {
	case next.parent != "" && (parent == nil || unsettled[parent]):
		return false
	case next.factory != "":
		return l.LookUp(owner) != nil
	}
	return parent != nil || l.LookUp(next.id) != nil
}

func (l *loader) apply(next derivation) error {
	prefix := ""
	if next.id != "" {
		prefix = "service " + strconv.Quote(next.id) + ": "
	}
	var d, parent *definition.Definition
	var err error
	if next.parent != "" {
		if parent, err = l.Find(next.parent); err != nil {
			return problem.Place(next.pos, prefix+"parent: ", err)
		}
		shared := parent.Settings
		shared.Names, shared.Fields = nil, nil
		next.settings = wiring.Overlay(shared, next.settings)
	}
	switch {
	case next.factory != "":
		d, err = l.fromFactory(next)
	case parent != nil && parent.Signature != nil && len(l.Matches(next.id)) == 0:
		// A child with an id of its own is a second service from the same constructor.
		d = parent.Child(next.pos)
	default:
		d, err = l.Find(next.id)
		if err == nil {
			return problem.Place(next.pos, prefix, l.adjust(d, next))
		}
		if p, ok := errors.AsType[*problem.Problem](err); ok && len(l.Matches(next.id)) == 0 {
			p.With("a table adjusts a service that is there before passes run, or defines one with factory or parent")
		}
	}
	if err != nil {
		return problem.Place(next.pos, prefix, err)
	}
	if next.id != "" {
		next.settings.Names = []string{next.id}
	}
	d.Settings, d.Checked, d.Table = next.settings, true, next.ownTable()
	return l.define(d)
}

func (l *loader) fromFactory(next derivation) (*definition.Definition, error) {
	id, method, ok := definition.SplitMethod(next.factory)
	if !ok {
		return nil, fmt.Errorf("the factory %q must have the form \"service:Method\"\nfor a second service from one constructor, use parent", next.factory)
	}
	owner, err := l.Service(id)
	if err != nil {
		return nil, problem.Place(problem.Pos{}, "factory: ", err)
	}
	d, err := definition.FromMethod(owner, method, next.pos)
	if err != nil {
		return nil, err
	}
	d.OwnerID, d.Rank, d.Bundle = id, next.from.rank(), next.from.bundle.Name
	if next.id != "" {
		// A table adds a service beside the discovered ones, and must not
		// quietly take the consumers of its type from them.
		d.Rank = min(d.Rank, wiring.RankDiscovered)
	}
	return d, nil
}

// adjust applies a table to an existing definition. Settings that the
// application made in Go win over a file's.
func (l *loader) adjust(d *definition.Definition, next derivation) error {
	if other, ok := l.adjusted[d]; ok && other.from.rank() == next.from.rank() {
		return fmt.Errorf("the table %q (%s) is for the same service, and neither would override the other\ngive both the same id", other.id, other.pos)
	}
	l.adjusted[d] = next
	if next.wraps != "" {
		if err := l.MakeDecorator(d, next.wraps); err != nil {
			return err
		}
	}
	if d.Rank == wiring.RankExplicit {
		l.Configure(d, wiring.Overlay(next.settings, d.Settings))
	} else {
		l.Configure(d, wiring.Overlay(d.Settings, next.settings))
	}
	d.Checked, d.Table = true, next.ownTable()
	return nil
}
