package autowire

import (
	"cmp"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
)

// A member is one entry of a collection.
type member struct {
	def      *definition
	key      string
	priority int
}

// membersOf orders services by the priorities of a tag. A service that has the
// tag twice is a member twice. Without a tag they keep their order.
func membersOf(services []*definition, tagName string) []member {
	var members []member
	for _, d := range services {
		if tagName == "" {
			members = append(members, member{d, d.name(), d.Priority})
			continue
		}
		for _, tag := range d.Tags {
			if tag.Name == tagName {
				m := member{d, cmp.Or(tag.Attributes["key"], d.name()), d.Priority}
				if priority, err := strconv.Atoi(tag.Attributes["priority"]); err == nil {
					m.priority = priority
				}
				members = append(members, m)
			}
		}
	}
	slices.SortStableFunc(members, func(a, b member) int {
		return cmp.Or(cmp.Compare(b.priority, a.priority), cmp.Compare(a.def.id, b.def.id))
	})
	return members
}

func isCollection(t reflect.Type) bool {
	return t.Kind() == reflect.Slice || t.Kind() == reflect.Map && t.Key().Kind() == reflect.String
}

// memberType returns the type of the services in a collection, which may hold
// them lazily.
func memberType(t reflect.Type) reflect.Type {
	if isLazy(t.Elem()) {
		return t.Elem().Out(0)
	}
	return t.Elem()
}

// collection gathers the services of a slice's or a map's element type. Only a
// collection of an interface may be empty.
func (w *wirer) collection(t reflect.Type) (argument, bool) {
	if !isCollection(t) || isParameterType(t) {
		return nil, false
	}
	elem := memberType(t)
	if elem.Kind() == reflect.Interface && elem.NumMethod() == 0 {
		return nil, false
	}
	var services []*definition
	why := "it has this type"
	if bindsByImplementation(elem) {
		services, why = slices.Clone(w.implementers(elem)), "it implements "+elem.String()
	} else {
		services = w.inForce(w.types[elem], (*definition).byType)
	}
	services = slices.DeleteFunc(services, func(d *definition) bool { return d.rank == rankFallback })
	if mock := w.mocks[elem]; mock != nil && !w.real {
		services = append(services, mock)
	}
	if len(services) == 0 && elem.Kind() != reflect.Interface {
		return nil, false
	}
	return w.gather(t, membersOf(services, ""), why), true
}

// taggedWith gathers the services with a tag.
func (w *wirer) taggedWith(tag string, t reflect.Type, pos problem.Pos) argument {
	if !isCollection(t) {
		w.node.fail(problem.New(pos, "%s needs %s, but a tag's services fill a slice or a map with string keys", w.node.def.label, w.need))
		return nil
	}
	if w.early {
		return nil
	}
	services := w.tagged(tag)
	for _, d := range services {
		if elem := memberType(t); !d.typ.AssignableTo(elem) && !d.is(w.node.def) {
			w.node.fail(problem.New(d.pos(), "%s has the tag %q, but %s", d.name(), tag, mismatch(d.typ, elem)).
				With(w.node.def.label + " collects that tag (" + pos.String() + ")"))
			return nil
		}
	}
	return w.gather(t, membersOf(services, tag), "it has the tag "+quote(tag))
}

// group gathers a dig value group, which is a tag that counts for one type.
func (w *wirer) group(tag string, t reflect.Type) argument {
	tag, _, _ = strings.Cut(tag, ",")
	if t.Kind() != reflect.Slice {
		w.node.fail(problem.New(w.node.def.pos(), "%s needs %s, but the group %q fills a slice", w.node.def.label, w.need, tag))
		return nil
	}
	services := slices.DeleteFunc(w.tagged(tag), func(d *definition) bool {
		if d.flatten {
			return !d.typ.Elem().AssignableTo(t.Elem())
		}
		return !d.typ.AssignableTo(memberType(t))
	})
	return w.gather(t, membersOf(services, tag), "it is in the group "+quote(tag))
}

func (w *wirer) gather(t reflect.Type, members []member, why string) argument {
	elem := memberType(t)
	var items []argument
	var keys []string
	spliced := map[int]bool{}
	taken := map[*definition]bool{}
	byKey := map[string]*definition{}
	for _, m := range members {
		d := w.standIn(m.def, elem)
		if m.def.is(w.node.def) || taken[d] && (t.Kind() == reflect.Slice || m.def == w.mocks[elem]) {
			continue
		}
		if other := byKey[m.key]; other != nil && t.Kind() == reflect.Map {
			w.node.fail(problem.New(w.node.def.pos(), "%s needs %s, where two services have the key %q", w.node.def.label, w.need, m.key).
				With(w.list([]*definition{other, m.def})...), "give one of them a Name, or a tag with another key")
			continue
		}
		taken[d], byKey[m.key], keys = true, m.def, append(keys, m.key)
		link := func(as reflect.Type) argument { return w.link(w.nodeFor(d, as), why) }
		switch {
		case d.flatten && !d.typ.AssignableTo(elem):
			spliced[len(items)], items = true, append(items, link(d.typ))
		case isLazy(t.Elem()):
			items = append(items, w.lazily(t.Elem(), link))
		default:
			items = append(items, link(elem))
		}
	}
	if len(items) == 0 {
		w.note("empty", "no service belongs in it")
	}
	if t.Kind() == reflect.Map {
		return mapOf(t, keys, items)
	}
	return sliceOf(t, items, spliced)
}

// sliceOf makes a new slice for each consumer. A spliced item is a slice,
// whose elements are added.
func sliceOf(t reflect.Type, items []argument, spliced map[int]bool) argument {
	return func(f *frame) (reflect.Value, error) {
		slice := reflect.MakeSlice(t, 0, len(items))
		for i, item := range items {
			v, err := item(f)
			if err != nil {
				return reflect.Value{}, err
			}
			if !spliced[i] {
				slice = reflect.Append(slice, v)
				continue
			}
			for _, element := range v.Seq2() {
				slice = reflect.Append(slice, element)
			}
		}
		return slice, nil
	}
}

func mapOf(t reflect.Type, keys []string, items []argument) argument {
	return func(f *frame) (reflect.Value, error) {
		table := reflect.MakeMapWithSize(t, len(items))
		for i, item := range items {
			v, err := item(f)
			if err != nil {
				return reflect.Value{}, err
			}
			table.SetMapIndex(reflect.ValueOf(keys[i]).Convert(t.Key()), v)
		}
		return table, nil
	}
}
