package telemetry_test

import (
	"bytes"
	"context"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/telemetry"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/routeloader"
)

// An application has the bundle and its routes, and keeps its log.
type application struct {
	*kernel.App
	t   *testing.T
	log bytes.Buffer
}

func boot(t *testing.T, services string, opts ...autowire.Option) *application {
	t.Helper()
	a := &application{t: t}
	app, err := kernel.New(autowire.Use(telemetry.Bundle()), config(services), autowire.Value(slog.New(slog.NewTextHandler(&a.log, nil))), autowire.Options(opts...))
	if err != nil {
		t.Fatal(err)
	}
	a.App = app
	t.Cleanup(a.close)
	return a
}

func (a *application) close() {
	if err := a.Close(context.Background()); err != nil {
		a.t.Error(err)
	}
}

// send takes headers as pairs of name and value.
func (a *application) send(method, target string, headers ...string) *httptest.ResponseRecorder {
	w, r := httptest.NewRecorder(), httptest.NewRequest(method, target, nil)
	for pair := range slices.Chunk(headers, 2) {
		r.Header.Set(pair[0], pair[1])
	}
	a.ServeHTTP(w, r)
	return w
}

// run runs a command line of the console.
func run(t *testing.T, line, services string, opts ...autowire.Option) (code int, output string) {
	var out bytes.Buffer
	code = kernel.Run(t.Context(), strings.Fields(line), &out, &out, autowire.Use(telemetry.Bundle()), config(services), autowire.Options(opts...))
	return code, out.String()
}

type action func(w http.ResponseWriter, r *http.Request) error

func (a action) Show(w http.ResponseWriter, r *http.Request) error { return a(w, r) }

// post makes do the action of GET /posts/{id}.
func post(do action) autowire.Option {
	return autowire.Options(
		autowire.Value(do, autowire.Name("posts")),
		kernel.Routes(routeloader.Route{Name: "post", Path: "/posts/{id}", Methods: []string{"GET"}, Controller: "posts:Show"}),
	)
}

func ok(w http.ResponseWriter, _ *http.Request) error {
	_, err := w.Write([]byte("ok"))
	return err
}

func globalMiddleware(serve func(w http.ResponseWriter, r *http.Request, next http.Handler)) autowire.Option {
	return autowire.Value(func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { serve(w, r, next) })
	}, autowire.Name("middleware"), autowire.Tag("kernel.middleware", map[string]string{"priority": "1000000"}))
}

func setenv(t testing.TB, assignments string) {
	for assignment := range strings.FieldsSeq(assignments) {
		name, value, _ := strings.Cut(assignment, "=")
		t.Setenv(name, value)
	}
}

func wantList(t *testing.T, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func wantText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in:\n%s", part, text)
		}
	}
}

func wantAttributes(t *testing.T, got, want map[string]string) {
	t.Helper()
	for key, value := range want {
		if got[key] != value {
			t.Errorf("%s is %q, want %q", key, got[key], value)
		}
	}
}
