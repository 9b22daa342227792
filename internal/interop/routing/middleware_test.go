package routing_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/gorilla/handlers"
	"github.com/gorilla/mux"
	"go.opentelemetry.io/contrib/instrumentation/github.com/gorilla/mux/otelmux"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/sdk/trace/tracetest"

	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

type middleware = func(http.Handler) http.Handler

type posts struct{}

func (posts) Update(id int) string { return fmt.Sprint("updated ", id) }

// site serves PUT /posts/{id} with the middleware in the given place.
func site(t *testing.T, place string, wrap middleware) http.Handler {
	t.Helper()
	must := func(err error) {
		if t.Helper(); err != nil {
			t.Fatal(err)
		}
	}
	routes := []routeloader.Route{
		{Name: "update", Path: "/posts/{id}", Methods: []string{"PUT"}, Controller: "posts:Update"},
		{Name: "safe", Path: "/safe/{id}", Schemes: []string{"https"}, Controller: "posts:Update"},
	}
	if place == "route" {
		routes[0].Middleware = []string{"wrap"}
	}
	router, err := routeloader.New(routes, routeloader.Config{Services: resolver.Instances(map[string]any{"posts": posts{}, "wrap": wrap})})
	must(err)
	var global []middleware
	switch m := mux.NewRouter(); place {
	case "global":
		global = append(global, wrap)
	case "Use", "Use, mux alone":
		m.Use(wrap)
		if must(router.Mount(m)); place != "Use" {
			return m
		}
	}
	h, err := router.Handler(global...)
	must(err)
	return h
}

func send(h http.Handler, method, target string, headers ...string) *httptest.ResponseRecorder {
	w, r := httptest.NewRecorder(), httptest.NewRequest(method, target, nil)
	for i := 0; i < len(headers); i += 2 {
		r.Header.Set(headers[i], headers[i+1])
	}
	h.ServeHTTP(w, r)
	return w
}

func TestCORS(t *testing.T) {
	const origin = "https://app.test"
	cors := handlers.CORS(handlers.AllowedOrigins([]string{origin}), handlers.AllowedMethods([]string{"PUT"}))
	for _, place := range []string{"global", "Use", "Use, mux alone"} {
		h := site(t, place, cors)
		preflight := send(h, "OPTIONS", "/posts/7", "Origin", origin, "Access-Control-Request-Method", "PUT")
		if preflight.Code != http.StatusOK || preflight.Header().Get("Access-Control-Allow-Methods") != "PUT" {
			t.Errorf("%s: preflight %d %v", place, preflight.Code, preflight.Header())
		}
		for method, status := range map[string]int{"PUT": 200, "GET": 405} {
			if w := send(h, method, "/posts/7", "Origin", origin); w.Code != status || w.Header().Get("Access-Control-Allow-Origin") != origin {
				t.Errorf("%s: %s %d %v", place, method, w.Code, w.Header())
			}
		}
	}
	if w := send(site(t, "global", cors), "GET", "/none", "Origin", origin); w.Code != 404 || w.Header().Get("Access-Control-Allow-Origin") != origin {
		t.Errorf("404: %d %v", w.Code, w.Header())
	}
}

func TestMiddlewareThatRewritesRequests(t *testing.T) {
	if w := send(site(t, "global", handlers.HTTPMethodOverrideHandler), "POST", "/posts/7", "X-HTTP-Method-Override", "PUT"); w.Body.String() != "updated 7" {
		t.Errorf("method override: %d %s", w.Code, w.Body)
	}
	if w := send(site(t, "global", handlers.ProxyHeaders), "GET", "/safe/7", "X-Forwarded-Proto", "https"); w.Body.String() != "updated 7" {
		t.Errorf("proxy headers: %d %s", w.Code, w.Body)
	}
}

func TestOtelmux(t *testing.T) {
	for _, place := range []string{"global", "route", "Use", "Use, mux alone"} {
		spans := tracetest.NewSpanRecorder()
		h := site(t, place, otelmux.Middleware("blog", otelmux.WithTracerProvider(sdktrace.NewTracerProvider(sdktrace.WithSpanProcessor(spans)))))
		if w := send(h, "PUT", "/posts/7"); w.Body.String() != "updated 7" || len(spans.Ended()) != 1 {
			t.Fatalf("%s: %d %s, %d spans", place, w.Code, w.Body, len(spans.Ended()))
		}
		span, route := spans.Ended()[0], ""
		for _, attribute := range span.Attributes() {
			if attribute.Key == "http.route" {
				route = attribute.Value.AsString()
			}
		}
		if span.Name() != "PUT /posts/{id}" || route != "/posts/{id}" {
			t.Errorf("%s: span %q with route %q", place, span.Name(), route)
		}
		if get, none := send(h, "GET", "/posts/7"), send(h, "GET", "/none"); get.Code != 405 || none.Code != 404 {
			t.Errorf("%s: %d and %d", place, get.Code, none.Code)
		}
	}
}
