package plan

import (
	"context"
	"net/http"
	"reflect"

	"github.com/wireloom/wireloom/autowire/internal/argument"
	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/autowire/internal/parameter"
	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

// require is autowire for a value that must be there.
func (w *wirer) require(t reflect.Type) argument.Argument {
	arg, missing := w.autowire(t)
	if missing != nil {
		w.reportMissing(missing)
	}
	return arg
}

// autowire finds the value for a parameter that is not configured. If nothing
// provides it, it returns the type that is missing and reports nothing.
func (w *wirer) autowire(t reflect.Type) (arg argument.Argument, missing reflect.Type) {
	if w.Mocks[t] == nil || w.unmocked {
		if arg := w.builtin(t); arg != nil {
			return arg, nil
		}
	}
	c := w.choose(t, w.node.Def)
	// A type of the application's own, registered by hand, is asked for on
	// purpose; a bare string or int says nothing, so there the name decides.
	if parameter.IsScalar(t) && (len(c.found) == 0 || c.found[0].Discovered || argument.IsStandard(t) || t.Name() == "") {
		if p := w.parameterFor(); p != nil {
			return w.parameter(p, t), nil
		}
	}
	switch {
	case len(c.found) == 1:
		as := t
		if c.bound != nil && c.bound.Service != c.found[0] {
			as = c.found[0].Type // the bound service is decorated, not also the one it wraps
		}
		return w.link(w.nodeFor(c.found[0], as), c.why), nil
	case len(c.found) > 1:
		w.reportAmbiguous(t, c.found)
		return nil, nil
	case c.bound != nil && c.bound.Service == nil:
		w.node.failWith(c.err)
		return nil, nil
	}
	return w.compose(t)
}

func (w *wirer) builtin(t reflect.Type) argument.Argument {
	switch {
	case t == reflect.TypeFor[context.Context]():
		return w.explain(argument.Context{}, "context", "the container's, or the request's for a per-request service")
	case t == reflect.TypeFor[*http.Request]():
		w.node.UsesRequest = true
		return w.explain(argument.Request{}, "request", "the current one")
	case t.Kind() == reflect.Pointer && t.Name() == "" && gotype.IsOurs(t.Elem(), "autowire", "Container"):
		w.node.Reentrant = true
		return w.explain(argument.Container{Type: t}, "container", "the one that builds the service")
	}
	return nil
}

// compose builds a value of a type that no service has from its parts.
func (w *wirer) compose(t reflect.Type) (arg argument.Argument, missing reflect.Type) {
	switch {
	case argument.IsOptional(t):
		inner, missing := w.autowire(argument.Unwrap(t))
		arg = argument.Optional{Type: t, Of: w.optional(inner)}
		if missing != nil {
			arg = w.explain(arg, "empty", "nothing provides it")
		}
		return arg, nil
	case argument.IsLazy(t), argument.IsScopeFunc(t):
		arg = w.Lazily(t, func(inner reflect.Type) (arg argument.Argument) {
			arg, missing = w.autowire(inner)
			return arg
		})
		return arg, missing
	case argument.IsIn(t):
		return w.inStruct(t, new(configured)), nil
	}
	if arg, ok := w.collection(t); ok {
		return arg, nil
	}
	if p := w.parameterFor(); p != nil && t.Kind() != reflect.Interface {
		if v := p.Value.Value; v == nil || reflect.TypeOf(v).AssignableTo(t) || t.Kind() == reflect.Slice || t.Kind() == reflect.Map {
			return w.parameter(p, t), nil
		}
	}
	if w.App.Supply != nil && !w.unmocked {
		if d, err := definition.FromConstructor(w.App.Supply(t), problem.Pos{}); err == nil {
			d.Kind, d.Rank = wiring.Fallback, wiring.RankFallback
			w.Add(d)
			return w.link(w.nodeFor(d, t), "supplied by the kernel"), nil
		}
	}
	return nil, t
}

// Lazily returns a function of type t that yields, on each call, the argument
// that plan makes for its result.
func (w *wirer) Lazily(t reflect.Type, plan func(reflect.Type) argument.Argument) argument.Argument {
	wasLazy, wasOwn := w.lazy, w.ownScope
	w.lazy, w.ownScope, w.node.Reentrant = true, wasOwn || argument.IsScopeFunc(t), true
	inner := plan(argument.Unwrap(t))
	w.lazy, w.ownScope = wasLazy, wasOwn
	if inner == nil {
		return nil
	}
	return argument.Lazy{Type: t, Of: inner}
}
