package build

import (
	"context"
	"fmt"
	"net/http"
	"reflect"
	"strings"
	"sync/atomic"

	"github.com/wireloom/wireloom/autowire/internal/argument"
	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/autowire/internal/plan"
	"github.com/wireloom/wireloom/internal/problem"
)

// caller is on whose behalf services are being built.
type caller struct {
	scope     *scope
	request   *http.Request
	goroutine uint64  // 0 until it matters
	lazily    bool    // through a lazy function, whose service is still open while its holder closes
	holder    *holder // whose lazy function or container was called, if anyone's
}

// A holder is an instance that has a way back into the container.
type holder struct {
	node *plan.Node
	// building is set while its constructor runs, to who asked for it.
	building atomic.Pointer[caller]
}

// A frame is one construction in progress.
type frame struct {
	caller
	builder *builder
	node    *plan.Node
	self    *holder         // nil until it is given a way back
	given   []reflect.Value // what dig has built, by edge

	constructs bool       // the arguments are for a constructor, not for a query or a lazy function
	life       *Lifecycle // nil until an argument needs it
}

// Evaluate implements [argument.Live].
func (f *frame) Evaluate(arg argument.Argument) (reflect.Value, error) {
	switch arg := arg.(type) {
	case argument.Service:
		return f.service(int(arg))
	case argument.Lazy:
		if argument.IsScopeFunc(arg.Type) {
			return f.scopeFunc(arg), nil
		}
		return f.lazy(arg), nil
	case argument.Sourced:
		return f.sourced(arg)
	case argument.Context:
		return reflect.ValueOf(f.context()), nil
	case argument.Request:
		return f.currentRequest()
	case argument.Container:
		return reflect.ValueOf(&Container{f.builder, f.later()}).Convert(arg.Type), nil
	case argument.Lifecycle:
		return arg.Adapt(f.lifecycle()), nil
	}
	return reflect.Value{}, fmt.Errorf("a %T cannot be evaluated", arg)
}

func (f *frame) evaluateAll(arguments []argument.Argument) ([]reflect.Value, error) {
	values := make([]reflect.Value, len(arguments))
	for i, arg := range arguments {
		var err error
		values[i], err = argument.Evaluate(arg, f)
		if err != nil {
			return nil, err
		}
	}
	return values, nil
}

// service returns no value for an optional one whose constructor returned nil.
func (f *frame) service(slot int) (reflect.Value, error) {
	if f.given != nil && !definition.IsNil(f.given[slot]) {
		return f.given[slot], nil
	}
	e := &f.node.Edges[slot]
	v, err := f.builder.resolve(e.To, f.caller)
	if e.Optional && returnedNil(err, e.To) {
		return reflect.Value{}, nil
	}
	return v, err
}

// later returns the caller for what the service asks for after receiving its arguments.
func (f *frame) later() caller {
	if f.self == nil {
		f.self = &holder{node: f.node}
		f.self.building.Store(&f.caller)
	}
	return caller{scope: f.scope, request: f.request, holder: f.self}
}

func (f *frame) context() context.Context {
	switch {
	case f.request != nil:
		return f.request.Context()
	case f.scope != nil && f.scope.Context != nil:
		return f.scope
	}
	return f.builder.ctx
}

func (f *frame) currentRequest() (reflect.Value, error) {
	if f.request == nil {
		return reflect.Value{}, outsideRequest(f.node)
	}
	return reflect.ValueOf(f.request), nil
}

func outsideRequest(n *plan.Node) error {
	return problem.New(n.Def.Pos(), "%s belongs to one request, and there is none", n.Def.Name()).
		With("ask for it in an action, or in a scope from the container's Scope")
}

func (f *frame) lazy(arg argument.Lazy) reflect.Value {
	b, n, by := f.builder, f.node, f.later()
	by.lazily = true
	return reflect.MakeFunc(arg.Type, func([]reflect.Value) []reflect.Value {
		var v reflect.Value
		err := b.usable(by)
		if err == nil {
			v, err = argument.Evaluate(arg.Of, &frame{builder: b, node: n, caller: by, self: by.holder})
		}
		return resultPair(arg.Type.Out(0), v, err)
	})
}

// scopeFunc returns a function that calls its second argument with a service of
// a new scope, and then ends that scope.
func (f *frame) scopeFunc(arg argument.Lazy) reflect.Value {
	b, n, self := f.builder, f.node, f.later().holder
	return reflect.MakeFunc(arg.Type, func(in []reflect.Value) []reflect.Value {
		ctx, _ := in[0].Interface().(context.Context)
		err := b.inScope(ctx, func(s *scope) error {
			by := caller{scope: s, lazily: true, holder: self}
			if err := b.usable(by); err != nil {
				return err
			}
			v, err := argument.Evaluate(arg.Of, &frame{builder: b, node: n, caller: by, self: self})
			if err == nil {
				err, _ = in[1].Call([]reflect.Value{reflect.ValueOf(s), v})[0].Interface().(error)
			}
			return err
		})
		return []reflect.Value{reflect.ValueOf(&err).Elem()}
	})
}

// resultPair returns the results of a func() (T, error).
func resultPair(t reflect.Type, v reflect.Value, err error) []reflect.Value {
	if err != nil {
		return []reflect.Value{reflect.Zero(t), reflect.ValueOf(err)}
	}
	return []reflect.Value{v, reflect.Zero(reflect.TypeFor[error]())}
}

// sourced asks the parameter sources for their parts of a value.
func (f *frame) sourced(arg argument.Sourced) (reflect.Value, error) {
	env := f.builder.plan.Env
	var text strings.Builder
	for i, part := range arg.Parts {
		if arg.Sources[i] == nil {
			text.WriteString(part.Text)
			continue
		}
		source, err := argument.Evaluate(arg.Sources[i], f)
		if err != nil {
			return source, err
		}
		var value string
		err = problem.Guard(func() (err error) {
			value, err = source.Interface().(argument.Source).Parameter(f.context(), part.Text)
			return err
		})
		if err != nil {
			return source, f.builder.failure(f.node, arg.Pos, part.String()+" failed", err)
		}
		if f.node.Shared() { // remembering every request's values would fill the memory
			env.Hide(value)
		}
		text.WriteString(value)
	}
	v, p := arg.Read(text.String(), env)
	if p != nil {
		return v, p
	}
	return v, nil
}
