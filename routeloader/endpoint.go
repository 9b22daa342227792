package routeloader

import (
	"fmt"
	"net/http"
	"reflect"
	"runtime/debug"
	"slices"
	"strings"
	"sync/atomic"
	"unicode"
	"unicode/utf8"

	"github.com/gorilla/mux"

	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/middleware"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/request"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader/internal/pattern"
)

type conditionFunc = func(*http.Request) bool

// endpoint is what serves a route.
type endpoint struct {
	direct  func(http.ResponseWriter, *http.Request, []string) // nil if anything can see the request
	handler http.Handler                                       // the action inside the route's middleware
	test    func(*http.Request) (bool, error)                  // the condition

	action          *resolver.Action
	forForwards     resolver.Route // the route, to a forward from outside its action
	middleware      []resolver.Service
	condition       resolver.Service
	conditionMethod string
	muxRoute        atomic.Pointer[mux.Route]
}

// check finds the route's services, and builds none.
func (rt *Router) check(e *entry, problems *problem.List) {
	r := &e.route
	if r.Controller != "" {
		pos := r.At("controller")
		var err error
		e.action, err = rt.resolver.Action(resolver.Route{
			Name: r.Name, Controller: r.Controller, File: pos.File, Line: pos.Line,
			Methods: r.Methods, Placeholders: e.names, Defaults: r.Defaults, Arguments: r.Arguments, Resolvers: r.Resolvers,
		})
		problems.Merge(err)
	}
	for _, id := range r.Middleware {
		service, err := rt.services.ByID(strings.TrimPrefix(id, "@"), r.String())
		if err == nil {
			err = middleware.Check(id, service.Type)
		}
		problems.MergeAt(r.MiddlewareAt(id), r.Label()+"middleware: ", err)
		e.middleware = append(e.middleware, service)
	}
	if r.Condition != "" {
		problems.MergeAt(r.At("condition"), r.Label()+"condition: ", rt.checkCondition(e))
	}
}

func splitCondition(condition string) (service, method string) {
	service, method, _ = strings.Cut(condition, ":")
	method = strings.TrimPrefix(method, ":")
	if method == "" || strings.TrimLeftFunc(method, pattern.IsNameRune) != "" {
		return service, ""
	}
	first, size := utf8.DecodeRuneInString(method)
	return strings.TrimPrefix(service, "@"), string(unicode.ToUpper(first)) + method[size:]
}

func (rt *Router) checkCondition(e *entry) (err error) {
	var id string
	id, e.conditionMethod = splitCondition(e.route.Condition)
	if e.condition, err = rt.services.ByID(id, e.route.String()); err != nil {
		return err
	}
	t := e.condition.Type
	method, ok := t.MethodByName(e.conditionMethod)
	if !ok {
		var names []string
		for m := range t.Methods() {
			names = append(names, m.Name)
		}
		return problem.New(problem.Pos{}, "%s has no method %q", id, e.conditionMethod).With(problem.DidYouMean(e.conditionMethod, names))
	}
	if signature := gotype.Signature(t, method.Index); signature != reflect.TypeFor[conditionFunc]() {
		return problem.New(problem.Pos{}, "%s is a %s", e.route.Condition, signature).With("make it a func(*http.Request) bool")
	}
	return nil
}

// construct builds the route's shared middleware and condition.
func (rt *Router) construct(e *entry, problems *problem.List) {
	r := &e.route
	if rt.services == nil && (r.Handler == nil || len(r.Middleware) > 0 || r.Condition != "") {
		problems.Add(r.Pos(), "%sit names services, and the router has none", r.Label()).With("set Config.Services")
		return
	}
	e.forForwards = resolver.Route{Name: r.Name, File: r.File, Line: r.Line, Placeholders: e.names, Defaults: r.Defaults}
	if e.action == nil {
		e.handler = tidy{r.Handler}
	} else {
		if e.handler = e.action; len(e.middleware) == 0 {
			e.direct = e.action.Direct(func(r *http.Request) *http.Request { return rt.routed(e, r) })
		} else {
			e.handler = tidy{e.action}
		}
	}
	for i, service := range slices.Backward(e.middleware) {
		next, err := e.handler, error(nil)
		if !service.Shared {
			e.handler = middleware.PerRequest(service.ID, service.Get, rt.resolver.Error)(next)
		} else if e.handler, err = middleware.Build(service.ID, service.Get, nil, next); err != nil {
			problems.MergeAt(r.MiddlewareAt(r.Middleware[i]), r.Label()+"middleware: ", err)
			e.handler = next
		}
		e.handler = tidy{e.handler}
	}
	if r.Condition != "" {
		problems.MergeAt(r.At("condition"), r.Label()+"condition: ", e.constructCondition(rt.services))
	}
}

func (e *entry) constructCondition(services resolver.Services) error {
	get := func(r *http.Request) (conditionFunc, error) {
		value, err := e.condition.Get(r)
		if err != nil {
			return nil, err
		}
		return reflect.ValueOf(value).MethodByName(e.conditionMethod).Interface().(conditionFunc), nil
	}
	if e.condition.Shared {
		condition, err := get(nil)
		if err != nil {
			return err
		}
		get = func(*http.Request) (conditionFunc, error) { return condition, nil }
	}
	scopes, _ := services.(request.Scopes)
	e.test = func(r *http.Request) (ok bool, err error) {
		// No middleware is around a condition to recover for it.
		defer func() {
			if cause := recover(); cause != nil {
				err = fmt.Errorf("the condition %s panicked: %v\n%s", e.route.Condition, cause, debug.Stack())
			}
		}()
		if scopes != nil {
			// What is built from this request must not serve the route that wins.
			var end func()
			r, end = scopes.OwnScope(r)
			defer end()
		}
		defer request.RemoveUploads(r, r.MultipartForm)
		condition, err := get(r)
		return err == nil && condition(r), err
	}
	return nil
}

// annotate gives a request, which must be a copy, its pattern and path values.
func (e *entry) annotate(r *http.Request, values []string) {
	r.Pattern = e.template
	for i, name := range e.names {
		r.SetPathValue(name, values[i])
	}
}
