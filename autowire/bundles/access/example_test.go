package access_test

import (
	"context"
	"crypto/subtle"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"testing/fstest"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/access"
	"github.com/wireloom/wireloom/autowire/kernel"
)

type userKey struct{}

func as(user string) context.Context { return context.WithValue(context.Background(), userKey{}, user) }

func userOf(ctx context.Context) string {
	user, _ := ctx.Value(userKey{}).(string)
	return user
}

type Post struct{ Author string }

type PostVoter struct{}

func NewPostVoter() *PostVoter { return &PostVoter{} }

func (*PostVoter) VoteOnAccess(ctx context.Context, attribute string, subject any) (bool, error) {
	post, ok := subject.(*Post)
	return ok && attribute == "edit" && post.Author == userOf(ctx), nil
}

type TokenVoter struct{ token string }

func (v *TokenVoter) VoteOnAccess(ctx context.Context, attribute string, subject any) (bool, error) {
	r, ok := subject.(*http.Request)
	if !ok || attribute != "admin" {
		return false, nil
	}
	if subtle.ConstantTimeCompare([]byte(r.Header.Get("Authorization")), []byte("Bearer "+v.token)) != 1 {
		return false, access.Unauthenticated(`Bearer realm="admin"`)
	}
	return true, nil
}

type Dashboard struct{}

func NewDashboard() *Dashboard { return &Dashboard{} }

func (*Dashboard) Show() string { return "the dashboard" }

const services = `
[access]
guards = ["admin"]
`

const routes = `
[dashboard]
path = "/admin"
controller = "Dashboard:Show"
middleware = ["access.admin"]
`

func config(services, routes string) autowire.Option {
	return kernel.Config(fstest.MapFS{"services.toml": {Data: []byte(services)}, "routes.toml": {Data: []byte(routes)}})
}

func boot(opts ...autowire.Option) *kernel.App {
	app, err := kernel.New(autowire.Use(access.Bundle()), autowire.Provide(NewDashboard), config(services, routes), autowire.Options(opts...))
	if err != nil {
		log.Fatal(err)
	}
	return app
}

func ExampleBundle() {
	app, err := kernel.New(autowire.Use(access.Bundle()), autowire.Provide(NewDashboard), config(services, routes))
	if err != nil {
		log.Fatal(err)
	}
	defer app.Close(context.Background())

	w := httptest.NewRecorder()
	app.ServeHTTP(w, httptest.NewRequest(http.MethodGet, "/admin", nil)) // there is no voter to grant it
	fmt.Println(w.Code, w.Body)
	// Output: 403 {"title":"Forbidden","status":403,"detail":"access is denied"}
}

func ExampleUnauthenticated() {
	app := boot(autowire.Value(&TokenVoter{token: "sesame"}))
	defer app.Close(context.Background())

	r, w := httptest.NewRequest(http.MethodGet, "/admin", nil), httptest.NewRecorder()
	app.ServeHTTP(w, r)
	fmt.Println(w.Code, w.Header().Get("WWW-Authenticate"))

	r.Header.Set("Authorization", "Bearer sesame")
	w = httptest.NewRecorder()
	app.ServeHTTP(w, r)
	fmt.Println(w.Code, w.Body)
	// Output:
	// 401 Bearer realm="admin"
	// 200 the dashboard
}

type Editor struct{ checker *access.Checker }

func NewEditor(checker *access.Checker) *Editor { return &Editor{checker} }

func (e *Editor) Edit(ctx context.Context, post *Post) error {
	if err := e.checker.DenyUnlessGranted(ctx, "edit", post); err != nil {
		return err
	}
	return nil
}

func ExampleChecker_DenyUnlessGranted() {
	app := boot(autowire.Provide(NewPostVoter, NewEditor))
	defer app.Close(context.Background())
	editor, err := autowire.Get[*Editor](app.Container())
	if err != nil {
		log.Fatal(err)
	}

	post := &Post{Author: "author"}
	fmt.Println(editor.Edit(as("author"), post))
	fmt.Println(editor.Edit(as("reader"), post))
	// Output:
	// <nil>
	// access is denied
}

func ExampleChecker_IsGranted() {
	app := boot(autowire.Provide(NewPostVoter))
	defer app.Close(context.Background())
	checker, err := autowire.Get[*access.Checker](app.Container())
	if err != nil {
		log.Fatal(err)
	}

	post := &Post{Author: "author"}
	fmt.Println(checker.IsGranted(as("author"), "edit", post))
	fmt.Println(checker.IsGranted(as("author"), "delete", post))
	// Output:
	// true <nil>
	// false <nil>
}
