package session_test

import (
	"bytes"
	"fmt"
	"log/slog"
	"net/http"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/gorilla/sessions"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/session"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/testkit"
)

const routes = `
[do]
path = "/do"
controller = "actions:Do"

[count]
path = "/count"
controller = "actions:Count"

[show]
path = "/show"
controller = "actions:Show"

[plain]
path = "/plain"
controller = "actions:Plain"

[hook]
path = "/hook"
controller = "actions:Plain"
defaults = { _cross_origin = true }
`

type action func(w http.ResponseWriter, r *http.Request, s *sessions.Session) error

type actions struct{ do action }

func (a *actions) Do(w http.ResponseWriter, r *http.Request, s *sessions.Session) error {
	return a.do(w, r, s)
}

func (*actions) Count(s *sessions.Session) string {
	n, _ := s.Values["n"].(int)
	s.Values["n"] = n + 1
	return fmt.Sprint(n + 1)
}

func (*actions) Show(s *sessions.Session) string { return fmt.Sprint(s.Values) }

func (*actions) Plain() string { return "plain" }

// site has the given [session] section, and do behind /do.
func site(settings string, do action) autowire.Option {
	return autowire.Options(
		autowire.Use(session.Bundle()),
		autowire.Value(&actions{do}, autowire.Name("actions")),
		kernel.Config(fstest.MapFS{"routes.toml": {Data: []byte(routes)}, "services.toml": {Data: []byte("[session]\n" + settings)}}),
	)
}

func logTo(log *bytes.Buffer) autowire.Option {
	return autowire.Value(slog.New(slog.NewTextHandler(log, nil)))
}

func wantBody(t *testing.T, client *testkit.Client, path, want string) {
	t.Helper()
	if got := client.Get(path).Expect(http.StatusOK).Body; got != want {
		t.Errorf("%s: got %q, want %q", path, got, want)
	}
}

func wantText(t *testing.T, got, want string) {
	t.Helper()
	if !strings.Contains(got, want) {
		t.Errorf("%q is missing from:\n%s", want, got)
	}
}

func cookieOf(t *testing.T, response *testkit.Response) *http.Cookie {
	t.Helper()
	lines := response.Header.Values("Set-Cookie")
	if len(lines) != 1 {
		t.Fatalf("got the cookies %q, want one", lines)
	}
	cookie, err := http.ParseSetCookie(lines[0])
	if err != nil {
		t.Fatal(err)
	}
	return cookie
}
