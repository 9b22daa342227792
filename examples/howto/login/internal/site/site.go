// Package site has a page for everyone, and one for users.
package site

import (
	"net/http"

	"github.com/wireloom/wireloom/autowire/bundles/view"
	"github.com/wireloom/wireloom/examples/howto/login/internal/user"
	"github.com/wireloom/wireloom/resolver"
)

// Controller shows the pages.
type Controller struct{}

// NewController returns the controller.
func NewController() *Controller { return &Controller{} }

// Account needs a login.
func (*Controller) Account(me *user.User) http.Handler { return view.Render("account.html", me.Name) }

// Home is open to everyone.
func (*Controller) Home(me resolver.Optional[*user.User]) string {
	if !me.Present {
		return "Hello, stranger"
	}
	return "Hello, " + me.Value.Name
}
