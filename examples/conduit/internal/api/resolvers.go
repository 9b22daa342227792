// Package api turns HTTP into calls to the domain. It is the only package
// besides main that imports Wireloom.
//
// An action that takes a user.User requires a login, and one that takes a
// [Viewer] allows it. One that takes an article.Article gets that of {slug}.
package api

import (
	"net/http"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/wireloom/wireloom/resolver"

	"github.com/wireloom/wireloom/examples/conduit/internal/article"
	"github.com/wireloom/wireloom/examples/conduit/internal/fault"
	"github.com/wireloom/wireloom/examples/conduit/internal/user"
)

// Viewer is the current user, if there is one. If not, Value.ID is zero.
type Viewer = resolver.Optional[user.User]

// CurrentUser supplies user.User arguments.
type CurrentUser struct{ get func() (user.User, error) }

// NewCurrentUser takes the request, so each request has its own CurrentUser,
// and looks its token up at most once.
func NewCurrentUser(r *http.Request, accounts *user.Accounts) *CurrentUser {
	return &CurrentUser{sync.OnceValues(func() (user.User, error) {
		switch scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.ToLower(scheme) {
		case "":
			return user.User{}, nil
		case "token":
			return accounts.Authenticate(r.Context(), strings.TrimSpace(token))
		default:
			return user.User{}, fault.Unauthorized("token", `must be sent as "Authorization: Token ..."`)
		}
	})}
}

// Supports is asked at boot.
func (*CurrentUser) Supports(arg resolver.Argument) bool {
	return arg.Type == reflect.TypeFor[user.User]()
}

// Resolve refuses a bad token even where none is needed.
func (c *CurrentUser) Resolve(_ *http.Request, arg resolver.Argument) (any, error) {
	switch u, err := c.get(); {
	case err != nil || u.ID != 0:
		return u, err
	case arg.Optional:
		return nil, resolver.ErrSkip
	default:
		return nil, fault.Unauthorized("token", "is missing")
	}
}

// CurrentArticle supplies article.Article arguments.
type CurrentArticle struct {
	articles article.Store
	viewer   *CurrentUser
}

// NewCurrentArticle is per-request too, because viewer is.
func NewCurrentArticle(articles article.Store, viewer *CurrentUser) *CurrentArticle {
	return &CurrentArticle{articles, viewer}
}

// Supports is asked at boot, so a route without {slug} is reported then.
func (*CurrentArticle) Supports(arg resolver.Argument) bool {
	return arg.Type == reflect.TypeFor[article.Article]() && slices.Contains(arg.Route.Placeholders, "slug")
}

// Resolve returns the article as the current user sees it.
func (c *CurrentArticle) Resolve(r *http.Request, _ resolver.Argument) (any, error) {
	viewer, err := c.viewer.get()
	if err != nil {
		return nil, err
	}
	return c.articles.BySlug(r.Context(), viewer.ID, r.PathValue("slug"))
}
