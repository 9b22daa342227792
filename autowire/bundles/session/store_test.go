package session_test

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/gorilla/sessions"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/testkit"
)

const (
	firstSecret  = `"the first secret, of 32 bytes or more"`
	secondSecret = `"the second secret, of 32 bytes or more"`
)

// countWith counts with one cookie, past the client's jar.
func countWith(client *testkit.Client, cookie string) string {
	r, w := httptest.NewRequest("GET", "/count", nil), httptest.NewRecorder()
	r.AddCookie(&http.Cookie{Name: "session", Value: cookie})
	client.ServeHTTP(w, r)
	return w.Body.String()
}

func TestCookieAttributes(t *testing.T) {
	const plain, secure = "Path=/; Max-Age=1209600; HttpOnly; SameSite=Lax", "Path=/; Max-Age=1209600; HttpOnly; Secure; SameSite=Lax"
	for _, test := range []struct{ settings, scheme, header, value, want string }{
		{"", "https", "", "", secure},
		{"", "http", "", "", plain},
		{"", "http", "X-Forwarded-Proto", "https", secure},
		{"", "http", "X-Forwarded-Proto", "http", plain},
		{"", "http", "Forwarded", `for=192.0.2.1;Proto="https"`, secure},
		{"secure = true", "http", "", "", secure},
		{"secure = false", "https", "", "", plain},
		{`name = "__Host-id"`, "http", "", "", secure},
		{"same_site = \"none\"\npath = \"/app\"\ndomain = \"example.com\"\nmax_age = \"1h\"", "http", "", "",
			"Path=/app; Domain=example.com; Max-Age=3600; HttpOnly; Secure; SameSite=None"},
	} {
		client := testkit.App(t, site(test.settings, nil))
		client.Header.Set(test.header, test.value)
		cookie := cookieOf(t, client.Get(test.scheme+"://localhost/count"))
		cookie.Expires = time.Time{}
		if _, got, _ := strings.Cut(cookie.String(), "; "); got != test.want {
			t.Errorf("%+v: got %s", test, got)
		}
	}
}

func TestACookieThatNoLongerDecodesIsAFreshSession(t *testing.T) {
	first := testkit.App(t, site("secret = "+firstSecret, nil))
	cookie := cookieOf(t, first.Get("/count")).Value
	for name, test := range map[string]struct{ settings, cookie, want string }{
		"after a restart":   {"secret = " + firstSecret, cookie, "2"},
		"a previous secret": {"secret = " + secondSecret + "\nprevious_secrets = [\"\", " + firstSecret + "]", cookie, "2"},
		"another secret":    {"secret = " + secondSecret, cookie, "1"},
		"cut short":         {"secret = " + firstSecret, cookie[:len(cookie)-8], "1"},
		"nonsense":          {"secret = " + firstSecret, "!", "1"},
		"empty":             {"secret = " + firstSecret, "", "1"},
		"too long":          {"secret = " + firstSecret, strings.Repeat("A", 8000), "1"},
	} {
		if got := countWith(testkit.App(t, site(test.settings, nil)), test.cookie); got != test.want {
			t.Errorf("%s: got %q, want %q", name, got, test.want)
		}
	}
}

// memoryStore keeps the very sessions that it is given, and for ever.
type memoryStore struct {
	sessions.Store
	byID map[string]*sessions.Session
}

func (m *memoryStore) New(r *http.Request, name string) (*sessions.Session, error) {
	if cookie, err := r.Cookie(name); err == nil && m.byID[cookie.Value] != nil {
		return m.byID[cookie.Value], nil
	}
	return sessions.NewSession(m, name), nil
}

func (m *memoryStore) Save(_ *http.Request, w http.ResponseWriter, s *sessions.Session) error {
	s.ID = cmp.Or(s.ID, rand.Text())
	m.byID[s.ID] = s
	if s.Options.MaxAge < 0 {
		delete(m.byID, s.ID)
	}
	http.SetCookie(w, sessions.NewCookie(s.Name(), s.ID, s.Options))
	return nil
}

// showWith shows the session of one cookie, past the client's jar.
func showWith(client *testkit.Client, cookie *http.Cookie) string {
	r, w := httptest.NewRequest("GET", "/show", nil), httptest.NewRecorder()
	r.AddCookie(cookie)
	client.ServeHTTP(w, r)
	return w.Body.String()
}

func TestTheServerEnforcesMaxAge(t *testing.T) {
	const day = 24 * time.Hour
	key := []byte(firstSecret)
	for name, store := range map[string]func() autowire.Option{
		"default": func() autowire.Option { return autowire.Options() },
		"cookies": func() autowire.Option { return autowire.Value(sessions.NewCookieStore(key)) },
		"files":   func() autowire.Option { return autowire.Value(sessions.NewFilesystemStore(t.TempDir(), key)) },
		"mock": func() autowire.Option {
			return testkit.Mock[sessions.Store](sessions.NewFilesystemStore(t.TempDir(), key))
		},
		"memory": func() autowire.Option { return autowire.Value(&memoryStore{byID: map[string]*sessions.Session{}}) },
	} {
		for _, age := range []time.Duration{3 * time.Second, 90 * day} {
			option := store()
			synctest.Test(t, func(t *testing.T) {
				client := testkit.App(t, site(fmt.Sprintf("max_age = %q", age), nil), option)
				client.Get("/count")
				time.Sleep(age * 2 / 3)
				cookie := cookieOf(t, client.Get("/count")) // a change starts the time again, and a read does not
				for _, want := range []string{"map[n:2]", "map[]"} {
					time.Sleep(age * 2 / 3)
					if got := showWith(client, cookie); got != want {
						t.Errorf("%s, %v: got %q, want %q", name, age, got, want)
					}
				}
			})
		}
	}
}

func TestSessionsInFilesExpireByTheirOwnAge(t *testing.T) {
	dir := t.TempDir()
	synctest.Test(t, func(t *testing.T) {
		store := sessions.NewFilesystemStore(dir, []byte(firstSecret))
		client := testkit.App(t, autowire.Value(store), site(`max_age = "1h"`, func(_ http.ResponseWriter, _ *http.Request, s *sessions.Session) error {
			s.Values["remembered"], s.Options.MaxAge = true, 3*60*60
			return nil
		}))
		remembered := cookieOf(t, client.Get("/do"))

		undated, w := sessions.NewSession(store, "session"), httptest.NewRecorder()
		undated.Values["undated"], undated.Options.MaxAge = true, 60
		if err := store.Save(nil, w, undated); err != nil {
			t.Fatal(err)
		}
		for _, want := range []string{"map[remembered:true]map[undated:true]", "map[]map[undated:true]"} {
			time.Sleep(2 * time.Hour)
			if got := showWith(client, remembered) + showWith(client, w.Result().Cookies()[0]); got != want {
				t.Errorf("got %s, want %s", got, want)
			}
		}
		if left, err := os.ReadDir(dir); err != nil || len(left) != 1 {
			t.Errorf("the store has %v, %v; want the undated session alone", left, err)
		}
	})
}

func TestASessionThatSavesItselfStillExpires(t *testing.T) {
	store := sessions.NewFilesystemStore(t.TempDir(), []byte(firstSecret))
	synctest.Test(t, func(t *testing.T) {
		client := testkit.App(t, autowire.Value(store),
			site(`max_age = "1h"`, func(w http.ResponseWriter, r *http.Request, s *sessions.Session) error { return s.Save(r, w) }))
		client.Get("/count")
		cookie := cookieOf(t, client.Get("/do"))
		time.Sleep(2 * time.Hour)
		if got := showWith(client, cookie); got != "map[]" {
			t.Errorf("got %s", got)
		}
	})
}

func TestTheDefaultCookieHoldsTheValuesAlone(t *testing.T) {
	client := testkit.App(t, site("", nil))
	r := httptest.NewRequest("GET", "/", nil)
	r.AddCookie(cookieOf(t, client.Get("/count")))
	s, err := testkit.Get[sessions.Store](t, client.Container()).New(r, "session")
	if err != nil || fmt.Sprint(s.Values) != "map[n:1]" {
		t.Errorf("got %v, %v", s, err)
	}
}

func TestMistakesFailLintAndTheBoot(t *testing.T) {
	t.Setenv("SHORT_SECRET", "tiny-value")
	const good = "secret = " + firstSecret + "\n"
	for _, test := range []struct{ environment, settings, want string }{
		{"prod", "", "services.toml:1: [session] has no secret"},
		{"staging", `secret = ""`, `["when@staging".session]`}, // which leaves dev without the variable
		{"prod", `secret = "%env(SHORT_SECRET)%"`, "secret is too short"},
		{"prod", good + `previous_secrets = ["tiny-value"]`, "previous_secrets[0] is too short"},
		{"dev", `name = "my session"`, "must suit a cookie"},
		{"dev", `path = "app"`, "must start with /"},
		{"dev", `max_age = "0s"`, "max_age must be"},
		{"dev", `same_site = "loose"`, `same_site is "loose"`},
		{"dev", "same_site = \"none\"\nsecure = false", "browsers drop"},
		{"dev", "name = \"__Host-id\"\npath = \"/app\"", "browsers drop"},
		{"dev", `trusted_origins = ["example.com"]`, `trusted origin "example.com"`},
		{"dev", `trusted_origins = ["https://*.example.com"]`, "one host"},
	} {
		app := autowire.Options(autowire.Environment(test.environment), site(test.settings, nil))
		_, err := kernel.New(app)
		for _, report := range []string{fmt.Sprint(err), lint(t, 1, app)} {
			if wantText(t, report, test.want); strings.Contains(report, "tiny-value") {
				t.Errorf("the report shows the secret: %s", report)
			}
		}
	}
	for environment, settings := range map[string]string{"dev": "", "prod": good} {
		wantBody(t, testkit.App(t, autowire.Environment(environment), site(settings, nil)), "/count", "1")
	}
}

func TestAnApplicationsStoreTakesOver(t *testing.T) {
	dir := t.TempDir()
	client := testkit.App(t, autowire.Environment("prod"), // and needs no secret
		autowire.Provide(func() *sessions.FilesystemStore { return sessions.NewFilesystemStore(dir, []byte(firstSecret)) }),
		site("", func(_ http.ResponseWriter, r *http.Request, s *sessions.Session) error {
			if s.ID = ""; r.URL.Query().Has("end") {
				clear(s.Values)
			}
			return nil
		}))
	wantFiles := func(want int) {
		t.Helper()
		if entries, err := os.ReadDir(dir); err != nil || len(entries) != want {
			t.Fatalf("the store has %v, %v; want %d", entries, err, want)
		}
	}
	old := cookieOf(t, client.Get("/count"))
	if wantFiles(1); !old.HttpOnly || !old.Secure || old.SameSite != http.SameSiteLaxMode {
		t.Errorf("the cookie lacks the section's attributes: %v", old)
	}

	cookieOf(t, client.Get("/do")) // a new id
	wantFiles(1)
	wantBody(t, client, "/count", "2")
	client.Get("/do?end")
	wantFiles(0)
	if got := countWith(client, old.Value); got != "1" {
		t.Errorf("the old id counts %q, want a fresh session", got)
	}
}

type unreachableStore struct{ sessions.Store }

func (unreachableStore) New(*http.Request, string) (*sessions.Session, error) {
	return nil, errors.New("connection refused")
}

func TestAStoreThatFailsSignsNobodyOut(t *testing.T) {
	var log bytes.Buffer
	client := testkit.App(t, site("", nil), logTo(&log), testkit.Mock[sessions.Store](unreachableStore{}))
	if header := client.Get("/count").Expect(http.StatusInternalServerError).Header; header.Get("Set-Cookie") != "" {
		t.Errorf("got %v", header)
	}
	wantText(t, log.String(), "loading the session: connection refused")
	wantBody(t, client, "/plain", "plain")
}
