package lint

import (
	"context"
	"fmt"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/autowire/internal/argument"
	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
)

// A method is one that the application has declared on a type, or on the
// pointer to it.
type method struct {
	signature reflect.Type // without the receiver
	pos       problem.Pos  // zero for an interface's
	onPointer bool         // the type itself lacks it
}

var inModuleCache = regexp.MustCompile(`@v\d+\.\d+\.\d+[^/]*/`)

// methodsOf leaves out what the application cannot change: the methods of the
// standard library and of other modules.
func methodsOf(t reflect.Type) map[string]method {
	whole := t
	if t.Kind() != reflect.Pointer && t.Kind() != reflect.Interface {
		whole = reflect.PointerTo(t)
	}
	methods := map[string]method{}
	for m := range whole.Methods() {
		declarer := gotype.Indirect(t)
		if path := gotype.Promotion(whole, m.Name); len(path) > 0 {
			declarer = gotype.Indirect(path[len(path)-1].Type)
		}
		pos := problem.Method(reflect.PointerTo(declarer), m.Name)
		if m.IsExported() && !argument.IsStandard(declarer) && !inModuleCache.MatchString(pos.File) {
			methods[m.Name] = method{gotype.Signature(whole, m.Index), pos, !gotype.HasMethod(t, m.Name)}
		}
	}
	return methods
}

// ownMethods is methodsOf, less those that a service borrows.
func ownMethods(d *definition.Definition) map[string]method {
	methods := methodsOf(d.Type)
	maps.DeleteFunc(methods, func(name string, _ method) bool { return d.Borrows(name) })
	return methods
}

// essence returns the parameters and results of a function, less contexts,
// errors and stars: what stays the same when a signature is half remembered.
func essence(signature reflect.Type) (params, results []reflect.Type) {
	for t := range signature.Ins() {
		if t != reflect.TypeFor[context.Context]() {
			params = append(params, gotype.Indirect(t))
		}
	}
	for t := range signature.Outs() {
		if t != reflect.TypeFor[error]() {
			results = append(results, gotype.Indirect(t))
		}
	}
	return params, results
}

func resembles(have, want reflect.Type) bool {
	haveParams, haveResults := essence(have)
	wantParams, wantResults := essence(want)
	return slices.Equal(haveParams, wantParams) && slices.Equal(haveResults, wantResults)
}

// declaration spells a method as an interface would.
func declaration(name string, signature reflect.Type) string {
	return name + strings.TrimPrefix(signature.String(), "func")
}

func pointerAdvice(t reflect.Type) string {
	return fmt.Sprintf("return a *%s, or declare the method on %[1]s", t)
}
