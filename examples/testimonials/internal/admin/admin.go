// Package admin holds the protected page and the way into it.
package admin

import (
	"context"
	"net/http"

	"github.com/gorilla/sessions"

	"github.com/wireloom/wireloom/autowire/bundles/session"
	"github.com/wireloom/wireloom/autowire/bundles/view"
	"github.com/wireloom/wireloom/examples/testimonials/internal/testimonial"
	"github.com/wireloom/wireloom/resolver"
)

const signedInKey = "admin"

// Voter grants rights to whoever has signed in.
type Voter struct{}

// NewVoter returns the voter.
func NewVoter() *Voter { return &Voter{} }

// VoteOnAccess grants "admin", and "edit" on anything.
func (*Voter) VoteOnAccess(ctx context.Context, attribute string, _ any) (bool, error) {
	s, err := session.From(ctx)
	if err != nil {
		return false, err
	}
	return s.Values[signedInKey] == true && (attribute == "admin" || attribute == "edit"), nil
}

// Controller serves the routes behind the guard access.admin.
type Controller struct{ store testimonial.Store }

// NewController returns the controller.
func NewController(store testimonial.Store) *Controller { return &Controller{store} }

// Overview shows all testimonials in a table.
func (c *Controller) Overview(ctx context.Context) (http.Handler, error) {
	all, err := c.store.All(ctx)
	return view.Render("admin/overview.html", all), err
}

// Delete removes a testimonial.
func (c *Controller) Delete(ctx context.Context, locale string, id int, s *sessions.Session) (http.Handler, error) {
	if err := c.store.Delete(ctx, id); err != nil {
		return nil, err
	}
	s.AddFlash("flash.deleted", "success")
	return resolver.RedirectToRoute("admin", map[string]any{"_locale": locale}), nil
}
