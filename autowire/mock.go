package autowire

import (
	"maps"
	"reflect"
	"slices"

	"github.com/wireloom/wireloom/internal/problem"
)

func (l *loader) addMock(d *definition) error {
	if other := l.mocks[d.typ]; other != nil {
		return problem.New(d.pos(), "%s is mocked twice", d.typ).With("the other is at " + other.pos().String())
	}
	d.label, d.methods = "the mock of "+d.typ.String(), l.catalog.methodsOf(d.typ)
	l.mocks[d.typ] = d
	return nil
}

// mocksFor returns the mocks that can stand for t.
func (b *blueprint) mocksFor(t reflect.Type) []*definition {
	found := slices.SortedFunc(maps.Values(b.mocks), compareDefinitions)
	return slices.DeleteFunc(found, func(mock *definition) bool { return !mock.typ.AssignableTo(t) })
}

// applyMocks finds the services that mocks replace. These, and all that they
// need, stop being roots: they count only if something else needs them.
func (p *planner) applyMocks() {
	if len(p.mocks) == 0 {
		return
	}
	unmocked := newPlanner(p.blueprint)
	unmocked.real = true
	p.replaced, p.spared = map[*definition]*definition{}, map[*definition]bool{}
	for _, mock := range p.mocksFor(reflect.TypeFor[any]()) {
		found := slices.Concat(unmocked.choose(mock.typ, nil).found, p.inForce(p.types[mock.typ], live))
		for _, d := range found {
			// A mock of the very type is the closer stand-in.
			if p.replaced[d] == nil || d.typ == mock.typ {
				p.replaced[d] = mock
			}
			unmocked.nodeFor(d, mock.typ)
		}
		for _, decorator := range p.decorators[mock.typ] {
			p.spared[decorator] = true
		}
	}
	unmocked.wireNew()
	for _, n := range unmocked.order {
		p.spared[n.def] = true
	}
}

// standIn returns the mock that takes d's place as a value of type t, or d.
func (p *planner) standIn(d *definition, t reflect.Type) *definition {
	if mock := p.replaced[d]; mock != nil && mock.typ.AssignableTo(t) {
		return mock
	}
	return d
}

// byID returns the service with an id, or else a mock that supplies it.
func (p *planner) byID(id string) (*definition, error) {
	d, err := p.service(id)
	if err != nil {
		mocks := slices.DeleteFunc(p.mocksFor(reflect.TypeFor[any]()), func(mock *definition) bool { return !mock.answers(id) })
		if len(mocks) == 1 {
			return mocks[0], nil
		}
	}
	return d, err
}

func (p *planner) unusedMocks() problem.List {
	var problems problem.List
	for _, mock := range p.mocks {
		if p.nodes[nodeKey{def: mock}] != nil {
			continue
		}
		fix := "remove it, or Get the service that should use it"
		if mock.typ.Kind() != reflect.Interface {
			fix += "\nto stand in for an interface, name it: testkit.Mock[TheInterface](...)"
		}
		problems.Add(mock.pos(), "nothing used the mock of %s", mock.typ).With(fix)
	}
	return problems
}
