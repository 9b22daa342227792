package profiler_test

import (
	"html"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/profiler"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/testkit"
)

// options are those of an application with the profiler and these files.
func options(routes, services string, opts ...autowire.Option) autowire.Option {
	return autowire.Options(autowire.Options(opts...), autowire.Use(profiler.Bundle()), kernel.Config(fstest.MapFS{
		"routes.toml":   {Data: []byte(routes + "\n[bundles]\nresource = '@*/routes.toml'")},
		"services.toml": {Data: []byte(services)},
	}))
}

func boot(t *testing.T, routes, services string, opts ...autowire.Option) *testkit.Client {
	t.Helper()
	return testkit.App(t, options(routes, services, opts...), autowire.Environment("dev"))
}

func localRequest() *http.Request {
	r := httptest.NewRequest(http.MethodGet, "/_profiler", nil)
	r.Host, r.RemoteAddr = "localhost:8080", "127.0.0.1:50000"
	return r
}

func serve(app http.Handler, r *http.Request) *httptest.ResponseRecorder {
	w := httptest.NewRecorder()
	app.ServeHTTP(w, r)
	return w
}

// source returns the page's HTML.
func source(t *testing.T, app http.Handler) string {
	t.Helper()
	w := serve(app, localRequest())
	if w.Code != http.StatusOK {
		t.Fatalf("status %d: %s", w.Code, w.Body)
	}
	return w.Body.String()
}

var tags = regexp.MustCompile(`<[^>]*>`)

// section returns the words of one section of the page.
func section(t *testing.T, app http.Handler, id string) string {
	t.Helper()
	_, text, found := strings.Cut(source(t, app), `<section id="`+id+`">`)
	if !found {
		t.Fatalf("the page has no section %q", id)
	}
	text, _, _ = strings.Cut(text, "</section>")
	return strings.Join(strings.Fields(html.UnescapeString(tags.ReplaceAllString(text, " "))), " ")
}

func wantAll(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%.3000s", part, text)
		}
	}
}

func wantNone(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if i := strings.Index(text, part); i >= 0 {
			t.Errorf("%q is shown in: %s", part, text[max(0, i-80):min(len(text), i+80)])
		}
	}
}

// action serves a function at a path, with these names for its arguments.
func action(t *testing.T, path, arguments string, fn any, opts ...autowire.Option) *testkit.Client {
	t.Helper()
	routes := "[it]\npath = '" + path + "'\nmethods = ['GET', 'POST']\ncontroller = 'act'\n"
	if arguments != "" {
		routes += "arguments = ['" + strings.ReplaceAll(arguments, " ", "','") + "']"
	}
	return boot(t, routes, "", autowire.Value(fn, autowire.Name("act")), autowire.Options(opts...))
}
