package routeloader

import (
	"net/http"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/gorilla/mux"

	"github.com/wireloom/wireloom/internal/middleware"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader/internal/match"
)

// endpoint is what serves a route. New checks it, and Mount or Handler builds it.
type endpoint struct {
	*match.Route

	// Found by the check:
	action             *resolver.Action
	middlewareServices []resolver.Service
	condition          *condition

	// Built:
	direct      func(http.ResponseWriter, *http.Request, []string) // nil if anything can see the request
	chain       http.Handler                                       // the action or handler inside the route's middleware
	forForwards resolver.Route                                     // the route, to a forward from outside its action
	muxRoute    atomic.Pointer[mux.Route]
}

func newEndpoints(table *match.Table) []endpoint {
	endpoints := make([]endpoint, len(table.Routes))
	for i, route := range table.Routes {
		endpoints[i].Route = route
	}
	return endpoints
}

func (rt *Router) endpoint(route *match.Route) *endpoint { return &rt.endpoints[route.Index] }

// checkEndpoints finds the routes' services, and builds none.
func (rt *Router) checkEndpoints() (problems problem.List) {
	if rt.services == nil {
		return nil
	}
	for i := range rt.endpoints {
		e := &rt.endpoints[i]
		rt.findAction(e, &problems)
		rt.findMiddleware(e, &problems)
		rt.findCondition(e, &problems)
	}
	return problems
}

// buildEndpoints builds the routes' shared middleware and conditions.
func (rt *Router) buildEndpoints() (problems problem.List) {
	for i := range rt.endpoints {
		e := &rt.endpoints[i]
		if rt.services == nil && (e.Handler == nil || len(e.Middleware) > 0 || e.Condition != "") {
			problems.Add(e.Pos(), "%sit names services, and the router has none", e.Label()).With("set Config.Services")
			continue
		}
		e.forForwards = resolver.Route{Name: e.Name, File: e.File, Line: e.Line, Placeholders: e.Placeholders, Defaults: e.Defaults}
		rt.buildAction(e)
		rt.buildMiddleware(e, &problems)
		rt.buildCondition(e, &problems)
	}
	return problems
}

func (rt *Router) findAction(e *endpoint, problems *problem.List) {
	controller, pos := e.Controller, e.At("controller")
	if e.Mount != "" {
		controller, pos = strings.TrimPrefix(e.Mount, "@"), e.At("mount")
		service, err := rt.services.ByID(controller, e.String())
		if err == nil {
			err = middleware.CheckHandler(controller, service.Type)
		}
		if err != nil {
			problems.MergeAt(pos, e.Label()+"mount: ", err)
			return
		}
	}
	if controller == "" {
		return
	}
	action, err := rt.resolver.Action(resolver.Route{
		Name: e.Name, Controller: controller, File: pos.File, Line: pos.Line,
		Methods: e.Methods, Placeholders: e.Placeholders, Defaults: e.Defaults, Arguments: e.Arguments, Resolvers: e.Resolvers,
	})
	problems.Merge(err)
	e.action = action
}

func (rt *Router) buildAction(e *endpoint) {
	switch {
	case e.action == nil:
		e.chain = removeUploads{e.Handler}
	case e.Mount != "":
		e.chain = cutPrefix{removeUploads{e.action}}
	case len(e.Middleware) > 0:
		e.chain = removeUploads{e.action}
	default:
		e.chain = e.action
		e.direct = e.action.Direct(func(r *http.Request) *http.Request { return rt.asRouted(e.Route, r) })
	}
}

func (rt *Router) findMiddleware(e *endpoint, problems *problem.List) {
	for _, id := range e.Middleware {
		service, err := rt.services.ByID(strings.TrimPrefix(id, "@"), e.String())
		if err == nil {
			err = middleware.Check(id, service.Type)
		}
		problems.MergeAt(e.MiddlewareAt(id), e.Label()+"middleware: ", err)
		e.middlewareServices = append(e.middlewareServices, service)
	}
}

func (rt *Router) buildMiddleware(e *endpoint, problems *problem.List) {
	for i, service := range slices.Backward(e.middlewareServices) {
		wrapped, err := rt.wrap(service, e.chain)
		if err != nil {
			problems.MergeAt(e.MiddlewareAt(e.Middleware[i]), e.Label()+"middleware: ", err)
			continue
		}
		e.chain = removeUploads{wrapped}
	}
}

func (rt *Router) wrap(service resolver.Service, next http.Handler) (http.Handler, error) {
	if service.Shared {
		return middleware.Build(service.ID, service.Get, nil, next)
	}
	return middleware.PerRequest(service.ID, service.Get, rt.resolver.Error)(next), nil
}
