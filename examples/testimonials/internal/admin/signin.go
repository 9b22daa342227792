package admin

import (
	"crypto/sha256"
	"crypto/subtle"
	"net/http"

	"github.com/gorilla/sessions"

	"github.com/wireloom/wireloom/autowire/bundles/view"
	"github.com/wireloom/wireloom/resolver"
)

// SignInController checks the one password.
type SignInController struct{ password string }

// NewSignInController returns the controller. With an empty password, nobody can sign in.
func NewSignInController(adminPassword string) *SignInController {
	return &SignInController{adminPassword}
}

// Credentials is the sign-in form.
type Credentials struct {
	Password string `form:"password"`
}

type signInPage struct{ Enabled, Refused bool }

// Form asks for the password.
func (c *SignInController) Form() http.Handler {
	return view.Render("admin/sign_in.html", signInPage{Enabled: c.password != ""})
}

// SignIn marks the session as the administrator's.
func (c *SignInController) SignIn(locale string, given Credentials, s *sessions.Session) http.Handler {
	want, got := sha256.Sum256([]byte(c.password)), sha256.Sum256([]byte(given.Password))
	if c.password == "" || subtle.ConstantTimeCompare(want[:], got[:]) != 1 {
		page := view.Render("admin/sign_in.html", signInPage{Enabled: c.password != "", Refused: true})
		return resolver.Response[http.Handler]{Status: http.StatusForbidden, Body: page}
	}
	s.ID = "" // a store with ids gives a new one, so that an id from before is worth nothing
	s.Values[signedInKey] = true
	s.AddFlash("flash.signed_in", "success")
	return resolver.RedirectToRoute("admin", map[string]any{"_locale": locale})
}

// SignOut takes the mark away.
func (c *SignInController) SignOut(locale string, s *sessions.Session) http.Handler {
	delete(s.Values, signedInKey)
	s.AddFlash("flash.signed_out", "success")
	return resolver.RedirectToRoute("testimonial_list", map[string]any{"_locale": locale})
}
