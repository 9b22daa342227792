package autowire

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"
)

// A Container builds services on first use and cleans them up on Close. It is
// safe for concurrent use. A constructor may ask for the *Container.
type Container struct {
	core *core
	by   caller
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

// core is what a container shares with its scopes.
type core struct {
	planning sync.Mutex // guards plan; no constructor runs under it
	plan     *planner
	answers  sync.Map // from the reflect.Type or idQuery asked for to its *node

	ctx    context.Context
	cancel context.CancelFunc
	state  atomic.Int32

	starting sync.Mutex
	startErr error
	running  atomic.Bool // Start has succeeded

	mu         sync.Mutex
	instances  []*instance      // in the order of construction
	waiting    map[uint64]*cell // by goroutine
	claimed    sync.Map
	transients sync.Map
}

// New registers the options, decides every binding of the explicitly
// registered services and checks it. It runs no constructor. The error lists
// every problem, each with its file, line and fix.
func New(opts ...Option) (*Container, error) {
	c := &core{plan: newPlanner(load(opts)), waiting: map[uint64]*cell{}}
	c.plan.planExplicit()
	for _, host := range c.plan.app.Hosts {
		host(face{c})
	}
	if !c.plan.app.Hosted {
		if err := c.plan.allProblems().Err(); err != nil {
			return nil, err
		}
	}
	c.ctx, c.cancel = context.WithCancel(context.Background())
	return &Container{core: c}, nil
}

// Get returns what a constructor's parameter of type T would receive: a
// service, a collection, a lazy function or an [Optional]. It builds what is
// needed for that. A constructor runs once: if it fails, every later Get that
// needs it returns the same error.
func Get[T any](c *Container) (T, error) {
	t := reflect.TypeFor[T]()
	if known, ok := c.core.answers.Load(t); ok {
		return valueOf[T](c, known.(*node))
	}
	return ask[T](c, t, func(w *wirer) argument { return w.require(t) })
}

// GetByID returns the service with an id, or any unambiguous tail of it.
func GetByID[T any](c *Container, id string) (T, error) {
	query := idQuery{id, reflect.TypeFor[T]()}
	if known, ok := c.core.answers.Load(query); ok {
		return valueOf[T](c, known.(*node))
	}
	return ask[T](c, query, func(w *wirer) argument { return w.reference(id, query.typ, w.node.def.pos(), "GetByID") })
}

type idQuery struct {
	id  string
	typ reflect.Type
}

// ask plans a question that is new to the container, and answers it.
func ask[T any](c *Container, question any, answer func(*wirer) argument) (T, error) {
	var zero T
	if err := c.core.usable(c.by); err != nil {
		return zero, cannotGet[T](err)
	}
	c.core.planning.Lock()
	n := c.core.plan.query("Get", reflect.TypeFor[T](), answer)
	err := c.core.plan.errorOf(n)
	c.core.planning.Unlock()
	if err != nil {
		return zero, err
	}
	c.core.answers.Store(question, n)
	return valueOf[T](c, n)
}

func valueOf[T any](c *Container, n *node) (T, error) {
	var result T
	if err := c.core.usable(c.by); err != nil {
		return result, cannotGet[T](err)
	}
	if n.cell.done.Load() {
		if service, ok := n.cell.boxed.(T); ok {
			return service, nil
		}
	}
	v, err := c.core.resolve(n, c.by)
	if err != nil {
		return result, err
	}
	if service, ok := reflect.TypeAssert[T](v); ok {
		return service, nil
	}
	// The type is assignable to T, but not the same: func() for a named func type.
	converted, _ := reflect.TypeAssert[T](v.Convert(reflect.TypeFor[T]()))
	return converted, nil
}

func cannotGet[T any](err error) error {
	return fmt.Errorf("cannot get %s: %w", reflect.TypeFor[T](), err)
}

// usable says why services can no longer be had. While the container is
// closing, those that are built still can, for the hooks and cleanups.
func (c *core) usable(by caller) error {
	switch {
	case c.state.Load() == closed:
		return errClosed
	case by.scope != nil && by.scope.ended.Load():
		return errEnded
	}
	return nil
}

// Environment returns the name of the environment, such as "dev" or "prod".
func (c *Container) Environment() string { return c.core.plan.env.name }

// Bundles returns the loaded bundles, each after those that it requires.
func (c *Container) Bundles() []Bundle { return slices.Clone(c.core.plan.bundles) }

// Mask hides in text the values that came from environment variables and
// parameter sources. The container's own errors are masked already.
func (c *Container) Mask(text string) string { return c.core.plan.env.mask(text) }
