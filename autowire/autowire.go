package autowire

import (
	"context"
	"net/http"
	"reflect"
	"strings"

	"github.com/wireloom/wireloom/internal/registry"
	"github.com/wireloom/wireloom/internal/scalar"
)

// require is autowire for a value that must be there.
func (w *wirer) require(t reflect.Type) argument {
	arg, missing := w.autowire(t)
	if missing != nil {
		w.reportMissing(missing)
	}
	return arg
}

// autowire finds the value for a parameter that is not configured. If nothing
// provides it, it returns the type that is missing and reports nothing.
func (w *wirer) autowire(t reflect.Type) (arg argument, missing reflect.Type) {
	if w.mocks[t] == nil || w.real {
		if arg := w.builtin(t); arg != nil {
			return arg, nil
		}
	}
	c := w.choose(t, w.node.def)
	// A type of the application's own, registered by hand, is asked for on
	// purpose; a bare string or int says nothing, so there the name decides.
	if isParameterType(t) && (len(c.found) == 0 || c.found[0].discovered || isStandard(t) || t.Name() == "") {
		if p := w.parameterFor(); p != nil {
			return w.parameter(p, t), nil
		}
	}
	switch {
	case len(c.found) == 1:
		as := t
		if c.bound != nil && c.bound.def != c.found[0] {
			as = c.found[0].typ // the bound service is decorated, not also the one it wraps
		}
		return w.link(w.nodeFor(c.found[0], as), c.why), nil
	case len(c.found) > 1:
		w.reportAmbiguous(t, c.found)
		return nil, nil
	case c.bound != nil && c.bound.def == nil:
		w.node.failWith(c.err)
		return nil, nil
	}
	return w.compose(t)
}

func (w *wirer) builtin(t reflect.Type) argument {
	switch t {
	case reflect.TypeFor[context.Context]():
		w.note("context", "the container's, or the request's for a per-request service")
		return func(f *frame) (reflect.Value, error) { return reflect.ValueOf(f.context()), nil }
	case reflect.TypeFor[*http.Request]():
		w.node.usesRequest = true
		w.note("request", "the current one")
		return (*frame).currentRequest
	case reflect.TypeFor[*Container]():
		w.node.reentrant = true
		w.note("container", "the one that builds the service")
		return func(f *frame) (reflect.Value, error) { return reflect.ValueOf(&Container{f.core, f.later()}), nil }
	}
	return nil
}

// compose builds a value of a type that no service has from its parts.
func (w *wirer) compose(t reflect.Type) (arg argument, missing reflect.Type) {
	switch {
	case isOptional(t):
		inner, missing := w.autowire(unwrap(t))
		if missing != nil {
			w.note("empty", "nothing provides it")
		}
		return optionalOf(t, inner), nil
	case isLazy(t):
		arg = w.lazily(t, func(inner reflect.Type) (arg argument) {
			arg, missing = w.autowire(inner)
			return arg
		})
		return arg, missing
	case isIn(t):
		return w.inStruct(t, new(configured)), nil
	}
	if arg, ok := w.collection(t); ok {
		return arg, nil
	}
	if p := w.parameterFor(); p != nil && t.Kind() != reflect.Interface {
		if v := p.value.Value; v == nil || reflect.TypeOf(v).AssignableTo(t) || t.Kind() == reflect.Slice || t.Kind() == reflect.Map {
			return w.parameter(p, t), nil
		}
	}
	if w.app.Supply != nil && !w.real {
		if d, err := fromConstructor(w.app.Supply(t), new(details)); err == nil {
			d.kind, d.rank = registry.Fallback, rankFallback
			w.add(d)
			w.intern(nodeKey{def: d}).reentrant = true // it builds other services when it is called
			return w.link(w.nodeFor(d, t), "supplied by the kernel"), nil
		}
	}
	return nil, t
}

// parameterFor returns the parameter with the name of the need, or nil.
func (w *wirer) parameterFor() *parameter {
	if w.need.name == "" {
		return nil
	}
	if p := w.parameters.get(w.node.def.pkg + "." + w.need.name); p != nil {
		return p
	}
	return w.parameters.get(w.need.name)
}

func (w *wirer) parameter(p *parameter, t reflect.Type) argument {
	why := "the parameter " + quote(p.name())
	if p.value.Pos.File != "" {
		why += " (" + p.value.Pos.String() + ")"
	}
	w.note(show(p.value), why)
	return w.convert(p.value, t, site{}.within(p))
}

// isParameterType reports whether values of t come from parameters by name.
func isParameterType(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Slice, reflect.Map, reflect.Pointer:
		if scalar.For(t.Elem()) != nil {
			return true
		}
	}
	return scalar.For(t) != nil
}

func isOptional(t reflect.Type) bool {
	return t.Kind() == reflect.Struct && t.PkgPath() == reflect.TypeFor[Container]().PkgPath() && strings.HasPrefix(t.Name(), "Optional[")
}

func isLazy(t reflect.Type) bool {
	return t.Kind() == reflect.Func && t.NumIn() == 0 && t.NumOut() == 2 && t.Out(1) == errorType
}

// unwrap returns the T of an Optional[T] or a func() (T, error), or nil.
func unwrap(t reflect.Type) reflect.Type {
	switch {
	case isOptional(t):
		return t.Field(0).Type
	case isLazy(t):
		return t.Out(0)
	}
	return nil
}

// optionalOf wraps inner, which is nil when there is no value.
func optionalOf(t reflect.Type, inner argument) argument {
	if inner == nil {
		return constant(reflect.Zero(t))
	}
	return structOf(reflect.Zero(t), []argument{inner, constant(reflect.ValueOf(true))})
}

// lazily returns a function of type t that yields, on each call, the argument
// that plan makes for its result.
func (w *wirer) lazily(t reflect.Type, plan func(reflect.Type) argument) argument {
	was := w.lazy
	w.lazy, w.node.reentrant = true, true
	inner := plan(t.Out(0))
	if w.lazy = was; inner == nil {
		return nil
	}
	return func(f *frame) (reflect.Value, error) {
		c, n, by := f.core, f.node, f.later()
		return reflect.MakeFunc(t, func([]reflect.Value) []reflect.Value {
			var v reflect.Value
			err := c.usable(by)
			if err == nil {
				v, err = inner(&frame{core: c, node: n, caller: by})
			}
			return resultPair(t.Out(0), v, err)
		}), nil
	}
}

// resultPair returns the results of a func() (T, error).
func resultPair(t reflect.Type, v reflect.Value, err error) []reflect.Value {
	if err != nil {
		return []reflect.Value{reflect.Zero(t), reflect.ValueOf(err)}
	}
	return []reflect.Value{v, reflect.Zero(errorType)}
}
