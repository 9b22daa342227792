package plan

import (
	"maps"
	"net/http"
	"reflect"
	"slices"

	"github.com/wireloom/wireloom/autowire/internal/argument"
	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/internal/wiring"
)

// atHand reports whether a unit may receive d, which is so if that runs no
// constructor of the application.
func (p *planner) atHand(d *definition.Definition) bool {
	if d.Field != nil && !d.IsResultField() {
		return p.Mocks[d.Owner.Type] != nil || p.atHand(d.Owner)
	}
	return d.Kind == wiring.Mock || d.Kind == wiring.Fallback || d.Value.IsValid() || d.Section != nil
}

// substitutes returns the best that a unit can have as a t, where the application
// would give it one of services. There may be none of either.
func (p *planner) substitutes(services []*definition.Definition, t reflect.Type) []*definition.Definition {
	if mock := p.Mocks[t]; mock != nil {
		return []*definition.Definition{mock}
	}
	anyService := func(is func(*definition.Definition) bool) bool { return slices.ContainsFunc(services, is) }
	mocks, replacing := p.mocksFor(t), slices.Collect(maps.Values(p.replaced))
	for _, found := range [][]*definition.Definition{
		those(mocks, func(mock *definition.Definition) bool {
			return anyService(func(d *definition.Definition) bool { return d.Type == mock.Type })
		}),
		those(mocks, func(mock *definition.Definition) bool {
			return anyService(func(d *definition.Definition) bool { return d.Type.AssignableTo(mock.Type) })
		}),
		those(mocks, func(mock *definition.Definition) bool {
			return definition.BindsByImplementation(t) && !slices.Contains(replacing, mock)
		}),
		p.unit.generatedFor(t),
		those(services, p.atHand),
	} {
		if len(found) > 0 {
			return found
		}
	}
	if len(services) == 1 {
		t = services[0].Type // the application's own logger may be behind an interface
	}
	ours := those(p.OfType(t), func(d *definition.Definition) bool { return d.Kind == wiring.Fallback })
	if len(ours) == 0 {
		return p.supplied(t)
	}
	return ours
}

func those(from []*definition.Definition, keep func(*definition.Definition) bool) []*definition.Definition {
	return slices.DeleteFunc(slices.Clone(from), func(d *definition.Definition) bool { return !keep(d) })
}

// generatedFor returns the generated mocks that are bound to t, or else those
// that implement it.
func (u *unit) generatedFor(t reflect.Type) []*definition.Definition {
	fitting := those(u.generated, func(d *definition.Definition) bool {
		return t.Kind() == reflect.Interface && t.NumMethod() > 0 && d.Type.Implements(t)
	})
	return definition.Without(fitting, func(d *definition.Definition) bool {
		return !slices.ContainsFunc(u.Bindings, func(b wiring.Binding) bool { return b.Interface == t && b.Implementation == d.Type })
	})
}

// substitute links the one substitute for services. It returns nil if there is
// none, and then the caller notes the gap.
func (w *wirer) substitute(services []*definition.Definition, t reflect.Type) argument.Argument {
	found := w.substitutes(services, t)
	if len(found) == 0 {
		return nil
	}
	if len(found) > 1 {
		w.reportAmbiguous(t, found)
	}
	return w.link(w.nodeFor(found[0], t), "a substitute")
}

// substituteFor links the substitute for a service that is asked for by its id,
// or notes the gap.
func (w *wirer) substituteFor(d *definition.Definition, t reflect.Type) argument.Argument {
	arg := w.substitute([]*definition.Definition{d}, t)
	if arg == nil && t == reflect.TypeFor[argument.Source]() {
		w.lack(w.mockLine(d.Type), "it comes from "+d.Name())
	} else if arg == nil {
		w.lack(w.mockLine(t), "")
	}
	return arg
}

// membersAtHand returns the members of a collection that a unit can have, and
// then the other mocks of their type.
func (w *wirer) membersAtHand(members []definition.Member, t reflect.Type) []definition.Member {
	members = slices.DeleteFunc(members, func(m definition.Member) bool { return m.Def.Is(w.node.Def) || !w.atHand(w.standIn(m.Def, t)) })
	for _, d := range w.substitutes(nil, t) {
		if d.Kind == wiring.Mock && !slices.ContainsFunc(members, func(m definition.Member) bool { return w.standIn(m.Def, t) == d }) {
			members = append(members, definition.Member{Def: d, Key: d.Name()})
		}
	}
	if len(members) == 0 {
		w.lack(w.mockLine(t), "it is empty")
	}
	return members
}

// ofRequest returns a unit's request or its context. The unit is built as a
// singleton, whatever its lifetime.
func (p *planner) ofRequest(t reflect.Type) argument.Argument {
	request := p.unit.Request
	if mock := p.Mocks[reflect.TypeOf(request)]; mock != nil && !mock.Refused {
		request = mock.Value.Interface().(*http.Request)
	}
	if t.Kind() == reflect.Interface {
		return argument.Constant{Value: reflect.ValueOf(request.Context())}
	}
	return argument.Constant{Value: reflect.ValueOf(request)}
}
