package load

import (
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
	"github.com/wireloom/wireloom/internal/wiring"
)

// A Binding comes from Bind, with types, or from a file, with a name and a target.
type Binding struct {
	wiring.Binding
	Service      *definition.Definition // nil when the binding is wrong
	name, target string
	rank         wiring.Rank
	table        *tomlfile.Node // of the file, or of its when@ part
}

type bindings struct {
	declared []*Binding
	byType   map[reflect.Type]*Binding
	// unmatched bindings name a type that no definition mentions, which Get
	// or an action may yet ask for.
	unmatched []*Binding
}

func (l *loader) settleBindings() {
	l.bindings.byType = map[reflect.Type]*Binding{}
	for _, b := range l.bindings.declared {
		if b.name != "" {
			t, err := l.TypeNamed(b.name)
			if err != nil && l.mayBeAskedFor(b.name) {
				l.bindings.unmatched = append(l.bindings.unmatched, b)
				_, err = l.Service(b.target)
			}
			l.Problems.MergeAt(b.Pos, "bind "+strconv.Quote(b.name)+": ", err)
			if t == nil {
				continue
			}
			b.Interface = t
		}
		l.bindings.put(b, &l.Problems)
	}
	for t, b := range l.bindings.byType {
		err := l.aim(b)
		if l.Mocks[t] == nil {
			l.Problems.Merge(err)
		}
	}
}

// put keeps the binding of the highest rank. Files are read in order, so among
// them the last wins; two different calls of Bind have no order.
func (bs *bindings) put(b *Binding, problems *problem.List) {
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
func (r *Result) aim(bound *Binding) error {
	prefix := "bind " + strconv.Quote(bound.Interface.String()) + ": "
	var d *definition.Definition
	if bound.name != "" {
		var err error
		if d, err = r.Service(bound.target); err != nil {
			return problem.Place(bound.Pos, prefix, err)
		}
		if pointer := reflect.PointerTo(bound.Interface); d.Type == pointer {
			bound.Interface = pointer
		}
	} else if t := bound.Implementation; !t.AssignableTo(bound.Interface) {
		return problem.New(bound.Pos, "%s%s", prefix, definition.Mismatch(t, bound.Interface))
	} else if found := r.Providers(t); len(found) > 1 {
		return problem.New(bound.Pos, "%s%d services have the type %s", prefix, len(found), t).
			With(r.List(found)...).With("bind by id instead, under [bind] in " + r.ServicesFile())
	} else if len(found) == 1 {
		d = found[0]
	} else if d = r.Mocks[t]; d == nil {
		return problem.New(bound.Pos, "%sno service has the type %s", prefix, t).
			With(r.NearTypes(t)...).With("register a constructor that returns it")
	}
	if !d.Type.AssignableTo(bound.Interface) {
		return problem.New(bound.Pos, "%s%s", prefix, definition.Mismatch(d.Type, bound.Interface))
	}
	bound.Service = d
	return nil
}

// BindingFor returns the binding of t, or nil. An unmatched binding is checked
// here, when its type is first asked for.
func (r *Result) BindingFor(t reflect.Type) (*Binding, error) {
	if bound := r.bindings.byType[t]; bound != nil {
		return bound, nil
	}
	for _, bound := range slices.Backward(r.bindings.unmatched) {
		if definition.IsNamed(t, bound.name) {
			bound.Interface = t
			err := r.aim(bound)
			return bound, err
		}
	}
	return nil, nil
}

// mayBeAskedFor reports whether an unknown type name is more likely a type
// that only Get or an action uses than a slip of the hand.
func (r *Result) mayBeAskedFor(name string) bool {
	qualifier, _ := definition.SplitID(strings.TrimPrefix(name, "*"))
	names := r.TypeNames()
	if len(problem.Near(name, names)) > 0 || slices.ContainsFunc(r.MentionedTypes(), func(t reflect.Type) bool { return definition.IsNamed(t, name) }) {
		return false
	}
	// The kernel reports the bindings that stay unmatched to the end of its boot.
	return r.App.Hosted || qualifier == "" ||
		slices.ContainsFunc(names, func(known string) bool { return strings.HasPrefix(known, definition.PackageName(qualifier)+".") })
}

// UnmatchedBindings reports the bindings for a type that nothing has asked for.
func (r *Result) UnmatchedBindings() problem.List {
	var problems problem.List
	for _, b := range r.bindings.unmatched {
		asked := func(other *Binding) bool { return other.name == b.name && other.Interface != nil }
		if !slices.ContainsFunc(r.bindings.unmatched, asked) {
			problems.Add(b.Pos, "bind %q: no constructor or action takes a type of this name", b.name).With("correct or remove the binding")
		}
	}
	return problems
}

// LostToBinding reports whether a binding has chosen another service where d
// would have fitted.
func (r *Result) LostToBinding(d *definition.Definition) bool {
	for _, b := range slices.Concat(slices.Collect(maps.Values(r.bindings.byType)), r.bindings.unmatched) {
		if b.Service != nil && b.Service != d && d.Type.AssignableTo(b.Interface) {
			return true
		}
	}
	return false
}
