package input

import (
	"encoding/json"
	"math/big"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/wireloom/wireloom/internal/scalar"
	"github.com/wireloom/wireloom/resolver/internal/nullable"
)

// shape is the plan for reading one value from one source. encoding/json cannot
// do this work: it fills untagged fields, and stops at the first wrong one.
type shape struct {
	t    reflect.Type
	kind shapeKind

	elem  *shape        // of a pointer, Optional, list or map
	parse scalar.Parser // of a scalar, or of a map's keys
	text  *textType     // outside JSON, of a scalar or a list of them

	base64         bool // a list of bytes, which encoding/json writes as a string
	exposesEntries bool // a map whose key or item must not be used for a second entry

	anyList, anyObject, anyNumber *shape // what an any may hold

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
	kindAny
	kindFile
	kindPointer
	kindOptional
	kindList
	kindMap
	kindObject
)

type member struct {
	source, name string
	header       string // the name as a key of http.Header
	index        []int
	shape        *shape
	quoted       bool // the option string
	comma        bool // one text may hold several items of a list
	fallback     *defaultTag
}

type shapeKey struct {
	t      reflect.Type
	source string
}

func isUnmarshaler(t reflect.Type) bool {
	return reflect.PointerTo(t).Implements(reflect.TypeFor[json.Unmarshaler]())
}

// shape plans a type. where names its field in messages.
func (c *compiler) shape(t reflect.Type, source, where string) *shape {
	if s, ok := c.shapes[shapeKey{t, source}]; ok {
		return s
	}
	s, isJSON := &shape{t: t, parse: scalar.For(t)}, source == "json"
	c.shapes[shapeKey{t, source}] = s
	if !isJSON {
		s.text = textTypeOf(t)
	}
	inner, optional := nullable.OptionalOf(t)
	switch kind := t.Kind(); {
	case s.text == nil && (source == "header" || source == "cookie"):
		c.mistakes.add("the %s cannot spell %s, a %s\nuse a scalar, a time, an encoding.TextUnmarshaler, or a list of them", source, where, t)
	case source == "form" && isFile(t):
		s.kind, c.in.takesFiles = kindFile, true
	case optional:
		s.kind, s.elem = kindOptional, c.shape(inner, source, where)
	case kind == reflect.Pointer:
		s.kind, s.elem = kindPointer, c.shape(t.Elem(), source, where)
	case t == reflect.TypeFor[time.Time]():
		s.kind = kindString
	case t == reflect.TypeFor[big.Int](): // its UnmarshalJSON is its UnmarshalText, less our limit
		s.kind = kindBare
	case isJSON && isUnmarshaler(t), t == reflect.TypeFor[json.Number]():
	case isJSON && kind == reflect.Interface && t.NumMethod() == 0:
		s.kind, s.anyNumber = kindAny, c.shape(reflect.TypeFor[float64](), source, where)
		s.anyList, s.anyObject = c.shape(reflect.TypeFor[[]any](), source, where), c.shape(reflect.TypeFor[map[string]any](), source, where)
	case s.parse != nil:
		s.kind = scalarKind(t)
	case kind == reflect.Slice && t.Elem() == reflect.TypeFor[byte](): // base64
	case kind == reflect.Slice, kind == reflect.Array && isJSON:
		s.kind, s.elem = kindList, c.shape(t.Elem(), source, where)
		s.base64 = kind == reflect.Slice && t.Elem().Kind() == reflect.Uint8 && s.elem.kind == kindBare
	case kind == reflect.Map && scalar.For(t.Key()) != nil:
		s.kind, s.parse, s.elem = kindMap, scalar.For(t.Key()), c.shape(t.Elem(), source, where)
		s.exposesEntries = nullable.HoldsUnmarshaler(t.Key()) || nullable.HoldsUnmarshaler(t.Elem())
	case kind == reflect.Struct:
		c.addNested(s, source, where)
	case isJSON:
		c.mistakes.add("JSON cannot spell the %s in %s", t, where)
	default:
		c.mistakes.add("the %s cannot spell the %s in %s\nuse a scalar, a time, an encoding.TextUnmarshaler, or a list, map or struct of them", source, t, where)
	}
	return s
}

// addNested plans a struct inside the input, of which only one source is read.
func (c *compiler) addNested(s *shape, source, where string) {
	l := layoutOf(s.t, source != "json")
	c.mistakes = append(c.mistakes, l.mistakes...)
	c.addMembers(s, l, source)
	if len(s.members) == 0 && s.t.NumField() > 0 {
		c.mistakes.add("%s holds a %s, which has no %s tags, so nothing in it would be filled", where, s.t, source)
	}
}

func scalarKind(t reflect.Type) shapeKind {
	_, unmarshalsText := reflect.PointerTo(t).MethodByName("UnmarshalText")
	if unmarshalsText || t.Kind() == reflect.String || t == reflect.TypeFor[time.Duration]() {
		return kindString
	}
	return kindBare
}

// addMembers makes s an object, of the fields that have one of the sources.
func (c *compiler) addMembers(s *shape, l layout, sources ...string) {
	s.kind, s.embedded = kindObject, l.embedded
	for _, f := range l.fieldsOf(sources...) {
		field := f.StructField
		options := strings.Split(field.Tag.Get(f.In), ",")[1:]
		s.members = append(s.members, member{
			source: f.In, name: f.Name, header: http.CanonicalHeaderKey(f.Name), index: field.Index,
			shape:    c.shape(field.Type, f.In, fieldName(s.t, field)),
			quoted:   slices.Contains(options, "string"),
			comma:    slices.Contains(options, "comma") || f.In == "header",
			fallback: c.defaultTag(s.t, field),
		})
	}
}

// findMember finds a key as encoding/json does: exactly, or else ignoring case.
func (s *shape) findMember(key []byte) int {
	for i := range s.members {
		if s.members[i].name == string(key) {
			return i
		}
	}
	text := string(key)
	return slices.IndexFunc(s.members, func(m member) bool { return strings.EqualFold(m.name, text) })
}

// applyDefaults gives a new object its defaults, and those of the objects in it.
// Any other shape has none.
func (s *shape) applyDefaults(dst reflect.Value, absent bool) (allocated int) {
	if s == nil {
		return 0
	}
	endless := absent && len(s.embedded) > 0 // through an embedded pointer, a type can hold itself
	allocated = allocateEmbedded(dst, s.embedded)
	for i := range s.members {
		if m := &s.members[i]; m.fallback != nil {
			allocated += m.fallback.apply(dst.FieldByIndex(m.index))
		} else if m.shape.kind == kindObject && !endless {
			allocated += m.shape.applyDefaults(dst.FieldByIndex(m.index), true)
		}
	}
	return allocated
}

func allocateEmbedded(dst reflect.Value, embedded [][]int) (allocated int) {
	for _, index := range embedded {
		if field := dst.FieldByIndex(index); field.IsNil() {
			allocated += sizeOf(nullable.Reach(field, 1).Type())
		}
	}
	return allocated
}
