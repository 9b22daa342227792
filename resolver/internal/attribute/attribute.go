// Package attribute reads the values that a route has by name: its
// placeholders, its defaults, and the attributes of a request. A name and a Go
// type come in; a [Reader] of that value goes out. Start with attribute.go.
package attribute

import (
	"context"
	"fmt"
	"maps"
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/resolver/internal/nullable"
	"github.com/wireloom/wireloom/resolver/internal/protocol"
)

type contextKey string

// With returns a copy of r that carries an attribute.
func With(r *http.Request, name string, value any) *http.Request {
	return r.WithContext(context.WithValue(r.Context(), contextKey(fold(name)), value))
}

// Get returns what [With] set, or nil.
func Get(r *http.Request, name string) any { return r.Context().Value(contextKey(fold(name))) }

// SameName reports whether two names differ only in case and underscores.
func SameName(a, b string) bool { return fold(a) == fold(b) }

func fold(name string) string { return strings.ToLower(strings.ReplaceAll(name, "_", "")) }

// Names is what one action can read by name, as far as the boot knows.
type Names struct {
	Placeholders []string
	Defaults     map[string]any
	// Passed are the attributes that a forward passes.
	Passed []string
	// Action is the reader of the values, for messages.
	Action fmt.Stringer
	// Fail reports a name with two meanings, or a default of the wrong type.
	Fail func(format string, args ...any) *problem.Problem
}

// Find returns the index of name among candidates, or else of the one that
// differs only in case and underscores, or -1.
func (n *Names) Find(name string, candidates []string) int {
	if name == "" {
		return -1
	}
	if i := slices.Index(candidates, name); i >= 0 {
		return i
	}
	found := -1
	for i, candidate := range candidates {
		if !SameName(candidate, name) {
			continue
		}
		if found >= 0 {
			n.Fail("%q could mean %q or %q", name, candidates[found], candidate).With("rename one of them")
		}
		found = i
	}
	return found
}

// IsPassed reports whether a forward passes an attribute of this name.
func (n *Names) IsPassed(name string) bool { return n.Find(name, n.Passed) >= 0 }

// Default returns the route's default for a name.
func (n *Names) Default(name string) (any, bool) {
	names := slices.Sorted(maps.Keys(n.Defaults))
	if i := n.Find(name, names); i >= 0 {
		return n.Defaults[names[i]], true
	}
	return nil, false
}

// Placeholder returns a reader of the i-th placeholder into t, a scalar.
func (n *Names) Placeholder(i int, t reflect.Type) *Reader {
	name := n.Placeholders[i]
	return &Reader{name: name, placeholder: i, scalar: nullable.ScalarOf(t), fallback: n.fallback(name, t)}
}

// Attribute returns a reader of a request's attribute into t.
func (n *Names) Attribute(name string, t reflect.Type) *Reader {
	return &Reader{name: name, key: contextKey(fold(name)), fallback: n.fallback(name, t)}
}

// fallback returns the default that stands in for an absent value, or nil.
func (n *Names) fallback(name string, t reflect.Type) any {
	value, _ := n.Default(name)
	emptyIsAValue := t.Kind() == reflect.String && !slices.Contains(n.Placeholders, name)
	if value == nil || value == "" && !emptyIsAValue {
		return nil
	}
	if err := convert(reflect.New(t).Elem(), value); err != nil {
		n.Fail("the default %q %v", name, err).With(fmt.Sprintf("%s reads it as %s", n.Action, t))
	}
	return value
}

// Reader reads one placeholder or attribute, or else the default of its name.
type Reader struct {
	name     string
	fallback any

	key any // of an attribute, boxed once

	placeholder int
	scalar      *nullable.Scalar // nil for an attribute
}

// Read stores the value in dst, or finds none and leaves dst alone.
// placeholders holds the request's text for each of [Names.Placeholders].
func (rd *Reader) Read(r *http.Request, placeholders []string, dst reflect.Value) (found bool, err error) {
	if rd.scalar != nil {
		if text := placeholders[rd.placeholder]; text != "" {
			return true, rd.storePlaceholder(dst, text)
		}
	} else if value := r.Context().Value(rd.key); !nullable.IsNil(value) {
		return true, rd.storeAttribute(dst, value)
	}
	if rd.fallback == nil {
		return false, nil
	}
	return true, convert(dst, clone(rd.fallback))
}

func (rd *Reader) storePlaceholder(dst reflect.Value, text string) error {
	err := rd.scalar.CheckUTF8(text)
	if err == nil {
		err = rd.scalar.Set(dst, text)
	}
	if err != nil {
		return protocol.Errorf(http.StatusNotFound, "%s %w", rd.name, err)
	}
	return nil
}

func (rd *Reader) storeAttribute(dst reflect.Value, value any) error {
	if err := convert(dst, value); err != nil {
		return fmt.Errorf("the attribute %q %w", rd.name, err)
	}
	return nil
}
