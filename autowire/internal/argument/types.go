package argument

import (
	"context"
	"reflect"
	"strings"

	"go.uber.org/dig"

	"github.com/wireloom/wireloom/internal/gotype"
)

// IsOptional reports whether t is an autowire.Optional.
func IsOptional(t reflect.Type) bool {
	return t.Kind() == reflect.Struct && gotype.IsOurs(t, "autowire", "Optional")
}

// IsLazy reports whether t is a func() (T, error).
func IsLazy(t reflect.Type) bool {
	return t.Kind() == reflect.Func && t.NumIn() == 0 && t.NumOut() == 2 && t.Out(1) == reflect.TypeFor[error]()
}

// IsScopeFunc reports whether t is a func(context.Context, func(context.Context, T) error) error.
// A named type of that shape is the application's own, such as a runner of transactions.
func IsScopeFunc(t reflect.Type) bool {
	takesContext := func(t reflect.Type) bool {
		return t.Kind() == reflect.Func && t.Name() == "" && !t.IsVariadic() &&
			t.NumIn() == 2 && t.In(0) == reflect.TypeFor[context.Context]() && t.NumOut() == 1 && t.Out(0) == reflect.TypeFor[error]()
	}
	return takesContext(t) && takesContext(t.In(1))
}

// Unwrap returns the T of an Optional[T], a lazy function or a scope function, or nil.
func Unwrap(t reflect.Type) reflect.Type {
	switch {
	case IsOptional(t):
		return t.Field(0).Type
	case IsLazy(t):
		return t.Out(0)
	case IsScopeFunc(t):
		return t.In(1).In(1)
	}
	return nil
}

// IsCollection reports whether t is a slice, or a map with string keys.
func IsCollection(t reflect.Type) bool {
	return t.Kind() == reflect.Slice || t.Kind() == reflect.Map && t.Key().Kind() == reflect.String
}

// IsAny reports whether t is an interface without methods.
func IsAny(t reflect.Type) bool { return t.Kind() == reflect.Interface && t.NumMethod() == 0 }

// IsIn reports whether t is a struct that embeds dig.In.
func IsIn(t reflect.Type) bool { return embeds(t) && dig.IsIn(t) }

// IsOut reports whether t is a struct that embeds dig.Out.
func IsOut(t reflect.Type) bool { return embeds(t) && dig.IsOut(t) }

// embeds spares most types dig's search, which allocates.
func embeds(t reflect.Type) bool {
	if t.Kind() == reflect.Struct {
		for i := range t.NumField() {
			if t.Field(i).Anonymous {
				return true
			}
		}
	}
	return false
}

// standardRoots are the first elements of the standard library's import paths.
// A module's path need not hold a dot, so the lack of one proves nothing.
const standardRoots = " archive bufio bytes cmp compress container context crypto database debug embed encoding errors" +
	" expvar flag fmt go hash html image index io iter log maps math mime net os path plugin reflect regexp runtime" +
	" slices sort strconv strings structs sync syscall testing text time unicode unique weak "

// IsStandard reports whether t is predeclared, or from the standard library.
func IsStandard(t reflect.Type) bool {
	if t.PkgPath() == "" {
		return t.Name() != ""
	}
	root, _, _ := strings.Cut(t.PkgPath(), "/")
	return strings.Contains(standardRoots, " "+root+" ")
}
