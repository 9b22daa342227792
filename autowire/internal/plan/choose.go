package plan

import (
	"reflect"
	"slices"

	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/autowire/internal/load"
	"github.com/wireloom/wireloom/internal/wiring"
)

// A choice is what a type resolves to: nothing, one service, or several candidates.
type choice struct {
	found []*definition.Definition
	why   string
	bound *load.Binding
	err   error // of an unmatched binding
}

// choose finds the service for t. It never gives the consumer itself for an
// interface.
func (p *planner) choose(t reflect.Type, consumer *definition.Definition) choice {
	if mock := p.Mocks[t]; mock != nil && !p.unmocked {
		return choice{found: []*definition.Definition{mock}, why: "a mock"}
	}
	bound, err := p.BindingFor(t)
	switch {
	case bound != nil && bound.Service == nil:
		return choice{bound: bound, err: err}
	case bound != nil && !bound.Service.Is(consumer):
		return choice{found: []*definition.Definition{bound.Service}, why: "bound at " + bound.Pos.String(), bound: bound}
	}
	c := choice{bound: bound, why: "the only service of this type"}
	c.found = definition.Best(p.OfType(t), func(d *definition.Definition) bool { return d.ByType() && !d.Is(consumer) })
	if len(c.found) == 1 && len(p.OfType(t)) > 1 {
		c.why = "it overrides the other definitions of this type"
	}
	if t.Kind() != reflect.Interface {
		if len(c.found) == 0 {
			c.found = p.Providers(t) // itself: a cycle
		}
		return c
	}
	if len(c.found) > 0 {
		c.why = "its constructor returns this interface"
		if c.found[0].Rank > wiring.RankFallback {
			return c
		}
		c.why = "the default"
	}
	if !definition.BindsByImplementation(t) {
		return c
	}
	others := slices.DeleteFunc(slices.Clone(p.Implementers(t)), func(d *definition.Definition) bool { return d.Is(consumer) })
	others = definition.Without(others, func(d *definition.Definition) bool { return d.Rank == wiring.RankFallback })
	if len(others) > 0 {
		c.found, c.why = others, "the only service that implements it"
	} else if len(c.found) == 0 && !p.unmocked {
		c.found, c.why = p.mocksFor(t), "a mock"
	}
	return c
}
