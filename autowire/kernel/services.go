package kernel

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"reflect"

	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/autowire/internal/plan"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/request"
	"github.com/wireloom/wireloom/internal/wiring"
	"github.com/wireloom/wireloom/resolver"
)

// services is the container as the router and the resolver see it. During the
// boot it remembers what they have asked for.
type services struct {
	kernel *kernel
	// named are the services asked for by id or found by their methods, and
	// typed those that actions take.
	named, typed []*plan.Node
}

var _ request.Scopes = (*services)(nil)

func (s *services) ByID(id, neededBy string) (resolver.Service, error) {
	n, err := s.kernel.plan.RequireID(id, neededBy)
	if err != nil {
		return resolver.Service{}, err
	}
	return s.note(n, &s.named), nil
}

func (s *services) ByType(t reflect.Type, neededBy string) (resolver.Service, error) {
	n, err := s.kernel.plan.ByType(t, neededBy)
	if p, ok := errors.AsType[*problem.Problem](err); ok && errors.Is(p, plan.ErrNoService) {
		return resolver.Service{}, p.Because(resolver.ErrNoService)
	} else if err != nil {
		return resolver.Service{}, err
	}
	return s.note(n, &s.typed), nil
}

// require is ByID for a service that the kernel has found itself.
func (s *services) require(d *definition.Definition, as reflect.Type, neededBy string) resolver.Service {
	return s.note(s.kernel.plan.Require(d, as, neededBy), &s.named)
}

// note adds n to a list during the boot, and returns the way to get it.
func (s *services) note(n *plan.Node, list *[]*plan.Node) resolver.Service {
	k := s.kernel
	if k.app.Load() == nil {
		*list = append(*list, n)
	}
	id := n.Type.String()
	if !n.IsQuery() {
		id = k.plan.IDOf(n.Service())
	}
	return resolver.Service{
		ID: id, Type: n.Type, Shared: n.Shared(),
		Params: func(method string) []string { return n.Service().Methods.All()[method].Params },
		Get: func(r *http.Request) (any, error) {
			if r == nil || n.Shared() {
				return k.container.Instance(context.Background(), n, nil)
			}
			return k.container.Instance(r.Context(), n, r)
		},
	}
}

// UnknownController lets the resolver's advice go by the method too.
func (s *services) UnknownController(id, method string) error {
	return s.kernel.plan.UnknownController(id, method)
}

// AdviceOnNames tells the resolver why a controller's parameters have no names.
func (s *services) AdviceOnNames(id string) (advice string, withheld bool) {
	return s.kernel.plan.AdviceOnNames(id)
}

// TypedCall lets the resolver call an action without reflection.
func (s *services) TypedCall(id, method string) wiring.TypedCall {
	if d := s.kernel.plan.LookUp(id); d != nil {
		return d.Methods.All()[method].Call
	}
	return nil
}

// InUse lets the resolver ask about a type without making a constructor count.
func (s *services) InUse(t reflect.Type) string { return s.kernel.plan.InUse(t) }

// lateScopeKey marks a request whose scope a forward has opened.
type lateScopeKey struct{ kernel *kernel }

// EnsureScope implements [request.Scopes]. The pipeline opens no scopes unless
// the boot saw a need, and it does not see the targets of forwards.
func (s *services) EnsureScope(r *http.Request) (*http.Request, func()) {
	key := lateScopeKey{s.kernel}
	if app := s.kernel.app.Load(); app != nil && app.pipeline.Load().scoped || r.Context().Value(key) != nil {
		return r, func() {}
	}
	return s.OwnScope(r.WithContext(context.WithValue(r.Context(), key, true)))
}

// OwnScope implements [request.Scopes].
func (s *services) OwnScope(r *http.Request) (*http.Request, func()) {
	ctx, end := s.kernel.container.Begin(r)
	return r.WithContext(ctx), func() { s.kernel.endScope(end) }
}

// instance builds a service that requests share.
func instance[T any](service resolver.Service, role string) (T, error) {
	if !service.Shared {
		return *new(T), errors.New(service.ID + " is " + role + ", so it must be a singleton")
	}
	v, err := service.Get(nil)
	typed, _ := v.(T)
	return typed, err
}

// requireMethod makes a root of the service in "service:Method". usual is the
// method to suggest where name has none.
func (k *kernel) requireMethod(name, usual, neededBy string) (n *plan.Node, method string, signature reflect.Type, err error) {
	id, method, ok := definition.SplitMethod(name)
	if !ok && k.plan.LookUp(name) == nil {
		return nil, "", nil, cmp.Or(k.plan.UnknownController(name, ""), errors.New(`it is not of the form "service:Method"`))
	} else if !ok {
		return nil, "", nil, fmt.Errorf("it names no method\nwrite it as %q", name+":"+usual)
	}
	n, err = k.plan.RequireID(id, neededBy)
	if err != nil {
		return nil, "", nil, cmp.Or(k.plan.UnknownController(id, method), err)
	}
	method, signature, err = n.Service().LookUpMethod(method)
	return n, method, signature, err
}
