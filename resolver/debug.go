package resolver

import (
	"cmp"
	"net/http"
	"reflect"

	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/redact"
	"github.com/wireloom/wireloom/internal/request"
	"github.com/wireloom/wireloom/internal/stack"
	"github.com/wireloom/wireloom/internal/tracing"
	"github.com/wireloom/wireloom/resolver/internal/devpage"
)

// origin is what is known of where an error came from. Only [Config.Debug] reads it.
type origin struct {
	action  *Action
	call    *call         // nil unless the error ended a call of the action
	callers []stack.Frame // of Resolver.Error
}

// explain adds to a server error what [Config.Debug] shows.
func (res *Resolver) explain(p *Problem, r *http.Request, from origin) {
	notes := cmp.Or(tracing.Of(r.Context()), &tracing.Follower{})
	m := redact.New(res.config.Mask, notes.SecretNames)
	f := devpage.Failure{Err: p.Err, Request: r, Link: notes.Link, Callers: from.callers, Started: res.started}
	route, _ := r.Context().Value(request.RouteKey{}).(*Route)
	for _, a := range res.routed() {
		if route != nil && a.Route.Name == route.Name {
			f.Action = a.String() // which the request may not have reached
		}
	}
	if a := from.action; a != nil {
		route, f.Action, f.ActionPos = &a.Route, a.String(), a.pos(from.call)
	}
	if route != nil {
		f.Route, f.RoutePos, f.Placeholders = route.Name, problem.Pos{File: route.File, Line: route.Line}, map[string]string{}
		for i, name := range route.Placeholders {
			f.Placeholders[name] = r.PathValue(name)
			if from.call != nil {
				f.Placeholders[name] = from.call.Placeholders[i]
			}
		}
	}
	if c := from.call; c != nil {
		f.Arguments = from.action.rows(c, m)
		if !c.supplied { // the masker has still met the secrets of those that there are
			f.Arguments, f.NotCalled = nil, true
		}
	}
	p.report = devpage.New(f, m)
	p.Detail, p.Stack = p.report.Detail, p.report.Stack
}

// rows returns the arguments of a call as they are now.
func (a *Action) rows(c *call, m *redact.Masker) []redact.Row {
	services := func(reflect.Type) string { return "" }
	if known, ok := a.res.config.Services.(inventory); ok {
		services = func(t reflect.Type) string { return gotype.ShortName(known.InUse(t)) }
	}
	var rows []redact.Row
	for i, arg := range a.Arguments {
		rows = append(rows, m.Argument(redact.Argument{
			Position: i, Name: arg.Name, Placeholder: arg.Placeholder, Service: arg.Service, Type: arg.Type, IsInput: len(arg.Fields) > 0 && !arg.Optional,
		}, c.slots[i+1].Interface(), services)...)
	}
	return rows
}

// pos returns where the action is declared, or zero. Only the controller itself
// tells that for a function, or for a method of an interface. c may be nil.
func (a *Action) pos(c *call) problem.Pos {
	var controller any
	if a.Controller.Shared {
		controller, _ = a.Controller.Get(nil) // nil if that is what failed
	} else if c != nil {
		controller = c.slots[0].Interface()
	}
	switch v := reflect.ValueOf(controller); {
	case !v.IsValid():
		return methodPos(a.Controller.Type, a.Method, 0)
	case v.Kind() == reflect.Func && !v.IsNil() && (a.Method == "" || a.Method == "ServeHTTP"):
		_, pos := problem.Func(v)
		return pos
	default:
		return methodPos(v.Type(), a.Method, 0)
	}
}

// methodPos is problem.Method, for a method that an embedded field brings too.
func methodPos(t reflect.Type, name string, depth int) problem.Pos {
	pos := problem.Method(t, name)
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct || depth > 4 {
		return pos
	}
	for field := range t.Fields() {
		if pos.File != "" || !field.Anonymous {
			continue
		}
		if field.Type.Kind() == reflect.Struct {
			field.Type = reflect.PointerTo(field.Type)
		}
		pos = methodPos(field.Type, name, depth+1)
	}
	return pos
}
