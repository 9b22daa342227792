package session_test

import (
	"bytes"
	"context"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/gorilla/sessions"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/session"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/testkit"
)

// listed is a site whose [kernel] middleware sets CORS headers, and then calls inner.
func listed(inner func(w http.ResponseWriter, r *http.Request, next http.Handler), do action) autowire.Option {
	cors := func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Access-Control-Allow-Origin", r.Header.Get("Origin"))
			w.Header().Add("Vary", "Origin")
			inner(w, r, next)
		})
	}
	return autowire.Options(autowire.Value(cors, autowire.Name("cors")), logTo(new(bytes.Buffer)),
		site("secret = "+firstSecret+"\n[kernel]\nmiddleware = ['cors']", do))
}

func passOn(w http.ResponseWriter, r *http.Request, next http.Handler) { next.ServeHTTP(w, r) }

func postFromAfar(t *testing.T, client *testkit.Client, path string, status int) *testkit.Response {
	t.Helper()
	client.Header = http.Header{"Sec-Fetch-Site": {"cross-site"}, "Origin": {"https://app.test"}}
	defer clear(client.Header)
	got := client.Send(http.MethodPost, path, nil).Expect(status)
	if got.Header.Get("Access-Control-Allow-Origin") != "https://app.test" || got.Header.Get("Vary") != "Origin" || got.Header["Set-Cookie"] != nil {
		t.Errorf("got the header %v", got.Header)
	}
	return got
}

type statusLog struct {
	http.ResponseWriter
	status *int
}

func (w statusLog) WriteHeader(status int) {
	*w.status = status
	w.ResponseWriter.WriteHeader(status)
}

func TestTheRefusalPassesThroughGlobalMiddleware(t *testing.T) {
	for _, environment := range []string{"dev", "prod"} {
		logged := 0
		client := testkit.App(t, autowire.Environment(environment),
			listed(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
				next.ServeHTTP(statusLog{w, &logged}, r)
			}, nil))
		body := postFromAfar(t, client, "/count", http.StatusForbidden).Body
		if advises := strings.Contains(body, "trusted_origins") && strings.Contains(body, "https://app.test"); logged != 403 || advises != (environment == "dev") {
			t.Errorf("%s: the middleware saw %d, and the body is %s", environment, logged, body)
		}
	}
}

func TestMiddlewareCannotUndoTheRefusal(t *testing.T) {
	for name, inner := range map[string]func(http.ResponseWriter, *http.Request, http.Handler){
		"another method": func(w http.ResponseWriter, r *http.Request, next http.Handler) {
			r.Method = http.MethodGet
			next.ServeHTTP(w, r)
		},
		"another context": func(w http.ResponseWriter, r *http.Request, next http.Handler) {
			next.ServeHTTP(w, r.WithContext(context.Background()))
		},
		"its own answer": func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
			http.Redirect(w, r, "/", http.StatusFound)
		},
		"no answer": func(http.ResponseWriter, *http.Request, http.Handler) {},
	} {
		t.Run(name, func(t *testing.T) {
			client := testkit.App(t, listed(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
				if r.Method == http.MethodGet {
					next.ServeHTTP(w, r)
					return
				}
				s, err := session.From(r.Context())
				if err != nil || len(s.Values) > 0 {
					t.Errorf("another site acts as the visitor: %v, %v", s, err)
				}
				s.Values["n"] = 99
				inner(w, r, next)
			}, nil))
			wantBody(t, client, "/count", "1")
			postFromAfar(t, client, "/count", http.StatusForbidden)
			wantBody(t, client, "/count", "2")
		})
	}
}

type ownRefusal struct{ requests int }

func (o *ownRefusal) OnRequest(context.Context, *kernel.RequestEvent) error {
	o.requests++
	return nil
}

func (*ownRefusal) OnError(_ context.Context, e *kernel.ErrorEvent) error {
	e.Response = http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "sorry") })
	return nil
}

func TestListenersSeeOnlyTheRefusal(t *testing.T) {
	listener := new(ownRefusal)
	got := postFromAfar(t, testkit.App(t, autowire.Value(listener), listed(passOn, nil)), "/count", http.StatusOK)
	if got.Body != "sorry" || listener.requests != 0 {
		t.Errorf("got %q after %d request events", got.Body, listener.requests)
	}
}

func TestAFailedSaveKeepsTheCORSHeaders(t *testing.T) {
	client := testkit.App(t, listed(passOn, func(_ http.ResponseWriter, _ *http.Request, s *sessions.Session) error {
		s.Values["a"] = strings.Repeat("x", 4000)
		return nil
	}))
	client.Header.Set("Origin", "https://app.test")
	if header := client.Get("/do").Expect(http.StatusInternalServerError).Header; header.Get("Access-Control-Allow-Origin") != "https://app.test" {
		t.Errorf("got %v", header)
	}
}
