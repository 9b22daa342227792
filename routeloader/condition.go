package routeloader

import (
	"context"
	"fmt"
	"net/http"
	"reflect"
	"runtime/debug"

	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/request"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader/internal/match"
)

type conditionFunc = func(*http.Request) bool

// condition is the method that a route's condition names.
type condition struct {
	service resolver.Service
	method  string
	shared  conditionFunc // nil unless the service is shared
}

func (rt *Router) findCondition(e *endpoint, problems *problem.List) {
	if e.Condition == "" {
		return
	}
	id, method := e.SplitCondition()
	service, err := rt.services.ByID(id, e.String())
	if err == nil {
		err = checkConditionMethod(e.Route, service.Type)
	}
	problems.MergeAt(e.At("condition"), e.Label()+"condition: ", err)
	e.condition = &condition{service: service, method: method}
}

func checkConditionMethod(route *match.Route, t reflect.Type) error {
	id, name := route.SplitCondition()
	method, ok := t.MethodByName(name)
	if !ok {
		var names []string
		for m := range t.Methods() {
			names = append(names, m.Name)
		}
		return problem.New(problem.Pos{}, "%s has no method %q", id, name).With(problem.DidYouMean(name, names))
	}
	if signature := gotype.Signature(t, method.Index); signature != reflect.TypeFor[conditionFunc]() {
		return problem.New(problem.Pos{}, "%s is a %s", route.Condition, signature).With("make it a func(*http.Request) bool")
	}
	return nil
}

func (rt *Router) buildCondition(e *endpoint, problems *problem.List) {
	if e.condition == nil || !e.condition.service.Shared {
		return
	}
	shared, err := e.condition.get(nil)
	problems.MergeAt(e.At("condition"), e.Label()+"condition: ", err)
	e.condition.shared = shared
}

func (c *condition) get(r *http.Request) (conditionFunc, error) {
	if c.shared != nil {
		return c.shared, nil
	}
	value, err := c.service.Get(r)
	if err != nil {
		return nil, err
	}
	return reflect.ValueOf(value).MethodByName(c.method).Interface().(conditionFunc), nil
}

// testCondition runs a route's condition on a copy of the request.
func (rt *Router) testCondition(route *match.Route, r *http.Request, values []string) (ok bool, err error) {
	r = r.Clone(context.WithValue(r.Context(), routerKey{}, rt))
	setPathValues(r, route, values)
	// No middleware is around a condition to recover for it.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the condition %s panicked: %v\n%s", route.Condition, cause, debug.Stack())
		}
	}()
	if scopes, has := rt.services.(request.Scopes); has {
		// What is built from this request must not serve the route that wins.
		var end func()
		r, end = scopes.OwnScope(r)
		defer end()
	}
	defer request.RemoveUploads(r, r.MultipartForm)
	holds, err := rt.endpoint(route).condition.get(r)
	return err == nil && holds(r), err
}
