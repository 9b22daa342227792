package build

import (
	"cmp"
	"context"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/autowire/internal/plan"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

// resolve returns the instance of a planned node that is not broken.
func (b *builder) resolve(n *plan.Node, by caller) (reflect.Value, error) {
	if n.Shared() {
		shared := b.cellOf(n)
		if !shared.done.Load() {
			if err := b.buildSingletons([]*plan.Node{n}, by); err != nil {
				return reflect.Value{}, err
			}
		}
		return shared.value, shared.err
	}
	if n.Reentrant && by.goroutine == 0 {
		by.goroutine = goroutineID()
	}
	switch {
	case n.Scoped && by.scope == nil && !n.IsQuery():
		return reflect.Value{}, outsideRequest(n)
	case n.Lifetime == wiring.PerRequest:
		return b.once(by.scope.cellOf(n), n, by, nil)
	case n.Reentrant && !n.IsQuery():
		return b.onceAtATime(n, by)
	}
	return b.construct(&frame{caller: by, builder: b, node: n})
}

// construct makes one instance and takes charge of its cleanup.
func (b *builder) construct(f *frame) (reflect.Value, error) {
	f.constructs = !f.node.IsQuery()
	v, err := f.construct()
	if f.life != nil {
		// A nil result is no failure for those who take it as optional.
		err = cmp.Or(f.life.release(err != nil && !returnedNil(err, f.node)), err)
	}
	if f.self != nil {
		f.self.building.Store(nil)
	}
	return v, err
}

func (f *frame) construct() (reflect.Value, error) {
	b, n := f.builder, f.node
	args, err := f.evaluateAll(n.Arguments)
	switch {
	case err != nil:
		return reflect.Value{}, err
	case n.IsQuery():
		return args[0], nil
	case !f.mayBuild():
		return reflect.Value{}, errClosed
	case n.Shared() && b.state.Load() == open && b.ctx.Err() != nil: // interrupted
		return reflect.Value{}, b.ctx.Err()
	}
	v, cleanup, err := f.make(args)
	if err != nil {
		return reflect.Value{}, err
	}
	var given []reflect.Value
	if definition.IsNil(v) {
		err = b.failure(n, n.Def.Pos(), n.Def.Label+" returned nil", nilError{n})
	} else {
		// The calls' services are built first, so that they are closed later.
		given, err = f.callArguments()
		if err == nil && n.Def.CloseMethod != "" {
			_, err = n.Def.Closer(concrete(v).Type())
		}
	}
	// The instance is adopted even after a failure, so that Close cleans it up.
	owned, closedErr := f.adoptAll(v, cleanup, args)
	err = cmp.Or(err, closedErr)
	if err == nil {
		err = f.makeCalls(v, given)
	}
	for _, i := range owned {
		if err == nil {
			err = b.startLate(i)
		} else {
			i.pending.Store(false)
		}
	}
	if err != nil {
		return reflect.Value{}, err
	}
	return v, nil
}

func (f *frame) mayBuild() bool {
	state := f.builder.state.Load()
	return state == open || state == closing && f.lazily
}

// make returns what the service's source gives for the arguments.
func (f *frame) make(args []reflect.Value) (v reflect.Value, cleanup func(context.Context) error, err error) {
	d := f.node.Def
	if f.node.Shared() {
		outer := f.builder.making.Swap(f.node)
		defer f.builder.making.CompareAndSwap(f.node, outer)
	}
	switch {
	case d.Value.IsValid():
		v = d.Value
	case d.Section != nil && f.builder.plan.IsUnit(): // it may lack the values of variables
		v = args[0]
	case d.Section != nil:
		return args[0], nil, d.Section.Validate(args[0], f.builder.plan.Env)
	case d.Field != nil:
		v, err = reflect.Indirect(args[0]).FieldByIndexErr(d.Field)
		if err == nil && v.Type() != d.Type {
			v = v.Addr()
		}
	case d.Owner != nil:
		v, cleanup, err = invoke(args[0].MethodByName(d.Method), args[1:], d)
	default:
		v, cleanup, err = invoke(d.Func, args, d)
	}
	if err != nil {
		err = f.builder.failure(f.node, d.Pos(), d.Label+" failed", err)
	}
	return v, cleanup, err
}

// nilError is the cause when a constructor has returned nil.
type nilError struct{ node *plan.Node }

func (nilError) Error() string {
	return "a service cannot be nil: return an error instead, or let its users take an autowire.Optional"
}

// returnedNil reports whether err says no more than that n, or what it
// decorates or is a field of, is nil.
func returnedNil(err error, n *plan.Node) bool {
	if p, ok := err.(*problem.Problem); ok { //nolint:errorlint // an error that wraps it is a failure of its own
		for cause, ok := p.Err.(nilError); ok && n != nil; n = n.Leader() { //nolint:errorlint // as above
			if cause.node == n {
				return true
			}
		}
	}
	return false
}

func (f *frame) callArguments() ([]reflect.Value, error) {
	var all []reflect.Value
	for _, c := range f.node.Calls {
		values, err := f.evaluateAll(c.Arguments)
		if err != nil {
			return nil, err
		}
		all = append(all, values...)
	}
	return all, nil
}

func (f *frame) makeCalls(v reflect.Value, given []reflect.Value) error {
	for _, c := range f.node.Calls {
		args := given[:len(c.Arguments)]
		given = given[len(args):]
		out, err := callSafely(v.MethodByName(c.Method), args)
		if last := len(out) - 1; last >= 0 && out[last].Type() == reflect.TypeFor[error]() {
			err, _ = out[last].Interface().(error)
		}
		if d := f.node.Def; err != nil {
			return f.builder.failure(f.node, d.Pos(), d.Short+"."+c.Method+" failed", err)
		}
	}
	return nil
}

// invoke calls a constructor. As with wire, the cleanup of one that fails is not run.
func invoke(fn reflect.Value, args []reflect.Value, d *definition.Definition) (v reflect.Value, cleanup func(context.Context) error, err error) {
	out, err := callSafely(fn, args)
	if err == nil && d.Results.Err {
		err, _ = out[len(out)-1].Interface().(error)
		out = out[:len(out)-1]
	}
	if err != nil {
		return reflect.Value{}, nil, err
	}
	if last := out[len(out)-1]; d.Results.Cleanup && !last.IsNil() {
		cleanup = cleanupOf(last)
	}
	return d.Pack(out), cleanup, nil
}

// cleanupOf calls a function that may take a context and may return an error.
func cleanupOf(fn reflect.Value) func(context.Context) error {
	return func(ctx context.Context) (err error) {
		var args []reflect.Value
		if fn.Type().NumIn() == 1 {
			bounded, cancel := withCloseDeadline(ctx)
			defer cancel()
			args = append(args, reflect.ValueOf(bounded))
		}
		if results := fn.Call(args); len(results) == 1 {
			err, _ = results[0].Interface().(error)
		}
		return err
	}
}

func callSafely(fn reflect.Value, args []reflect.Value) (out []reflect.Value, err error) {
	defer func() {
		if v := recover(); v != nil {
			err = problem.Panicked(v)
		}
	}()
	if fn.Type().IsVariadic() {
		return fn.CallSlice(args), nil
	}
	return fn.Call(args), nil
}

// failure reports an error of the application's code, with who needed the service.
func (b *builder) failure(n *plan.Node, pos problem.Pos, what string, cause error) error {
	// A bundle that checks files of the application reports their lines, not its own.
	found := problem.Of(cause)
	if n.Def.Bundle != "" && !slices.ContainsFunc(found, func(p *problem.Problem) bool { return p.Pos.File == "" }) {
		return found.Masked(b.plan.Env.Mask).Err()
	}
	if _, ours := cause.(nilError); !ours { //nolint:errorlint // it is never wrapped
		cause = b.plan.Env.MaskError(cause)
	}
	first, rest, _ := strings.Cut(cause.Error(), "\n")
	return problem.New(pos, "%s: %s", what, first).With(rest).With(b.plan.NeededBy(n)...).Because(cause)
}
