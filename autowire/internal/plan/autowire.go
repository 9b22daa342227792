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
	if missing != nil && w.unit == nil {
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
	case w.unit != nil:
		if arg := w.substitute(c.found, t); arg != nil {
			return arg, nil
		}
		if len(c.found) > 0 {
			w.lackByType(t)
			return nil, t
		}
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
	case w.unit != nil && (t == reflect.TypeFor[context.Context]() || t == reflect.TypeFor[*http.Request]()):
		return w.ofRequest(t)
	case t == reflect.TypeFor[context.Context]():
		return w.explain(argument.Context{}, "context", "the container's, or the request's for a per-request service")
	case t == reflect.TypeFor[*http.Request]():
		w.node.UsesRequest = true
		return w.explain(argument.Request{}, "request", "the current one")
	case t.Kind() == reflect.Pointer && t.Name() == "" && gotype.IsOurs(t.Elem(), "autowire", "Container"):
		w.node.Reentrant = true
		return w.explain(argument.Container{Type: t}, "container", "the one that builds the service")
	}
	if adapter, ok := w.Adapters[t]; ok {
		return w.explain(argument.Lifecycle{Adapt: adapter.Adapt}, "lifecycle", "the service's own")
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
	if found := w.supplied(t); found != nil {
		return w.link(w.nodeFor(found[0], t), "supplied by the kernel"), nil
	}
	w.lackByType(t)
	return nil, t
}

// supplied defines and returns the service of type t that the kernel makes on
// demand, if it does.
func (p *planner) supplied(t reflect.Type) []*definition.Definition {
	if p.App.Supply == nil || p.unmocked {
		return nil
	}
	d, err := definition.FromConstructor(p.App.Supply(t), problem.Pos{})
	if err != nil {
		return nil
	}
	d.Kind, d.Rank = wiring.Fallback, wiring.RankFallback
	p.Add(d)
	return []*definition.Definition{d}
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
	if w.unit != nil {
		inner = orZero(inner, argument.Unwrap(t))
	}
	return argument.Lazy{Type: t, Of: inner}
}
