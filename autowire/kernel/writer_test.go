package kernel_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"reflect"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/resolver"
)

// A pen is the writer that middleware has put into the context.
type (
	pen    struct{ http.ResponseWriter }
	penKey struct{}
	pens   struct{}
)

func (pens) Supports(arg resolver.Argument) bool { return arg.Type == reflect.TypeFor[pen]() }

func (pens) Resolve(r *http.Request, _ resolver.Argument) (any, error) {
	return r.Context().Value(penKey{}), nil
}

type statusCounter struct {
	*httptest.ResponseRecorder
	statuses int
}

func (c *statusCounter) WriteHeader(int) { c.statuses++ }

func TestNoSecondStatusAfterWritingThroughMiddleware(t *testing.T) {
	lend := func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			next.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), penKey{}, pen{w})))
		})
	}
	app, err := kernel.New(new(journal).logger(), autowire.Value(pens{}), autowire.Value(lend, autowire.Tag("kernel.middleware", nil)),
		at("/done", func(p pen) { fmt.Fprint(p, "written") }),
		at("/failed", func(p pen) error { fmt.Fprint(p, "written"); return errors.New("late") }))
	if err != nil {
		t.Fatal(err)
	}
	defer app.Close(t.Context())
	for _, path := range []string{"/done", "/failed"} {
		w := &statusCounter{ResponseRecorder: httptest.NewRecorder()}
		app.ServeHTTP(w, httptest.NewRequest(http.MethodGet, path, nil))
		equal(t, fmt.Sprint(w.statuses, " ", w.Body), "0 written")
	}
}
