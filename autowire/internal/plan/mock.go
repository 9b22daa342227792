package plan

import (
	"maps"
	"reflect"
	"slices"

	"github.com/wireloom/wireloom/autowire/internal/definition"
)

// mocksFor returns the mocks that can stand for t.
func (p *planner) mocksFor(t reflect.Type) []*definition.Definition {
	found := slices.SortedFunc(maps.Values(p.Mocks), definition.Compare)
	return slices.DeleteFunc(found, func(mock *definition.Definition) bool { return !mock.Type.AssignableTo(t) })
}

// applyMocks finds the services that mocks replace. These, and all that they
// need, stop being roots: they count only if something else needs them.
func (p *planner) applyMocks() {
	if len(p.Mocks) == 0 {
		return
	}
	trial := newPlanner(p.Result)
	trial.unmocked, trial.quiet = true, true
	p.replaced, p.spared = map[*definition.Definition]*definition.Definition{}, map[*definition.Definition]bool{}
	for _, mock := range p.mocksFor(reflect.TypeFor[any]()) {
		found := slices.Concat(trial.choose(mock.Type, nil).found, p.InForce(p.OfType(mock.Type), definition.Live))
		for _, d := range found {
			// A mock of the very type is the closer stand-in.
			if p.replaced[d] == nil || d.Type == mock.Type {
				p.replaced[d] = mock
			}
			trial.nodeFor(d, mock.Type)
		}
		for _, decorator := range p.Decorators[mock.Type] {
			p.spared[decorator] = true
		}
	}
	trial.wireNew()
	for _, n := range trial.order {
		p.spared[n.Def] = true
	}
}

// standIn returns the mock that takes d's place as a value of type t, or d.
func (p *planner) standIn(d *definition.Definition, t reflect.Type) *definition.Definition {
	if p.unit != nil && !p.atHand(d) {
		if found := p.substitutes([]*definition.Definition{d}, t); len(found) == 1 {
			return found[0]
		}
	} else if mock := p.replaced[d]; mock != nil && mock.Type.AssignableTo(t) {
		return mock
	}
	return d
}

// byID returns the service with an id, or else a mock that supplies it.
func (p *planner) byID(id string) (*definition.Definition, error) {
	d, err := p.Service(id)
	if err != nil {
		mocks := slices.DeleteFunc(p.mocksFor(reflect.TypeFor[any]()), func(mock *definition.Definition) bool { return !mock.Answers(id) })
		if len(mocks) == 1 {
			return mocks[0], nil
		}
	}
	return d, err
}
