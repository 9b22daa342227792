// Package build makes instances. A plan comes in; services go out, each built
// once by dig or once in a scope, and are started and closed in order.
//
// Read container.go first, then construct.go.
package build

import (
	"context"
	"errors"
	"net/http"
	"reflect"
	"sync"
	"sync/atomic"

	"github.com/wireloom/wireloom/autowire/internal/plan"
	"github.com/wireloom/wireloom/internal/problem"
)

// A Container is the builder as one caller sees it: the application, a
// request's scope, or a service that has asked for the container.
type Container struct {
	builder *builder
	by      caller
}

// The states of a container.
const (
	open int32 = iota
	closing
	closed
)

var (
	errClosed = errors.New("the container is closed")
	errEnded  = errors.New("the request has ended, and its scope is closed")
)

// builder is what a container shares with its scopes.
type builder struct {
	plan    *plan.Plan
	answers sync.Map // from the reflect.Type or idQuery asked for to its *answer
	cells   atomic.Pointer[[]*cell]

	ctx    context.Context
	cancel context.CancelFunc
	state  atomic.Int32

	making       atomic.Pointer[plan.Node] // the singleton whose constructor is running
	closeRequest atomic.Pointer[context.CancelFunc]
	shutdown     shutdown
	lateFailure  atomic.Pointer[error] // of the first hook that failed outside its constructor

	starting sync.Mutex
	startErr error
	running  atomic.Bool // Start has succeeded

	mu        sync.Mutex
	instances []*instance      // in the order of construction
	waiting   map[uint64]*cell // by goroutine

	claimed    sync.Map // from pointer to the *plan.Node that owns it
	uses       sync.Map // of use
	promotions sync.Map // from methodKey to gotype.Promotion's answer
	transients sync.Map // of building
}

// New returns a container in which nothing is built yet.
func New(p *plan.Plan) *Container {
	b := &builder{plan: p, waiting: map[uint64]*cell{}}
	b.cells.Store(new([]*cell))
	b.ctx, b.cancel = context.WithCancel(context.Background())
	b.shutdown.requested, b.shutdown.request = context.WithCancelCause(context.Background())
	return &Container{builder: b}
}

// Plan returns what the container builds.
func (c *Container) Plan() *plan.Plan { return c.builder.plan }

// BuiltType returns the dynamic type of a singleton that is built, or nil.
func (c *Container) BuiltType(n *plan.Node) reflect.Type {
	if !n.Shared() || !c.builder.cellOf(n).done.Load() {
		return nil
	}
	return reflect.TypeOf(c.builder.cellOf(n).boxed)
}

// Making returns a singleton whose constructor is running, or nil.
func (c *Container) Making() *plan.Node { return c.builder.making.Load() }

// Interrupt ends the context that constructors can ask for, and lets no more run.
func (c *Container) Interrupt() { c.builder.cancel() }

// OnCloseRequest makes a service's call of Close a request: it calls stop, and
// leaves the closing to whoever runs the application.
func (c *Container) OnCloseRequest(stop context.CancelFunc) { c.builder.closeRequest.Store(&stop) }

// UnusedMocks implements [wiring.Container].
func (c *Container) UnusedMocks() problem.List { return c.builder.plan.UnusedMocks() }

// Instance builds n, in the scope of ctx if it has one. r may be nil.
func (c *Container) Instance(ctx context.Context, n *plan.Node, r *http.Request) (any, error) {
	b, by := c.builder, caller{request: r, holder: c.by.holder}
	if err := b.plan.Err(n); err != nil {
		return nil, err
	}
	if !n.Shared() && ctx != nil {
		by.scope, _ = ctx.Value(scopeKey{b}).(*scope)
	}
	if by.request == nil && by.scope != nil {
		by.request = by.scope.request
	}
	if err := b.usable(by); err != nil {
		return nil, err
	}
	v, err := b.resolve(n, by)
	if err != nil {
		return nil, err
	}
	return v.Interface(), nil
}

// Prepare builds a singleton, or the singletons that any other service needs.
func (c *Container) Prepare(n *plan.Node) error {
	if err := c.builder.plan.Err(n); err != nil {
		return err
	}
	if n.Shared() {
		_, err := c.builder.resolve(n, caller{})
		return err
	}
	for _, e := range n.Edges {
		if e.Lazy {
			continue
		}
		if err := c.Prepare(e.To); err != nil {
			return err
		}
	}
	return nil
}

// usable says why services can no longer be had. While the container is
// closing, those that are built or needed lazily still can, for the hooks and
// cleanups.
func (b *builder) usable(by caller) error {
	switch {
	case b.state.Load() == closed:
		return errClosed
	case by.scope != nil && by.scope.ended.Load():
		return errEnded
	}
	return nil
}
