// Package gotype answers the questions about a reflect.Type that several of
// our packages ask.
package gotype

import (
	"reflect"
	"slices"
	"strings"
)

// Signature returns the type of t's method i, without the receiver. Unlike
// t.Method, it makes no new type, which takes microseconds: use it to pass over
// the methods of many services.
func Signature(t reflect.Type, i int) reflect.Type {
	if t.Kind() == reflect.Interface {
		return t.Method(i).Type
	}
	return reflect.Zero(t).Method(i).Type()
}

// Indirect returns T for *T, and any other type as it is.
func Indirect(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		return t.Elem()
	}
	return t
}

// IsCollection reports whether t is a slice, an array or a map.
func IsCollection(t reflect.Type) bool {
	return t.Kind() == reflect.Slice || t.Kind() == reflect.Array || t.Kind() == reflect.Map
}

// Module is what the import paths of our packages start with.
const Module = "github.com/wireloom/wireloom/"

// IsOurs reports whether t is the type of this name in one of our public
// packages, such as "resolver", or an instance of it. That is how a stage knows
// a type of its face, which it cannot import.
func IsOurs(t reflect.Type, pkg, name string) bool {
	path, ok := strings.CutPrefix(t.PkgPath(), Module)
	if !ok || path != pkg {
		return false
	}
	declared, _, _ := strings.Cut(t.Name(), "[")
	return declared == name
}

// Bare strips pointers and resolver.Optional, which say only whether a value
// of a request is there.
func Bare(t reflect.Type) reflect.Type {
	for {
		switch {
		case t.Kind() == reflect.Pointer && t.Name() == "":
			t = t.Elem()
		case IsOurs(t, "resolver", "Optional"):
			t = t.Field(0).Type
		default:
			return t
		}
	}
}

// Held is Bare, and strips collections too. Of a collection that holds itself,
// it returns that type.
func Held(t reflect.Type) reflect.Type {
	var seen []reflect.Type
	for t = Bare(t); IsCollection(t) && !slices.Contains(seen, t); t = Bare(t.Elem()) {
		seen = append(seen, t)
	}
	return t
}

// Blank returns a value of t that no constructor has touched, for the questions
// that must be asked without building anything.
func Blank(t reflect.Type) any {
	if t.Kind() == reflect.Pointer {
		return reflect.New(t.Elem()).Convert(t).Interface()
	}
	return reflect.Zero(t).Interface()
}

// PointerTwin returns *T for T, and T for *T.
func PointerTwin(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		return t.Elem()
	}
	return reflect.PointerTo(t)
}

// ShortName returns the name of a type, a function or a service without the
// folders of its package.
func ShortName(name string) string {
	path, _, _ := strings.Cut(name, "[") // type arguments have slashes of their own
	return name[strings.LastIndexByte(path, '/')+1:]
}
