// Package auth logs users in and out, and tells actions who is asking.
package auth

import (
	"errors"
	"net/http"
	"net/url"
	"strings"

	"github.com/gorilla/sessions"

	"github.com/wireloom/wireloom/autowire/bundles/view"
	"github.com/wireloom/wireloom/examples/howto/login/internal/user"
	"github.com/wireloom/wireloom/resolver"
)

// Controller shows the forms and receives them.
type Controller struct{ users *user.Store }

// NewController returns the controller.
func NewController(users *user.Store) *Controller { return &Controller{users} }

// LoginForm is what a user sends to log in.
type LoginForm struct {
	Name     string `form:"name" validate:"required"`
	Password string `form:"password" validate:"required"`
	Next     string `query:"next"`
}

// Login checks a password, and sends the user back to where they were going.
func (c *Controller) Login(r *http.Request, s *sessions.Session, form LoginForm, errs resolver.FieldErrors) http.Handler {
	if r.Method == http.MethodPost && len(errs) == 0 {
		if u := c.users.Authenticate(form.Name, form.Password); u != nil {
			logIn(s, u)
			return resolver.Redirect(localPath(form.Next))
		}
		errs = resolver.FieldErrors{{Field: "name", Message: "or password is wrong"}}
	}
	return showForm("Log in", form.Name, errs)
}

func logIn(s *sessions.Session, u *user.User) {
	clear(s.Values) // nothing from before the login carries over,
	s.ID = ""       // and a store with ids makes a new one
	s.Values["user"] = u.ID
}

// Logout ends the session.
func (*Controller) Logout(s *sessions.Session) http.Handler {
	clear(s.Values)
	return resolver.RedirectToRoute("home", nil)
}

// localPath keeps a redirect on this site. Browsers read \ as /, and skip the control characters that Parse refuses.
func localPath(next string) string {
	_, err := url.Parse(next)
	if err != nil || !strings.HasPrefix(next, "/") || strings.HasPrefix(next, "//") || strings.Contains(next, `\`) {
		return "/"
	}
	return next
}

// SignupForm is what a new user sends.
type SignupForm struct {
	Name     string `form:"name" validate:"notblank,max=50"`
	Password string `form:"password" validate:"min=15"`
}

// Signup creates a user, and logs them in.
func (c *Controller) Signup(r *http.Request, s *sessions.Session, form SignupForm, errs resolver.FieldErrors) (http.Handler, error) {
	if r.Method == http.MethodPost && len(errs) == 0 {
		switch u, err := c.users.Create(form.Name, form.Password); {
		case errors.Is(err, user.ErrNameTaken):
			errs = resolver.FieldErrors{{Field: "name", Message: "is taken"}}
		case errors.Is(err, user.ErrLongPassword):
			errs = resolver.FieldErrors{{Field: "password", Message: "must have at most 72 bytes"}}
		case err != nil:
			return nil, err
		default:
			logIn(s, u)
			return resolver.RedirectToRoute("account", nil), nil
		}
	}
	return showForm("Sign up", form.Name, errs), nil
}

func showForm(title, name string, errs resolver.FieldErrors) http.Handler {
	page := view.Render("form.html", map[string]any{"Title": title, "Name": name, "Errors": errs})
	if len(errs) > 0 {
		return resolver.Response[http.Handler]{Status: http.StatusUnprocessableEntity, Body: page}
	}
	return page
}
