package session_test

import (
	"bytes"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/gorilla/sessions"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/session"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/testkit"
)

func TestTheSessionIsSavedHoweverTheResponseBegins(t *testing.T) {
	for name, respond := range map[string]func(http.ResponseWriter, *http.Request) error{
		"nothing": func(http.ResponseWriter, *http.Request) error { return nil },
		"status":  func(w http.ResponseWriter, _ *http.Request) error { w.WriteHeader(http.StatusCreated); return nil },
		"write":   func(w http.ResponseWriter, _ *http.Request) error { _, err := w.Write([]byte("a")); return err },
		"copy": func(w http.ResponseWriter, _ *http.Request) error {
			_, err := io.CopyN(w, strings.NewReader("a"), 1)
			return err
		},
		"flush": func(w http.ResponseWriter, _ *http.Request) error { w.(http.Flusher).Flush(); return nil },
		"redirect": func(w http.ResponseWriter, r *http.Request) error {
			http.Redirect(w, r, "/show", http.StatusFound)
			return nil
		},
		"client error": func(http.ResponseWriter, *http.Request) error { return resolver.Errorf(http.StatusConflict, "no") },
	} {
		t.Run(name, func(t *testing.T) {
			client := testkit.App(t, site("", func(w http.ResponseWriter, r *http.Request, s *sessions.Session) error {
				s.Values["a"] = "b"
				return respond(w, r)
			}))
			client.Get("/do")
			wantBody(t, client, "/show", "map[a:b]")
		})
	}
}

func TestTheConnectionStaysWithinReach(t *testing.T) {
	server := httptest.NewServer(testkit.App(t, site("", func(w http.ResponseWriter, r *http.Request, s *sessions.Session) error {
		control := http.NewResponseController(w)
		w.WriteHeader(http.StatusEarlyHints)
		s.Values["after"] = "hints"
		if !r.URL.Query().Has("hijack") {
			return control.SetWriteDeadline(time.Now().Add(time.Minute))
		}
		conn, _, err := control.Hijack()
		if err != nil {
			return err
		}
		_, err = io.WriteString(conn, "HTTP/1.1 202 Accepted\r\nConnection: close\r\n\r\n")
		return errors.Join(err, conn.Close())
	})))
	defer server.Close()
	for query, cookies := range map[string]int{"": 1, "?hijack": 0} {
		response, err := server.Client().Get(server.URL + "/do" + query)
		if err != nil {
			t.Fatal(err)
		}
		response.Body.Close()
		if len(response.Cookies()) != cookies || response.StatusCode/100 != 2 {
			t.Errorf("%q: status %d with the cookies %v", query, response.StatusCode, response.Cookies())
		}
	}
}

type basket struct{ Items []string }

func TestOnlyAChangeSetsTheCookie(t *testing.T) {
	gob.Register(&basket{})
	client := testkit.App(t, site("", func(_ http.ResponseWriter, _ *http.Request, s *sessions.Session) error {
		if b, ok := s.Values["basket"].(*basket); ok {
			b.Items[0] = "changed in place"
		} else {
			s.Values["basket"] = &basket{[]string{"first"}}
		}
		return nil
	}))
	for i, step := range []struct {
		path           string
		cookie, shared bool
	}{
		{"/show", false, false}, {"/do", true, false}, {"/show", false, false}, {"/plain", false, true}, {"/do", true, false}, {"/do", false, false},
	} {
		header := client.Get(step.path).Header
		private := header.Get("Vary") == "Cookie" && strings.Contains(header.Get("Cache-Control"), "private")
		if (header.Get("Set-Cookie") != "") != step.cookie || private == step.shared {
			t.Errorf("step %d, %+v: got %v", i, step, header)
		}
	}
}

func TestEndingASessionDeletesTheCookie(t *testing.T) {
	for name, end := range map[string]func(*sessions.Session){
		"clear":  func(s *sessions.Session) { clear(s.Values) },
		"MaxAge": func(s *sessions.Session) { s.Options.MaxAge = -1 },
	} {
		client := testkit.App(t, site("", func(_ http.ResponseWriter, _ *http.Request, s *sessions.Session) error { end(s); return nil }))
		wantBody(t, client, "/count", "1")
		if cookie := cookieOf(t, client.Get("/do")); cookie.MaxAge >= 0 {
			t.Errorf("%s: got %v", name, cookie)
		}
		wantBody(t, client, "/show", "map[]")
	}
}

func TestAServerErrorLeavesTheSessionAsItWas(t *testing.T) {
	client := testkit.App(t, logTo(new(bytes.Buffer)), site("", func(_ http.ResponseWriter, _ *http.Request, s *sessions.Session) error {
		s.Values["n"] = 99
		panic("half-way")
	}))
	wantBody(t, client, "/count", "1")
	client.Get("/do").Expect(http.StatusInternalServerError)
	wantBody(t, client, "/count", "2")
}

func TestASessionThatCannotBeSavedFailsTheRequest(t *testing.T) {
	type unregistered struct{ A int }
	for fix, value := range map[string]any{"register a sessions.Store": strings.Repeat("x", 4000), "gob.Register": unregistered{}} {
		var log bytes.Buffer
		outer := func(next http.Handler) http.Handler {
			return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				w.Header().Set("X-Outer", "kept")
				next.ServeHTTP(w, r)
			})
		}
		client := testkit.App(t, logTo(&log), autowire.Value(outer, autowire.Tag("kernel.middleware", map[string]string{"priority": "2000"})),
			site("", func(w http.ResponseWriter, r *http.Request, s *sessions.Session) error {
				s.Values["a"] = value
				http.Redirect(w, r, "/done", http.StatusFound)
				return nil
			}))
		page := client.Get("/do").Expect(http.StatusInternalServerError)
		if strings.Contains(page.Body, "/done") || page.Header.Get("Location") != "" || page.Header.Get("X-Outer") != "kept" {
			t.Errorf("got %v %s", page.Header, page.Body)
		}
		wantText(t, log.String(), fix)
	}
}

func TestEveryCookieThatIsSentFitsABrowser(t *testing.T) {
	size := 0
	client := testkit.App(t, logTo(new(bytes.Buffer)), site(`name = "a_rather_long_name_for_a_cookie"`,
		func(_ http.ResponseWriter, _ *http.Request, s *sessions.Session) error {
			s.Values["a"] = strings.Repeat("x", size)
			return nil
		}))
	for size = 2048; ; size += 4 {
		page := client.Get("/do")
		if page.Status == http.StatusInternalServerError {
			break
		}
		if cookie := cookieOf(t, page); len(cookie.Name)+len(cookie.Value) > 4096 {
			t.Fatalf("%d bytes make a cookie that browsers drop", size)
		}
	}
	if size == 2048 {
		t.Error("2 KB do not fit")
	}
}

func TestALateChangeIsLogged(t *testing.T) {
	var log bytes.Buffer
	client := testkit.App(t, logTo(&log), site("", func(w http.ResponseWriter, _ *http.Request, s *sessions.Session) error {
		w.WriteHeader(http.StatusOK)
		s.AddFlash("late")
		return nil
	}))
	if wantBody(t, client, "/count", "1"); log.Len() > 0 {
		t.Errorf("a change in time is logged: %s", &log)
	}
	client.Get("/do")
	wantText(t, log.String(), "too late to be saved")
}

type visitor struct{ session *sessions.Session }

func (v *visitor) Middleware(next http.Handler) http.Handler {
	v.session.Values["service"] = true
	return next
}

func TestActionsServicesAndMiddlewareShareOneSession(t *testing.T) {
	client := testkit.App(t,
		autowire.Service(func(s *sessions.Session) *visitor { return &visitor{s} }, autowire.PerRequest(), autowire.Tag("kernel.middleware", nil)),
		site("", func(_ http.ResponseWriter, r *http.Request, s *sessions.Session) error {
			same, err := session.From(r.Context())
			s.Values["same"] = same == s
			return err
		}))
	client.Get("/do")
	wantText(t, client.Get("/show").Body, "same:true")
	wantText(t, client.Get("/show").Body, "service:true")

	_, err := session.From(t.Context())
	wantText(t, fmt.Sprint(err), "there is no session")
}

func TestCrossOriginWritesAreRefused(t *testing.T) {
	client := testkit.App(t, site(`trusted_origins = ["https://shop.example.com"]`, nil))
	for _, test := range []struct {
		method, path, site, origin string
		want                       int
	}{
		{"POST", "/plain", "", "", 200}, // not a browser
		{"POST", "/plain", "same-origin", "https://localhost", 200},
		{"POST", "/plain", "", "https://localhost", 200},
		{"POST", "/plain", "cross-site", "https://example.org", 403},
		{"DELETE", "/plain", "same-site", "https://a.localhost", 403},
		{"POST", "/plain", "", "https://example.org", 403},
		{"GET", "/plain", "cross-site", "https://example.org", 200},
		{"POST", "/plain", "cross-site", "https://shop.example.com", 200},
		{"POST", "/hook", "cross-site", "https://example.org", 200},
	} {
		client.Header = http.Header{"Sec-Fetch-Site": {test.site}, "Origin": {test.origin}}
		if got := client.Send(test.method, test.path, nil).Status; got != test.want {
			t.Errorf("%+v: got %d", test, got)
		}
	}
}
