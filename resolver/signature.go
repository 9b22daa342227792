package resolver

import (
	"fmt"
	"io"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/resolver/internal/nullable"
)

// findController finds the service and its method. It returns the method's type
// without the receiver, or nil after a problem.
func (an *analysis) findController() reflect.Type {
	id, method, named := an.Route.Controller, "", false
	if i := strings.LastIndexByte(id, ':'); i >= 0 {
		id, method, named = strings.TrimSuffix(id[:i], ":"), id[i+1:], true
	}
	if id == "" || named && method == "" {
		an.fail(`the controller %q is not of the form "service:Method"`, an.Route.Controller).With(`write it as in "blog.PostController:Show"`)
		return nil
	}
	service, err := an.res.config.Services.ByID(id, an.neededBy)
	if err != nil {
		an.problems.MergeAt(an.pos, an.prefix, err)
		return nil
	}
	t := service.Type
	an.Controller, an.slotTypes = service, []reflect.Type{t}
	switch {
	case named:
		first, size := utf8.DecodeRuneInString(method)
		return an.findMethod(string(unicode.ToUpper(first)) + method[size:])
	case t.Implements(reflect.TypeFor[http.Handler]()):
		an.Method = "ServeHTTP"
		an.invoke = func(c *call) []reflect.Value {
			c.slots[0].Interface().(http.Handler).ServeHTTP(c.W, c.slots[2].Interface().(*http.Request))
			return nil
		}
		return reflect.TypeFor[http.HandlerFunc]()
	case t.Kind() == reflect.Func:
		apply := applier(t)
		an.invoke = func(c *call) []reflect.Value { return apply(c.slots[0], c.slots[1:]) }
		return t
	}
	an.fail("%s is not an http.Handler, so the controller must name a method, as in \"%s:Method\"", shortID(an.Controller.ID), id).
		With(listing("its methods are", methodNames(t)))
	return nil
}

func (an *analysis) findMethod(name string) reflect.Type {
	t := an.Controller.Type
	m, ok := t.MethodByName(name)
	if !ok || !m.IsExported() {
		hint := problem.DidYouMean(name, methodNames(t))
		if _, ok := reflect.PointerTo(t).MethodByName(name); ok {
			hint = fmt.Sprintf("the service is a %s and the method belongs to *%[1]s: return a pointer from the constructor", t)
		} else if hint == "" {
			hint = listing("its methods are", methodNames(t))
		}
		an.fail("%s has no method %q", shortID(an.Controller.ID), name).With(hint)
		return nil
	}
	an.Method = name
	apply := applier(m.Type)
	if t.Kind() == reflect.Interface {
		an.invoke = func(c *call) []reflect.Value { return apply(c.slots[0].Method(m.Index), c.slots[1:]) }
	} else {
		an.invoke = func(c *call) []reflect.Value { return apply(m.Func, c.slots) }
	}
	return gotype.Signature(t, m.Index)
}

func applier(signature reflect.Type) func(fn reflect.Value, in []reflect.Value) []reflect.Value {
	if signature.IsVariadic() {
		return reflect.Value.CallSlice
	}
	return reflect.Value.Call
}

func methodNames(t reflect.Type) []string {
	var names []string
	for m := range t.Methods() {
		if m.IsExported() {
			names = append(names, m.Name)
		}
	}
	return names
}

func (an *analysis) checkResults(signature reflect.Type) {
	n := signature.NumOut()
	if n > 0 && signature.Out(n-1).Implements(reflect.TypeFor[error]()) && nullable.CanBeNil(signature.Out(n-1)) {
		an.returnsError = true
		n--
	}
	if n == 0 {
		return
	}
	if n > 1 || signature.Out(0) == reflect.TypeFor[error]() {
		an.fail("%s must return nothing, an error, a value, or a value and an error", an).
			With(an.declared(), "to choose a status or headers, return a resolver.Response")
		return
	}
	an.Result, an.plainJSON = signature.Out(0), isPlainJSON(signature.Out(0))
	t := an.Result
	for gotype.IsOurs(t, "resolver", "Response") {
		body, _ := t.FieldByName("Body")
		t = body.Type
	}
	switch kind := t.Kind(); {
	case kind == reflect.Interface && !t.Implements(reflect.TypeFor[io.Reader]()),
		t.Implements(reflect.TypeFor[http.Handler]()), t == reflect.TypeFor[func(http.ResponseWriter, *http.Request)]():
		an.seesRequest = true
	case t.Implements(reflect.TypeFor[io.Reader]()), t.NumMethod() == 0 && !fitsJSON(kind):
		an.fail("%s returns %s, which cannot be written as JSON", an, t).
			With(an.declared(), "to stream a response, return resolver.File, resolver.CSV or an http.Handler")
	}
}

func fitsJSON(kind reflect.Kind) bool {
	return !slices.Contains([]reflect.Kind{reflect.Chan, reflect.Func, reflect.Complex64, reflect.Complex128, reflect.UnsafePointer}, kind)
}

func (an *analysis) listArguments(signature reflect.Type) {
	an.Arguments = slices.Grow(an.Arguments, signature.NumIn()) // params point into it
	for i := range signature.NumIn() {
		t, optional := nullable.OptionalOf(signature.In(i))
		an.Arguments = append(an.Arguments, Argument{Type: t, Optional: optional, Route: &an.Route})
		an.slotTypes = append(an.slotTypes, signature.In(i))
		variadic := signature.IsVariadic() && i == signature.NumIn()-1
		an.params = append(an.params, &parameter{Argument: &an.Arguments[i], index: i, variadic: variadic, phase: phaseValue})
	}
}

// nameArguments takes the names of the catalog, and over them those of the
// route. It fails if the route has a number of names that fits nothing.
func (an *analysis) nameArguments() (ok bool) {
	if an.Controller.Params != nil && an.Method != "" {
		if names := an.Controller.Params(an.Method); len(names) == len(an.params) {
			assignNames(an.params, names)
		}
	}
	names := an.Route.Arguments
	if len(names) == 0 {
		return true
	}
	own := filter(an.params, func(p *parameter) bool { return requestSupplier(p.Type) == nil })
	scalars := filter(an.params, func(p *parameter) bool { return p.isScalar() || p.variadic })
	for _, params := range [][]*parameter{an.params, own, scalars} {
		if len(names) == len(params) {
			assignNames(params, names)
			return true
		}
	}
	an.fail("arguments has %s, but %s has %s, with %s among them", problem.Count(len(names), "name"), an,
		problem.Count(len(an.params), "parameter"), problem.Count(len(scalars), "scalar")).
		With(an.declared(), "name every parameter, or only the scalars, in their order")
	return false
}

func assignNames(params []*parameter, names []string) {
	for i, p := range params {
		if names[i] != "_" {
			p.Name = names[i]
		}
	}
}
