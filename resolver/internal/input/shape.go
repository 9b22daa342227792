package input

import (
	"encoding/json"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/wireloom/wireloom/internal/scalar"
	"github.com/wireloom/wireloom/resolver/internal/nullable"
)

// shape is the plan for reading one JSON value. encoding/json cannot do this
// work: it fills untagged fields, and stops at the first wrong one.
type shape struct {
	t    reflect.Type
	kind shapeKind

	elem  *shape        // of a pointer, Optional, list or map
	parse scalar.Parser // of a scalar, or of a map's keys

	members  []member
	embedded [][]int
	// custom marks an input struct with its own UnmarshalJSON, of whose work
	// only the members are kept.
	custom bool
}

type shapeKind int

const (
	kindOpaque shapeKind = iota // left to encoding/json
	kindString                  // a scalar in quotes
	kindBare                    // a number or a bool
	kindPointer
	kindOptional
	kindList
	kindMap
	kindObject
)

type member struct {
	name     string
	index    []int
	shape    *shape
	quoted   bool // the ",string" option
	fallback *defaultTag
}

func isUnmarshaler(t reflect.Type) bool {
	return reflect.PointerTo(t).Implements(reflect.TypeFor[json.Unmarshaler]())
}

// shape plans a type. where names its field in messages.
func (c *compiler) shape(t reflect.Type, where string) *shape {
	if s, ok := c.shapes[t]; ok {
		return s
	}
	s := &shape{t: t, parse: scalar.For(t)}
	c.shapes[t] = s
	inner, optional := nullable.OptionalOf(t)
	switch kind := t.Kind(); {
	case optional:
		s.kind, s.elem = kindOptional, c.shape(inner, where)
	case kind == reflect.Pointer:
		s.kind, s.elem = kindPointer, c.shape(t.Elem(), where)
	case t == reflect.TypeFor[time.Time]():
		s.kind = kindString
	case isUnmarshaler(t), t == reflect.TypeFor[json.Number](), kind == reflect.Interface && t.NumMethod() == 0:
	case s.parse != nil:
		s.kind = scalarKind(t)
	case kind == reflect.Slice && t.Elem().Kind() == reflect.Uint8 && t.Elem().PkgPath() == "": // base64
	case kind == reflect.Slice, kind == reflect.Array:
		s.kind, s.elem = kindList, c.shape(t.Elem(), where)
	case kind == reflect.Map && scalar.For(t.Key()) != nil:
		s.kind, s.parse, s.elem = kindMap, scalar.For(t.Key()), c.shape(t.Elem(), where)
	case kind == reflect.Struct:
		l := layoutOf(t)
		c.mistakes = append(c.mistakes, l.mistakes...)
		c.addMembers(s, l)
		if len(s.members) == 0 && t.NumField() > 0 {
			c.mistakes.add("%s holds a %s, which has no json tags, so nothing in it would be filled", where, t)
		}
	default:
		c.mistakes.add("JSON cannot spell the %s in %s", t, where)
	}
	return s
}

func scalarKind(t reflect.Type) shapeKind {
	_, unmarshalsText := reflect.PointerTo(t).MethodByName("UnmarshalText")
	if unmarshalsText || t.Kind() == reflect.String || t == reflect.TypeFor[time.Duration]() {
		return kindString
	}
	return kindBare
}

// addMembers makes s an object.
func (c *compiler) addMembers(s *shape, l layout) {
	s.kind, s.embedded = kindObject, l.embedded
	for _, f := range l.jsonFields() {
		field := f.StructField
		s.members = append(s.members, member{
			name:     f.Name,
			index:    field.Index,
			shape:    c.shape(field.Type, fieldName(s.t, field)),
			quoted:   slices.Contains(strings.Split(field.Tag.Get("json"), ",")[1:], "string"),
			fallback: c.defaultTag(s.t, field),
		})
	}
}

// findMember finds a key as encoding/json does: exactly, or else ignoring case.
func (s *shape) findMember(key string) int {
	if i := slices.IndexFunc(s.members, func(m member) bool { return m.name == key }); i >= 0 {
		return i
	}
	return slices.IndexFunc(s.members, func(m member) bool { return strings.EqualFold(m.name, key) })
}

// applyDefaults gives a new object its defaults, and those of the objects in it.
func (s *shape) applyDefaults(dst reflect.Value, absent bool) {
	endless := absent && len(s.embedded) > 0 // through an embedded pointer, a type can hold itself
	allocateEmbedded(dst, s.embedded)
	for _, m := range s.members {
		if m.fallback != nil {
			m.fallback.apply(dst.FieldByIndex(m.index))
		} else if m.shape.kind == kindObject && !endless {
			m.shape.applyDefaults(dst.FieldByIndex(m.index), true)
		}
	}
}
