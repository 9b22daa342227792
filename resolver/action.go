package resolver

import (
	"fmt"
	"io"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/wireloom/wireloom/resolver/internal/attribute"

	"github.com/wireloom/wireloom/resolver/internal/nullable"

	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
)

// Action is an analysed controller method, and the [http.Handler] that calls
// it. Its fields describe it, and must not be changed.
type Action struct {
	Route      Route
	Controller Service
	// Method is "ServeHTTP" for a handler, and empty for a function.
	Method    string
	Arguments []Argument
	// Result is the type of the result before the error, or nil.
	Result reflect.Type

	res   *Resolver
	given []string // the attributes that a forward passes
	// pinned are the indexes of the arguments that the route pins.
	pinned []int
	// bodyType is what a forward's target reads from the body without a pin.
	bodyType reflect.Type
	slots    []reflect.Type // the controller, then the parameters
	steps    []step         // in the order that they run
	// invoke calls the method with one value for each slot.
	invoke       func(c *call) []reflect.Value
	plain        func(http.ResponseWriter, *http.Request) (served bool) // see shortcut
	returnsError bool
	plainJSON    bool
	takesWriter  bool
	takesErrors  bool
	seesRequest  bool
	calls        sync.Pool
}

// String returns "service:Method".
func (a *Action) String() string {
	return strings.TrimSuffix(shortID(a.Controller.ID)+":"+a.Method, ":")
}

func shortID(id string) string {
	name, _, _ := strings.Cut(id, "[") // type arguments have slashes of their own
	return id[strings.LastIndexByte(name, '/')+1:]
}

// Action analyses a route's controller, and reports all of its problems in one
// error. It runs no constructor.
func (res *Resolver) Action(route Route) (*Action, error) {
	a, err := res.analyse(route, nil, false)
	if err == nil {
		res.mu.Lock()
		defer res.mu.Unlock()
		res.actions = append(res.actions, a)
	}
	return a, err
}

// analysis is the work on one action.
type analysis struct {
	*Action
	pos      problem.Pos
	prefix   string // of every message
	neededBy string
	problems problem.List
	names    *attribute.Names
	variadic bool
	forward  bool       // the action is the target of one
	body     *parameter // the argument that reads the body
}

func (res *Resolver) analyse(route Route, given []string, forward bool) (*Action, error) {
	an := &analysis{Action: &Action{Route: route, res: res, given: given}, forward: forward, pos: problem.Pos{File: route.File, Line: route.Line}}
	an.names = &attribute.Names{Placeholders: route.Placeholders, Defaults: route.Defaults, Passed: given, Action: an.Action, Fail: an.fail}
	an.neededBy = fmt.Sprintf("controller %q", route.Controller)
	if route.Name != "" {
		an.neededBy = fmt.Sprintf("route %q", route.Name)
		an.prefix = an.neededBy + ": "
	}
	if route.File != "" {
		an.neededBy += " (" + an.pos.String() + ")"
	}
	if signature := an.controller(); signature != nil {
		an.results(signature)
		if an.name(signature) {
			an.plan()
		}
	}
	if err := an.problems.Err(); err != nil {
		return nil, err
	}
	an.shortcut()
	return an.Action, nil
}

func (an *analysis) fail(format string, args ...any) *problem.Problem {
	return an.problems.Add(an.pos, "%s%s", an.prefix, fmt.Sprintf(format, args...))
}

// declared returns a line that says where the method is, or "".
func (an *analysis) declared() string {
	if pos := problem.Method(an.Controller.Type, an.Method); pos.File != "" {
		return an.Method + " is declared at " + pos.String()
	}
	return ""
}

// controller finds the service and its method. It returns the method's type
// without the receiver, or nil after a problem.
func (an *analysis) controller() reflect.Type {
	id, method, named := an.Route.Controller, "", false
	if i := strings.LastIndexByte(id, ':'); i >= 0 {
		id, method, named = strings.TrimSuffix(id[:i], ":"), id[i+1:], true
	}
	if id == "" || named && method == "" {
		an.fail(`the controller %q is not of the form "service:Method"`, an.Route.Controller).With(`write it as in "blog.PostController:Show"`)
		return nil
	}
	var err error
	if an.Controller, err = an.res.config.Services.ByID(id, an.neededBy); err != nil {
		an.problems.MergeAt(an.pos, an.prefix, err)
		return nil
	}
	t := an.Controller.Type
	an.slots = []reflect.Type{t}
	switch {
	case named:
		first, size := utf8.DecodeRuneInString(method)
		return an.method(string(unicode.ToUpper(first)) + method[size:])
	case t.Implements(reflect.TypeFor[http.Handler]()):
		an.Method = "ServeHTTP"
		an.invoke = func(c *call) []reflect.Value {
			c.in[0].Interface().(http.Handler).ServeHTTP(c.W, c.in[2].Interface().(*http.Request))
			return nil
		}
		return reflect.TypeFor[http.HandlerFunc]()
	case t.Kind() == reflect.Func:
		apply := applier(t)
		an.invoke = func(c *call) []reflect.Value { return apply(c.in[0], c.in[1:]) }
		return t
	}
	an.fail("%s is not an http.Handler, so the controller must name a method, as in \"%s:Method\"", shortID(an.Controller.ID), id).
		With(listing("its methods are", methodNames(t)))
	return nil
}

func (an *analysis) method(name string) reflect.Type {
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
		an.invoke = func(c *call) []reflect.Value { return apply(c.in[0].Method(m.Index), c.in[1:]) }
	} else {
		an.invoke = func(c *call) []reflect.Value { return apply(m.Func, c.in) }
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

// listing returns "intro a, b, c", or "" for no items.
func listing(intro string, items []string) string {
	if len(items) == 0 {
		return ""
	}
	return intro + " " + strings.Join(items, ", ")
}

func (an *analysis) results(signature reflect.Type) {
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

// name lists the arguments, with the names that the route or the catalog gives.
func (an *analysis) name(signature reflect.Type) bool {
	an.variadic = signature.IsVariadic()
	var all, own, scalars []int
	for i := range signature.NumIn() {
		t, optional := nullable.OptionalOf(signature.In(i))
		an.slots = append(an.slots, signature.In(i))
		an.Arguments = append(an.Arguments, Argument{Type: t, Optional: optional, Route: &an.Route})
		all = append(all, i)
		if requestBinder(t) == nil {
			own = append(own, i)
		}
		if nullable.IsScalar(t) || an.variadic && i == signature.NumIn()-1 {
			scalars = append(scalars, i)
		}
	}
	assign := func(places []int, names []string) bool {
		if len(names) != len(places) {
			return false
		}
		for i, place := range places {
			if names[i] != "_" {
				an.Arguments[place].Name = names[i]
			}
		}
		return true
	}
	if an.Controller.Params != nil && an.Method != "" {
		assign(all, an.Controller.Params(an.Method))
	}
	names := an.Route.Arguments
	if len(names) == 0 || assign(all, names) || assign(own, names) || assign(scalars, names) {
		return true
	}
	an.fail("arguments has %s, but %s has %s, with %s among them", problem.Count(len(names), "name"), an,
		problem.Count(len(all), "parameter"), problem.Count(len(scalars), "scalar")).
		With(an.declared(), "name every parameter, or only the scalars, in their order")
	return false
}
