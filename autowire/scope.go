package autowire

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
)

// Scope returns the container as one request sees it: [Get] on the result also
// builds per-request services, once each, which may take r. Close it when the
// request ends. The kernel does all this for actions.
func (c *Container) Scope(r *http.Request) *Container {
	return &Container{c.core, caller{scope: &scope{core: c.core}, request: r}}
}

// A scope holds the services of one request. As a context it carries itself
// from the start of a request to whatever asks for them.
type scope struct {
	context.Context
	core    *core
	request *http.Request // for a caller that has only the context
	ended   atomic.Bool

	mu        sync.Mutex
	cells     []*scopedCell
	claimed   []any
	instances []*instance
}

type scopedCell struct {
	cell
	node *node
}

type scopeKey struct{ core *core }

func (s *scope) Value(key any) any {
	if key == (scopeKey{s.core}) {
		return s
	}
	return s.Context.Value(key)
}

func (s *scope) cellOf(n *node) *cell {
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

func (s *scope) claim(value any) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if slices.Contains(s.claimed, value) {
		return false
	}
	s.claimed = append(s.claimed, value)
	return true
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

// end cleans up in the reverse order of construction.
func (s *scope) end() error {
	s.mu.Lock()
	s.ended.Store(true)
	instances := s.instances
	s.instances = nil
	s.mu.Unlock()
	var errs []error
	for _, i := range slices.Backward(instances) {
		if err := s.core.finish(context.Background(), i, "cleaning up", i.cleanup); err != nil {
			errs = append(errs, err)
		}
	}
	return errors.Join(errs...)
}
