package autowire

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
)

// caller is on whose behalf services are being built.
type caller struct {
	scope     *scope
	request   *http.Request
	goroutine uint64 // 0 until it matters
	// holder is the service whose lazy function or container was called, and
	// holderCell its instance.
	holder     *node
	holderCell *cell
}

// A frame is one construction in progress.
type frame struct {
	caller
	core  *core
	node  *node
	cell  *cell
	given []reflect.Value // what dig has built, by edge
}

func (f *frame) service(slot int) (reflect.Value, error) {
	if f.given != nil && f.given[slot].IsValid() {
		return f.given[slot], nil
	}
	return f.core.resolve(f.node.edges[slot].to, f.caller)
}

// later returns the caller for what the service asks for after receiving its arguments.
func (f *frame) later() caller {
	return caller{scope: f.scope, request: f.request, holder: f.node, holderCell: f.cell}
}

func (f *frame) context() context.Context {
	if f.request != nil {
		return f.request.Context()
	}
	return f.core.ctx
}

func (f *frame) currentRequest() (reflect.Value, error) {
	if f.request == nil {
		return reflect.Value{}, outsideRequest(f.node)
	}
	return reflect.ValueOf(f.request), nil
}

func outsideRequest(n *node) error {
	return problem.New(n.def.pos(), "%s belongs to one request, and there is none", n.def.name()).
		With("ask for it in an action, or from container.Scope(r)")
}

// resolve returns the instance of a planned node that is not broken.
func (c *core) resolve(n *node, by caller) (reflect.Value, error) {
	if n.lifetime == singleton {
		if !n.cell.done.Load() {
			if err := c.buildSingletons([]*node{n}, by); err != nil {
				return reflect.Value{}, err
			}
		}
		return n.cell.value, n.cell.err
	}
	if n.reentrant && by.goroutine == 0 {
		by.goroutine = goroutineID()
	}
	switch {
	case n.scoped && by.scope == nil && n.def.typ != nil:
		return reflect.Value{}, outsideRequest(n)
	case n.lifetime == perRequest:
		return c.once(by.scope.cellOf(n), n, by, nil)
	case n.reentrant && n.def.typ != nil:
		return c.onceAtATime(n, by)
	}
	return c.construct(&frame{caller: by, core: c, node: n})
}

// construct makes one instance and takes charge of its cleanup.
func (c *core) construct(f *frame) (reflect.Value, error) {
	n, d := f.node, f.node.def
	args, err := f.evaluate(n.arguments)
	switch {
	case err != nil:
		return reflect.Value{}, err
	case d.typ == nil: // a query
		return args[0], nil
	case c.state.Load() != open:
		return reflect.Value{}, errClosed
	}
	var v reflect.Value
	var cleanup func() error
	switch {
	case d.value.IsValid():
		v = d.value
	case d.section != nil:
		v, err = args[0], d.section.validate(args[0], c.plan.env)
		if err != nil {
			return reflect.Value{}, err
		}
	case d.field != nil:
		v = args[0].FieldByIndex(d.field)
	case d.owner != nil:
		v, cleanup, err = invoke(args[0].MethodByName(d.method), args[1:], d.results)
	default:
		v, cleanup, err = invoke(d.fn, args, d.results)
	}
	if err != nil {
		return reflect.Value{}, c.failure(n, d.pos(), d.label+" failed", err)
	}
	var given []reflect.Value
	if isNil(v) {
		err = c.failure(n, d.pos(), d.label+" returned nil", errNil)
	} else {
		// The calls' services are built first, so that they are closed later.
		given, err = f.callArguments()
	}
	// The instance is adopted even after a failure, so that Close cleans it up.
	owned, closedErr := c.adoptAll(f, v, cleanup, args)
	if err = cmp.Or(err, closedErr); err == nil {
		err = f.makeCalls(v, given)
	}
	for _, i := range owned {
		if err == nil {
			err = c.startLate(i)
		} else {
			i.hooks.Store(false)
		}
	}
	if err != nil {
		return reflect.Value{}, err
	}
	return v, nil
}

var errNil = errors.New("a service cannot be nil: return an error instead, or let its users take an autowire.Optional")

func (f *frame) evaluate(arguments []argument) ([]reflect.Value, error) {
	values := make([]reflect.Value, len(arguments))
	for i, arg := range arguments {
		var err error
		if values[i], err = arg(f); err != nil {
			return nil, err
		}
	}
	return values, nil
}

func (f *frame) callArguments() ([]reflect.Value, error) {
	var all []reflect.Value
	for _, c := range f.node.calls {
		values, err := f.evaluate(c.arguments)
		if err != nil {
			return nil, err
		}
		all = append(all, values...)
	}
	return all, nil
}

func (f *frame) makeCalls(v reflect.Value, given []reflect.Value) error {
	for _, c := range f.node.calls {
		args := given[:len(c.arguments)]
		given = given[len(args):]
		out, err := callSafely(v.MethodByName(c.method), args)
		if last := len(out) - 1; last >= 0 && out[last].Type() == errorType {
			err, _ = out[last].Interface().(error)
		}
		if d := f.node.def; err != nil {
			return f.core.failure(f.node, d.pos(), d.short+"."+c.method+" failed", err)
		}
	}
	return nil
}

// invoke calls a constructor. As with wire, the cleanup of one that fails is not run.
func invoke(fn reflect.Value, args []reflect.Value, r results) (v reflect.Value, cleanup func() error, err error) {
	out, err := callSafely(fn, args)
	if err == nil && r.err {
		err, _ = out[len(out)-1].Interface().(error)
	}
	if err != nil {
		return reflect.Value{}, nil, err
	}
	if r.cleanup && !out[1].IsNil() {
		cleanup = func() (err error) {
			if result := out[1].Call(nil); len(result) == 1 {
				err, _ = result[0].Interface().(error)
			}
			return err
		}
	}
	return out[0], cleanup, nil
}

func callSafely(fn reflect.Value, args []reflect.Value) (out []reflect.Value, err error) {
	defer func() {
		if v := recover(); v != nil {
			err = panicked(v)
		}
	}()
	if fn.Type().IsVariadic() {
		return fn.CallSlice(args), nil
	}
	return fn.Call(args), nil
}

// failure reports an error of the application's code, with who needed the service.
func (c *core) failure(n *node, pos problem.Pos, what string, cause error) error {
	// A bundle that checks files of the application reports their lines, not its own.
	var found problem.List
	found.Merge(cause)
	if n.def.bundle != "" && !slices.ContainsFunc(found, func(p *problem.Problem) bool { return p.Pos.File == "" }) {
		return found.Masked(c.plan.env.mask).Err()
	}
	cause = c.plan.env.maskError(cause)
	first, rest, _ := strings.Cut(cause.Error(), "\n")
	c.planning.Lock()
	defer c.planning.Unlock()
	return problem.New(pos, "%s: %s", what, first).With(rest).With(n.chain()...).Because(cause)
}
