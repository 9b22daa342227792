package autowire

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/registry"
	"github.com/wireloom/wireloom/internal/tomlfile"
)

// A binding comes from Bind, with types, or from a file, with a name and a target.
type binding struct {
	registry.Binding
	name, target string
	rank         rank
	table        *tomlfile.Node // of the file, or of its when@ part
	def          *definition    // nil when the binding is wrong
}

type bindings struct {
	declared []*binding
	byType   map[reflect.Type]*binding
	// unmatched bindings name a type that no definition mentions, which Get
	// or an action may yet ask for.
	unmatched []*binding
	known     map[string][]reflect.Type // the types that definitions mention, by name
}

func (l *loader) settleBindings() {
	l.bindings.byType, l.bindings.known = map[reflect.Type]*binding{}, nil
	for _, b := range l.bindings.declared {
		if b.name != "" {
			t, err := l.typeNamed(b.name)
			if err != nil && l.mayBeAskedFor(b.name) {
				l.bindings.unmatched = append(l.bindings.unmatched, b)
				_, err = l.service(b.target)
			}
			if l.problems.MergeAt(b.Pos, "bind "+quote(b.name)+": ", err); t == nil {
				continue
			}
			b.Interface = t
		}
		l.bindings.put(b, &l.problems)
	}
	for t, b := range l.bindings.byType {
		if err := l.aim(b); l.mocks[t] == nil {
			l.problems.Merge(err)
		}
	}
}

// put keeps the binding of the highest rank. Files are read in order, so among
// them the last wins; two different calls of Bind have no order.
func (bs *bindings) put(b *binding, problems *problem.List) {
	other := bs.byType[b.Interface]
	if other != nil && other.rank == b.rank && b.name == "" && other.name == "" && b.Implementation != other.Implementation {
		first, second := b.Implementation.String(), other.Implementation.String()
		problems.Add(b.Pos, "%s is bound to both %s and %s", b.Interface, min(first, second), max(first, second)).
			With("the other is at "+other.Pos.String(), "keep one")
	}
	if other != nil && b.table != nil && b.table == other.table && b.target != other.target {
		problems.Add(b.Pos, "bind %q: %q is the same type, and is bound to %q", b.name, other.name, other.target).With("keep one")
	}
	if other == nil || b.rank >= other.rank {
		bs.byType[b.Interface] = b
	}
}

// aim finds the service that a binding chooses.
func (b *blueprint) aim(bound *binding) error {
	prefix := "bind " + quote(bound.Interface.String()) + ": "
	var d *definition
	if bound.name != "" {
		var err error
		if d, err = b.service(bound.target); err != nil {
			return placed(bound.Pos, prefix, err)
		}
		if pointer := reflect.PointerTo(bound.Interface); d.typ == pointer {
			bound.Interface = pointer
		}
	} else if t := bound.Implementation; !t.AssignableTo(bound.Interface) {
		return problem.New(bound.Pos, "%s%s", prefix, mismatch(t, bound.Interface))
	} else if found := best(b.types[t], (*definition).byType); len(found) > 1 {
		return problem.New(bound.Pos, "%s%d services have the type %s", prefix, len(found), t).
			With(b.list(found)...).With("bind by id instead, under [bind] in " + b.servicesFileName())
	} else if len(found) == 1 {
		d = found[0]
	} else if d = b.mocks[t]; d == nil {
		return problem.New(bound.Pos, "%sno service has the type %s", prefix, t).
			With(b.nearTypes(t)...).With("register a constructor that returns it")
	}
	if !d.typ.AssignableTo(bound.Interface) {
		return problem.New(bound.Pos, "%s%s", prefix, mismatch(d.typ, bound.Interface))
	}
	bound.def = d
	return nil
}

// bindingFor returns the binding of t, or nil. An unmatched binding is checked
// here, when its type is first asked for.
func (b *blueprint) bindingFor(t reflect.Type) (*binding, error) {
	if bound := b.bindings.byType[t]; bound != nil {
		return bound, nil
	}
	for _, bound := range slices.Backward(b.bindings.unmatched) {
		if isNamed(t, bound.name) {
			bound.Interface = t
			err := b.aim(bound)
			return bound, err
		}
	}
	return nil, nil
}

// isNamed reports whether name is that of t, or of what t points to.
func isNamed(t reflect.Type, name string) bool {
	return identityOfType(t).answers(strings.TrimPrefix(name, "*"))
}

// knownTypes returns the named types in the definitions' parameters and results.
func (b *blueprint) knownTypes() map[string][]reflect.Type {
	if b.bindings.known != nil {
		return b.bindings.known
	}
	known := map[string][]reflect.Type{}
	seen := map[reflect.Type]bool{}
	var note func(t reflect.Type)
	note = func(t reflect.Type) {
		if seen[t] {
			return
		}
		seen[t] = true
		if id := identityOfType(t); id.pkg != "" {
			_, name := splitID(id.id)
			known[name] = append(known[name], t)
		}
		if wrapped := unwrap(t); wrapped != nil {
			note(wrapped)
		} else if t.Kind() == reflect.Slice || t.Kind() == reflect.Map {
			note(t.Elem())
		} else if isIn(t) {
			for f := range t.Fields() {
				note(f.Type)
			}
		}
	}
	for _, d := range b.all {
		note(d.typ)
		if d.signature != nil {
			for t := range d.signature.Ins() {
				note(t)
			}
		}
	}
	b.bindings.known = known
	return known
}

// typeNamed returns the one known type that a services file means by name.
func (b *blueprint) typeNamed(name string) (reflect.Type, error) {
	_, last := splitID(strings.TrimPrefix(name, "*"))
	found := map[string]reflect.Type{}
	var ids []string
	for _, t := range b.knownTypes()[last] {
		if id := identityOfType(t).id; isNamed(t, name) {
			if found[id] == nil {
				ids = append(ids, id)
			}
			if found[id] == nil || t.Kind() == reflect.Pointer {
				found[id] = t
			}
		}
	}
	switch slices.Sort(ids); len(ids) {
	case 0:
		return nil, problem.New(problem.Pos{}, "no constructor takes or returns a type of this name").
			With(problem.DidYouMean(name, b.typeNames()))
	case 1:
		return found[ids[0]], nil
	}
	return nil, fmt.Errorf("the name fits %d types: %s\nuse a longer one", len(ids), join(ids))
}

func (b *blueprint) typeNames() []string {
	var names []string
	for name, types := range b.knownTypes() {
		for _, t := range types {
			names = append(names, name, identityOfType(t).short)
		}
	}
	return names
}

// mayBeAskedFor reports whether an unknown type name is more likely a type
// that only Get or an action uses than a slip of the hand.
func (b *blueprint) mayBeAskedFor(name string) bool {
	qualifier, last := splitID(strings.TrimPrefix(name, "*"))
	names := b.typeNames()
	if len(problem.Near(name, names)) > 0 || slices.ContainsFunc(b.knownTypes()[last], func(t reflect.Type) bool { return isNamed(t, name) }) {
		return false
	}
	// The kernel reports the bindings that stay unmatched to the end of its boot.
	return b.app.Hosted || qualifier == "" ||
		slices.ContainsFunc(names, func(known string) bool { return strings.HasPrefix(known, packageName(qualifier)+".") })
}

// A choice is what a type resolves to: nothing, one service, or several candidates.
type choice struct {
	found []*definition
	why   string
	bound *binding
	err   error // of an unmatched binding
}

// choose finds the service for t. It never gives the consumer itself for an
// interface.
func (p *planner) choose(t reflect.Type, consumer *definition) choice {
	if mock := p.mocks[t]; mock != nil && !p.real {
		return choice{found: []*definition{mock}, why: "a mock"}
	}
	bound, err := p.bindingFor(t)
	switch {
	case bound != nil && bound.def == nil:
		return choice{bound: bound, err: err}
	case bound != nil && !bound.def.is(consumer):
		return choice{found: []*definition{bound.def}, why: "bound at " + bound.Pos.String(), bound: bound}
	}
	c := choice{bound: bound, why: "the only service of this type"}
	c.found = best(p.types[t], func(d *definition) bool { return d.byType() && !d.is(consumer) })
	if len(c.found) == 1 && len(p.types[t]) > 1 {
		c.why = "it overrides the other definitions of this type"
	}
	if t.Kind() != reflect.Interface {
		if len(c.found) == 0 {
			c.found = best(p.types[t], (*definition).byType) // itself: a cycle
		}
		return c
	}
	if len(c.found) > 0 {
		if c.why = "its constructor returns this interface"; c.found[0].rank > rankFallback {
			return c
		}
		c.why = "the default"
	}
	if !bindsByImplementation(t) {
		return c
	}
	others := slices.DeleteFunc(slices.Clone(p.implementers(t)), func(d *definition) bool { return d.is(consumer) })
	if others = without(others, func(d *definition) bool { return d.rank == rankFallback }); len(others) > 0 {
		c.found, c.why = others, "the only service that implements it"
	} else if len(c.found) == 0 && !p.real {
		c.found, c.why = p.mocksFor(t), "a mock"
	}
	return c
}
