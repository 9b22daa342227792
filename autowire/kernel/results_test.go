package kernel_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"github.com/gorilla/mux"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
	"github.com/wireloom/wireloom/testkit"
)

type doorman struct{ answer http.Handler }

func (d *doorman) OnRequest(_ context.Context, e *kernel.RequestEvent) error {
	if strings.HasPrefix(e.Request.URL.Path, "/listener/") {
		e.Response = d.answer
	}
	return nil
}

// teapot renders an error with what middleware has left in the request.
type teapot struct{}

func (teapot) RenderError(w http.ResponseWriter, r *http.Request, p *resolver.Problem) {
	fmt.Fprint(w, "own page ", p.Status, " ", resolver.Attribute(r, "theme"), " ", r.Context().Err())
}

func TestResultsOutsideActions(t *testing.T) {
	for want, result := range map[string]http.Handler{
		"/show/1":      resolver.RedirectToRoute("/show/{id}", map[string]any{"id": 1}),
		"post 7":       resolver.Forward("/show/{id}", nil),
		"own page 409": resolver.HandlerFunc(func(http.ResponseWriter, *http.Request) error { return resolver.Errorf(409, "no") }),
	} {
		client := testkit.App(t, autowire.Value(teapot{}), autowire.Value(&doorman{result}),
			at("/show/{id}", func(id int) string { return fmt.Sprint("post ", id) }),
			around("stop", func(w http.ResponseWriter, r *http.Request, _ http.Handler) { result.ServeHTTP(w, r) }),
			kernel.Routes(
				routeloader.Route{Name: "l", Path: "/listener/{id}", Handler: http.NotFoundHandler()},
				routeloader.Route{Name: "m", Path: "/middleware/{id}", Handler: http.NotFoundHandler(), Middleware: []string{"stop"}},
				routeloader.Route{Name: "h", Path: "/handler/{id}", Handler: result}))
		for _, path := range []string{"/listener/7", "/middleware/7", "/handler/7"} {
			mentions(t, client.Get(path).Body, want)
		}
	}
}

type apologist struct{ status int }

func (a *apologist) OnError(_ context.Context, e *kernel.ErrorEvent) error {
	e.Response = resolver.Response[string]{Status: a.status, Body: "sorry"}
	return nil
}

func TestAnsweredErrorIsLogged(t *testing.T) {
	down, refused := errors.New("db is down"), resolver.Errorf(403, "not yours")
	for _, c := range []struct {
		err            error
		answer, logged int
	}{{down, 500, 1}, {down, 200, 1}, {down, 404, 0}, {refused, 200, 0}, {refused, 503, 1}} {
		var log journal
		testkit.App(t, log.logger(), autowire.Value(&apologist{c.answer}), at("/", func() error { return c.err })).Get("/").Expect(c.answer)
		equal(t, strings.Count(log.String(), c.err.Error()), c.logged)
	}
}

func TestErrorPageAfterAPanicInMiddleware(t *testing.T) {
	client := testkit.App(t, autowire.Value(teapot{}), new(journal).logger(), config("", "kernel.middleware = ['theme', 'jam']"),
		around("theme", func(w http.ResponseWriter, r *http.Request, next http.Handler) {
			ctx, cancel := context.WithCancel(r.Context())
			defer cancel()
			next.ServeHTTP(w, resolver.WithAttribute(r.WithContext(ctx), "theme", "dark"))
		}),
		around("jam", func(http.ResponseWriter, *http.Request, http.Handler) { panic("jammed") }))
	equal(t, client.Get("/").Expect(500).Body, "own page 500 dark <nil>")
}

type selfServed struct{}

func (selfServed) Error() string { return "moved" }
func (selfServed) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	fmt.Fprint(w, r.Pattern, " ", r.PathValue("id"), " ", mux.Vars(r), " ", routeloader.Matched(r).Status)
}

func TestErrorThatAnswersSeesItsRoute(t *testing.T) {
	client := testkit.App(t, at("/posts/{id?}", func() error { return selfServed{} }))
	equal(t, client.Get("/posts/7").Body, "/posts/{id} 7 map[id:7] 200")
	equal(t, client.Get("/posts").Body, "/posts/{id}  map[] 200")
}

func TestRedirectLeadsToItsRoute(t *testing.T) {
	ok := http.NotFoundHandler()
	for _, c := range []struct {
		from, route string
		values      map[string]any
		want        string
	}{
		{"https://localhost", "plain", map[string]any{"_fragment": "/../../out"}, "/plain#/../../out"},
		{"https://localhost", "plain", map[string]any{"_fragment": "https://a/b"}, "/plain#https://a/b"},
		{"https://localhost:8443", "admin", nil, "https://admin.localhost:8443/dash"},
		{"https://admin.localhost", "admin", nil, "/dash"},
		{"http://localhost", "secure", nil, "https://localhost/pay"},
		{"https://localhost", "secure", nil, "/pay"},
		{"https://a.shops.localhost", "shop", nil, "/cart"},
		{"https://a.shops.localhost", "shop", map[string]any{"tenant": "b"}, "https://b.shops.localhost/cart"},
	} {
		client := testkit.App(t, at("/go", func() http.Handler { return resolver.RedirectToRoute(c.route, c.values) }), kernel.Routes(
			routeloader.Route{Name: "plain", Path: "/plain", Handler: ok},
			routeloader.Route{Name: "admin", Path: "/dash", Host: "admin.localhost", Handler: ok},
			routeloader.Route{Name: "secure", Path: "/pay", Schemes: []string{"https"}, Handler: ok},
			routeloader.Route{Name: "shop", Path: "/cart", Host: "{tenant}.shops.localhost", Handler: ok}))
		equal(t, client.Get(c.from+"/go").Expect(302).Header.Get("Location"), c.want)
	}
}

func TestUploadsOfMiddlewareAreRemoved(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	onDisk := func() int {
		files, _ := os.ReadDir(dir)
		return len(files)
	}
	parse := func(copies, stops bool) autowire.Option {
		return around("parse", func(w http.ResponseWriter, r *http.Request, next http.Handler) {
			if copies {
				r = resolver.WithAttribute(r, "seen", true)
			}
			equal(t, r.ParseMultipartForm(1), nil)
			if !stops {
				next.ServeHTTP(w, r)
			}
			equal(t, onDisk(), 1)
		})
	}
	for _, place := range []autowire.Option{
		config(table("/", "ok", "middleware = 'parse'"), ""),
		config(table("/", "ok"), "kernel.middleware = ['parse']"),
	} {
		for _, middleware := range []autowire.Option{parse(false, false), parse(true, false), parse(false, true)} {
			var body bytes.Buffer
			form := multipart.NewWriter(&body)
			file, _ := form.CreateFormFile("file", "a.txt")
			fmt.Fprint(file, "more than a byte")
			equal(t, form.Close(), nil)
			r := httptest.NewRequest("POST", "/", &body)
			r.Header.Set("Content-Type", form.FormDataContentType())
			testkit.App(t, place, middleware, service("ok", func() string { return "ok" })).Do(r).Expect(200)
			equal(t, onDisk(), 0)
		}
	}
}

func TestOpenAPIWarnsAndKeepsSecrets(t *testing.T) {
	t.Setenv("TOKEN", "hunter2&secret")
	routes := table("/posts/{page}", "ok", "methods = 'GET'", `requirements.page = '\d+'`) + table("/posts/{slug}", "ok", "methods = 'GET'") +
		table("/cache", "ok", "methods = ['GET', 'PURGE']") + table("/key", "ok", "headers.X-Key = '%env(TOKEN)%'") +
		"[hook]\npath = '/hook/%env(TOKEN)%/{k}'\ncontroller = 'ok'\ndefaults.k = '%env(TOKEN)%'\n"
	var out, warnings bytes.Buffer
	equal(t, kernel.Run(t.Context(), []string{"openapi"}, &out, &warnings, config(routes, ""), service("ok", func() {})), 0)
	mentions(t, &warnings, `is left out: to OpenAPI, GET /posts/{slug} is GET /posts/{page} of route "/posts/{page}"`,
		"is partly left out: OpenAPI 3.1 has no method PURGE")
	equal(t, strings.Count(warnings.String(), "\n"), 2)
	mentions(t, &out, "X-Key", "/hook/")
	equal(t, strings.Contains(out.String(), "hunter2"), false)
}
