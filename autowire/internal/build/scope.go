package build

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/wireloom/wireloom/autowire/internal/plan"
)

// Scope returns the container as one request sees it.
func (c *Container) Scope(r *http.Request) *Container {
	return &Container{c.builder, caller{scope: &scope{builder: c.builder}, request: r}}
}

// InScope runs a job in a scope that has no request, which its context carries.
func (c *Container) InScope(ctx context.Context, job func(context.Context) error) error {
	return c.builder.inScope(ctx, func(s *scope) error { return job(s) })
}

func (b *builder) inScope(ctx context.Context, job func(*scope) error) (err error) {
	s := &scope{Context: ctx, builder: b}
	defer func() {
		if closeErr := s.end(); closeErr != nil {
			err = errors.Join(err, closeErr)
		}
	}()
	return job(s)
}

// Begin returns r's context with a request scope, and the function that ends it.
func (c *Container) Begin(r *http.Request) (context.Context, func() error) {
	s := &scope{Context: r.Context(), builder: c.builder, request: r}
	return s, s.end
}

// A scope holds the services of one request. As a context it carries itself
// from the start of a request to whatever asks for them.
type scope struct {
	context.Context
	builder *builder
	request *http.Request // for a caller that has only the context
	ended   atomic.Bool

	mu        sync.Mutex
	cells     []*scopedCell
	claims    []claim
	instances []*instance
}

type scopedCell struct {
	cell
	node *plan.Node
}

type scopeKey struct{ builder *builder }

func (s *scope) Value(key any) any {
	if key == (scopeKey{s.builder}) {
		return s
	}
	return s.Context.Value(key)
}

func (s *scope) cellOf(n *plan.Node) *cell {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, known := range s.cells {
		if known.node == n {
			return &known.cell
		}
	}
	fresh := &scopedCell{node: n}
	s.cells = append(s.cells, fresh)
	return &fresh.cell
}

type claim struct {
	pointer
	owner *plan.Node
}

// claim returns the owner of p. If there is none, it is n from now on, unless
// that is nil.
func (s *scope) claim(p pointer, n *plan.Node) *plan.Node {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, c := range s.claims {
		if c.pointer == p {
			return c.owner
		}
	}
	if n != nil {
		s.claims = append(s.claims, claim{p, n})
	}
	return n
}

func (s *scope) keep(i *instance) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.ended.Load() {
		return false
	}
	s.instances = append(s.instances, i)
	return true
}

// end cleans up, each service before all that it may use.
func (s *scope) end() error {
	s.mu.Lock()
	s.ended.Store(true)
	instances := s.instances
	s.instances = nil
	s.mu.Unlock()
	var errs []error
	for _, i := range slices.Backward(s.builder.inOrderOfUse(instances, func(n *plan.Node) bool { return !n.Shared() })) {
		if err := s.builder.finish(context.Background(), i, "cleaning up", i.cleanup); err != nil {
			errs = append(errs, err)
		}
	}
	return errors.Join(errs...)
}
