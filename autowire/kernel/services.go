package kernel

import (
	"context"
	"errors"
	"net/http"
	"reflect"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/registry"
	"github.com/wireloom/wireloom/internal/request"
	"github.com/wireloom/wireloom/resolver"
)

// services lends the container to the router and the resolver, and during the
// boot remembers what they have asked for.
type services struct {
	kernel *kernel
	// named are the services asked for by id or found by their methods, and
	// typed those that actions take.
	named, typed []registry.Handle
}

var _ request.Scopes = (*services)(nil)

func (s *services) ByID(id, neededBy string) (resolver.Service, error) {
	h, err := s.kernel.host.ByID(id, neededBy)
	if err != nil {
		return resolver.Service{}, err
	}
	return s.lend(h, &s.named), nil
}

func (s *services) ByType(t reflect.Type, neededBy string) (resolver.Service, error) {
	h, err := s.kernel.host.ByType(t, neededBy)
	if p, ok := errors.AsType[*problem.Problem](err); ok && errors.Is(p, registry.ErrNoService) {
		return resolver.Service{}, p.Because(resolver.ErrNoService)
	} else if err != nil {
		return resolver.Service{}, err
	}
	return s.lend(h, &s.typed), nil
}

// require is ByID for a service that the kernel has found itself.
func (s *services) require(e registry.Entry, as reflect.Type, neededBy string) resolver.Service {
	return s.lend(e.Require(as, neededBy), &s.named)
}

func (s *services) lend(h registry.Handle, list *[]registry.Handle) resolver.Service {
	k := s.kernel
	if k.app.Load() == nil {
		*list = append(*list, h)
	}
	return resolver.Service{
		ID: h.ID, Type: h.Type, Shared: h.Shared,
		Params: func(method string) []string { return h.Methods[method].Params },
		Get: func(r *http.Request) (any, error) {
			if r == nil || h.Shared {
				return h.Get(context.Background(), nil)
			}
			return h.Get(r.Context(), r)
		},
	}
}

// InUse returns the id of a service of type t that the application uses, or "".
func (s *services) InUse(t reflect.Type) string {
	for _, e := range s.kernel.entries() {
		if e.Type == t && (e.Explicit || len(s.kernel.host.Users(t)) > 0) {
			return e.ID
		}
	}
	return ""
}

// lateScopeKey marks a request whose scope a forward has opened.
type lateScopeKey struct{ kernel *kernel }

// EnsureScope implements [request.Scopes]. The site opens no scopes unless the
// boot saw a need, and it does not see the targets of forwards.
func (s *services) EnsureScope(r *http.Request) (*http.Request, func()) {
	key := lateScopeKey{s.kernel}
	if app := s.kernel.app.Load(); app != nil && app.site.Load().scoped || r.Context().Value(key) != nil {
		return r, func() {}
	}
	return s.OwnScope(r.WithContext(context.WithValue(r.Context(), key, true)))
}

// OwnScope implements [request.Scopes].
func (s *services) OwnScope(r *http.Request) (*http.Request, func()) {
	ctx, end := s.kernel.host.Begin(r)
	return r.WithContext(ctx), func() { s.kernel.endScope(end) }
}

// build builds the singletons that the handles are or need, and returns every failure.
func build(handles []registry.Handle) problem.List {
	var problems problem.List
	for _, h := range handles {
		problems.Merge(h.Prepare())
	}
	return problems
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
