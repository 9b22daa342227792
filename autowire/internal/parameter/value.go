package parameter

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/scalar"
	"github.com/wireloom/wireloom/internal/tomlfile"
)

// NodeOf turns a configured Go value into the tree that a file would give.
func NodeOf(value any, pos problem.Pos) *tomlfile.Node {
	switch v := value.(type) {
	case *tomlfile.Node:
		return v
	case []any, []string, map[string]any, map[string]string:
		return TreeOf(reflect.ValueOf(v), pos)
	}
	return &tomlfile.Node{Pos: pos, Value: value}
}

// TreeOf returns the node for a slice or a map with string keys.
func TreeOf(v reflect.Value, pos problem.Pos) *tomlfile.Node {
	n := &tomlfile.Node{Pos: pos}
	if v.Kind() == reflect.Slice {
		n.Items = make([]*tomlfile.Node, v.Len())
		for i := range n.Items {
			n.Items[i] = NodeOf(v.Index(i).Interface(), pos)
		}
		return n
	}
	n.Fields = map[string]*tomlfile.Node{}
	for key, item := range v.Seq2() {
		n.Fields[key.String()] = NodeOf(item.Interface(), pos)
	}
	n.Keys = slices.Sorted(maps.Keys(n.Fields))
	return n
}

// Show spells a value as it was written, so that no secret of the environment
// is in it. Of a Go value that is no scalar it gives the type.
func Show(n *tomlfile.Node) string {
	var parts []string
	for _, item := range n.Items {
		parts = append(parts, Show(item))
	}
	for _, key := range n.Keys {
		parts = append(parts, key+" = "+Show(n.Fields[key]))
	}
	switch v := reflect.ValueOf(n.Value); {
	case n.Items != nil:
		return "[" + strings.Join(parts, ", ") + "]"
	case n.Fields != nil:
		return "{" + strings.Join(parts, ", ") + "}"
	case !v.IsValid() || slices.Contains([]reflect.Kind{reflect.Pointer, reflect.Func, reflect.Chan}, v.Kind()) && v.IsNil():
		return "not set"
	case v.Kind() == reflect.String:
		return strconv.Quote(v.String())
	case v.Kind() == reflect.Pointer && IsScalar(v.Type()) && !gotype.HasMethod(v.Type(), "String"):
		return Show(&tomlfile.Node{Value: v.Elem().Interface()})
	case IsScalar(v.Type()):
		return fmt.Sprint(n.Value)
	default:
		return "a " + v.Type().String()
	}
}

// IsScalar reports whether t is a scalar, or a slice, map or pointer of
// scalars: the types whose values come from parameters by name.
func IsScalar(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Slice, reflect.Map, reflect.Pointer:
		if scalar.For(t.Elem()) != nil {
			return true
		}
	}
	return scalar.For(t) != nil
}

// literal is our own autowire.Literal.
type literal string

// IsLiteral reports whether t is text in which @ and % mean nothing.
func IsLiteral(t reflect.Type) bool {
	return t == reflect.TypeFor[literal]() || gotype.IsOurs(t, "autowire", "Literal")
}
