package auth

import (
	"context"
	"errors"
	"net/http"
	"reflect"

	"github.com/wireloom/wireloom/autowire/bundles/session"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/examples/howto/login/internal/user"
	"github.com/wireloom/wireloom/resolver"
)

var errAnonymous = resolver.Errorf(http.StatusUnauthorized, "log in first")

// CurrentUser is the value resolver of every *user.User argument.
type CurrentUser struct{ users *user.Store }

// NewCurrentUser returns the value resolver, which the kernel finds by its methods.
func NewCurrentUser(users *user.Store) *CurrentUser { return &CurrentUser{users} }

// Supports is asked once for each argument, at boot.
func (*CurrentUser) Supports(arg resolver.Argument) bool {
	return arg.Type == reflect.TypeFor[*user.User]()
}

// Resolve looks up the session's user.
func (c *CurrentUser) Resolve(r *http.Request, arg resolver.Argument) (any, error) {
	s, err := session.From(r.Context())
	if err != nil {
		return nil, err
	}
	id, _ := s.Values["user"].(string)
	if u := c.users.Find(id); u != nil {
		return u, nil
	}
	if arg.Optional {
		return nil, resolver.ErrSkip
	}
	return nil, errAnonymous
}

// OnError sends a visitor to the form. Only a GET can be repeated afterwards, so other methods keep their 401.
func (*CurrentUser) OnError(_ context.Context, event *kernel.ErrorEvent) error {
	if errors.Is(event.Err, errAnonymous) && event.Request.Method == http.MethodGet {
		event.Response = resolver.RedirectToRoute("login", map[string]any{"next": event.Request.URL.RequestURI()})
	}
	return nil
}
