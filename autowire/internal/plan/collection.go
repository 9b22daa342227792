package plan

import (
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/wireloom/wireloom/autowire/internal/argument"
	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/autowire/internal/parameter"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

// MemberType returns the type of the services in a collection, which may hold
// them lazily.
func MemberType(t reflect.Type) reflect.Type {
	if argument.IsLazy(t.Elem()) {
		return t.Elem().Out(0)
	}
	return t.Elem()
}

// MayHold reports whether a service of type member can stand in the collection t.
func MayHold(t, member reflect.Type) bool {
	return member.AssignableTo(t.Elem()) || member.AssignableTo(MemberType(t))
}

// collection gathers the services of a slice's or a map's element type. Only a
// collection of an interface may be empty.
func (w *wirer) collection(t reflect.Type) (argument.Argument, bool) {
	if !argument.IsCollection(t) || parameter.IsScalar(t) {
		return nil, false
	}
	elem := MemberType(t)
	if elem.Kind() == reflect.Interface && elem.NumMethod() == 0 {
		return nil, false
	}
	var services []*definition.Definition
	why := "it has this type"
	if definition.BindsByImplementation(elem) {
		services, why = slices.Clone(w.Implementers(elem)), "it implements "+elem.String()
	} else {
		services = w.InForce(w.OfType(elem), (*definition.Definition).ByType)
	}
	if elem != t.Elem() {
		services = append(services, w.InForce(w.OfType(t.Elem()), (*definition.Definition).ByType)...)
	}
	services = slices.DeleteFunc(services, func(d *definition.Definition) bool { return d.Rank == wiring.RankFallback })
	if mock := w.Mocks[elem]; mock != nil && !w.unmocked {
		services = append(services, mock)
	}
	if len(services) == 0 && elem.Kind() != reflect.Interface {
		return nil, false
	}
	return w.gather(t, services, "", why), true
}

// TaggedValue gathers the services with a tag.
func (w *wirer) TaggedValue(tag string, t reflect.Type, pos problem.Pos) argument.Argument {
	if !argument.IsCollection(t) {
		w.node.fail(problem.New(pos, "%s needs %s, but a tag's services fill a slice or a map with string keys", w.node.Def.Label, w.need))
		return nil
	}
	services := w.Tagged(tag)
	for _, d := range services {
		if elem := MemberType(t); !MayHold(t, d.Type) && !d.Is(w.node.Def) {
			w.node.fail(problem.New(d.Pos(), "%s has the tag %q, but %s", d.Name(), tag, definition.Mismatch(d.Type, elem)).
				With(w.node.Def.Label + " collects that tag (" + pos.String() + ")"))
			return nil
		}
	}
	return w.gather(t, services, tag, "it has the tag "+strconv.Quote(tag))
}

// group gathers a dig value group, which is a tag that counts for one type.
func (w *wirer) group(tag string, t reflect.Type) argument.Argument {
	tag, _, _ = strings.Cut(tag, ",")
	if !argument.IsCollection(t) {
		w.node.fail(problem.New(w.node.Def.Pos(), "%s needs %s, but the group %q fills a slice or a map with string keys", w.node.Def.Label, w.need, tag))
		return nil
	}
	services := slices.DeleteFunc(w.Tagged(tag), func(d *definition.Definition) bool {
		if d.Flatten {
			return !d.Type.Elem().AssignableTo(t.Elem())
		}
		return !MayHold(t, d.Type)
	})
	return w.gather(t, services, tag, "it is in the group "+strconv.Quote(tag))
}

func (w *wirer) gather(t reflect.Type, services []*definition.Definition, tag, why string) argument.Argument {
	elem, members := MemberType(t), definition.MembersOf(services, tag)
	if w.unit != nil {
		if w.Mocks[t] != nil {
			return w.substitute(nil, t)
		}
		members = w.membersAtHand(members, elem)
	}
	var items []argument.Argument
	var keys []string
	spliced := map[int]bool{}
	taken := map[*definition.Definition]bool{}
	byKey := map[string]*definition.Definition{}
	for _, m := range members {
		d := w.standIn(m.Def, elem)
		if m.Def.Is(w.node.Def) || taken[d] && (t.Kind() == reflect.Slice || m.Def == w.Mocks[elem]) {
			continue
		}
		if other := byKey[m.Key]; other != nil && t.Kind() == reflect.Map {
			w.node.fail(problem.New(w.node.Def.Pos(), "%s needs %s, where two services have the key %q", w.node.Def.Label, w.need, m.Key).
				With(w.List([]*definition.Definition{other, m.Def})...), "give one of them a Name, or a tag with another key")
			continue
		}
		taken[d], byKey[m.Key], keys = true, m.Def, append(keys, m.Key)
		link := func(as reflect.Type) argument.Argument { return w.link(w.nodeFor(d, as), why) }
		switch {
		case d.Type.AssignableTo(t.Elem()):
			items = append(items, link(t.Elem()))
		case d.Flatten && t.Kind() == reflect.Map:
			w.node.fail(problem.New(w.node.Def.Pos(), "%s needs %s, but the flattened %s has no keys", w.node.Def.Label, w.need, d.Label), "take the group as a slice")
			items = append(items, nil)
		case d.Flatten:
			spliced[len(items)], items = true, append(items, link(d.Type))
		default:
			items = append(items, w.Lazily(t.Elem(), link))
		}
	}
	chosen := argument.Members{Collection: t, Tag: tag}
	var collection argument.Argument = argument.List{Type: t, Items: items, Spliced: spliced, Members: chosen}
	if t.Kind() == reflect.Map {
		collection = argument.Map{Type: t, Keys: keys, Items: items, Members: chosen}
	}
	if len(items) == 0 {
		return w.explain(collection, "empty", "no service belongs in it")
	}
	return collection
}
