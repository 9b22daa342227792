package resolver

import (
	"errors"
	"net/http"
	"reflect"
)

type source struct{}

func sources([]Registration) []source { return nil }

func (res *Resolver) within(r *http.Request, _ *Action) *http.Request { return r }

// Action is an analysed controller method, and the handler that calls it.
type Action struct {
	Route      Route
	Controller Service
	Method     string
	Arguments  []Argument
	Result     reflect.Type
	res        *Resolver
}

// Action analyses a route's controller. It runs no constructor.
func (res *Resolver) Action(route Route) (*Action, error) {
	s, err := res.config.Services.ByID(route.Controller, route.Name)
	if err != nil {
		return nil, err
	}
	if !s.Type.Implements(reflect.TypeFor[http.Handler]()) {
		return nil, errors.New("the controller is no http.Handler")
	}
	return &Action{Route: route, Controller: s, Method: "ServeHTTP", res: res}, nil
}

func (a *Action) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	h, err := a.Controller.Get(r)
	if err != nil {
		a.res.Error(w, r, err)
		return
	}
	h.(http.Handler).ServeHTTP(w, r)
}

// Direct returns a way to call the action without path values, or nil.
func (a *Action) Direct() func(w http.ResponseWriter, r *http.Request, values []string) { return nil }
