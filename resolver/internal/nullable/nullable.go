// Package nullable sees through the pointers and Optionals that let a value be
// absent. A type comes in; the way to store the value inside it goes out.
package nullable

import (
	"encoding"
	"encoding/json"
	"errors"
	"reflect"
	"slices"
	"time"
	"unicode/utf8"

	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/scalar"
)

// OptionalOf returns T for a resolver.Optional[T], and any other type as it is.
func OptionalOf(t reflect.Type) (inner reflect.Type, optional bool) {
	if gotype.IsOurs(t, "resolver", "Optional") {
		return t.Field(0).Type, true
	}
	return t, false
}

// Depth counts the pointers and Optionals that [gotype.Bare] strips from t.
func Depth(t reflect.Type) int {
	if gotype.Bare(t) == t {
		return 0
	}
	inner, optional := OptionalOf(t)
	if !optional {
		inner = t.Elem()
	}
	return 1 + Depth(inner)
}

// Reach goes depth levels into dst, and returns the value there. On its way it
// allocates each pointer, and marks each Optional as present.
func Reach(dst reflect.Value, depth int) reflect.Value {
	for range depth {
		if dst.Kind() == reflect.Pointer {
			dst.Set(reflect.New(dst.Type().Elem()))
			dst = dst.Elem()
		} else {
			dst.Field(1).SetBool(true)
			dst = dst.Field(0)
		}
	}
	return dst
}

// CanBeNil reports whether nil is a value of t.
func CanBeNil(t reflect.Type) bool {
	return slices.Contains([]reflect.Kind{reflect.Interface, reflect.Pointer, reflect.Slice, reflect.Map, reflect.Func}, t.Kind())
}

// IsNil reports whether v is nil, or a nil pointer or function.
func IsNil(v any) bool {
	value := reflect.ValueOf(v)
	return v == nil || (value.Kind() == reflect.Pointer || value.Kind() == reflect.Func) && value.IsNil()
}

// HoldsUnmarshaler reports whether parsing a t may give its address, or that of
// a part of it, to a method of the application, which could keep it.
func HoldsUnmarshaler(t reflect.Type) bool {
	t, _ = OptionalOf(t)
	if t.Kind() == reflect.Pointer || t.Kind() == reflect.Interface {
		return false // before PointerTo makes a new type
	}
	switch pointer := reflect.PointerTo(t); {
	case t == reflect.TypeFor[time.Time]():
	case pointer.Implements(reflect.TypeFor[encoding.TextUnmarshaler]()), pointer.Implements(reflect.TypeFor[json.Unmarshaler]()):
		return true
	case t.Kind() == reflect.Array:
		return HoldsUnmarshaler(t.Elem())
	case t.Kind() == reflect.Struct:
		for f := range t.Fields() {
			if HoldsUnmarshaler(f.Type) {
				return true
			}
		}
	}
	return false
}

// Scalar parses text into a scalar, which may be inside pointers and Optionals.
type Scalar struct {
	Kind  reflect.Kind // of the scalar itself
	depth int
	parse scalar.Parser
}

// IsScalar reports whether text can spell t.
func IsScalar(t reflect.Type) bool { return scalar.For(gotype.Bare(t)) != nil }

// ScalarOf returns nil for a type that text cannot spell.
func ScalarOf(t reflect.Type) *Scalar {
	inner := gotype.Bare(t)
	if parse := scalar.For(inner); parse != nil {
		return &Scalar{inner.Kind(), Depth(t), parse}
	}
	return nil
}

// Set stores what text spells in dst. After an error, dst is zero.
func (s *Scalar) Set(dst reflect.Value, text string) error {
	err := s.parse(Reach(dst, s.depth), text)
	if err != nil {
		dst.SetZero()
	}
	return err
}

// CheckUTF8 refuses, for a string, what a page in a legacy code page sends.
func (s *Scalar) CheckUTF8(text string) error {
	if s.Kind == reflect.String && !utf8.ValidString(text) {
		return errors.New("must be text in UTF-8")
	}
	return nil
}
