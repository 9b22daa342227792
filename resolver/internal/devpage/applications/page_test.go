package applications_test

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/profiler"
	pos "github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/redact"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/resolver/internal/devpage"
)

func profilerPage(app http.Handler) string {
	w, r := httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, "http://localhost/_profiler", nil)
	r.RemoteAddr = "127.0.0.1:50000"
	app.ServeHTTP(w, r)
	return w.Body.String()
}

type signIn struct {
	Email    string `query:"email"`
	Password string `query:"password"`
	IBAN     string `query:"iban"`
}

type mailer struct{ dsn string }

func leaks(r *http.Request, in signIn, token string, m *mailer) error {
	const apiKey = "written-in-source"
	return fmt.Errorf("%s, %s, %s, %s: %w", in.Password, in.IBAN, token, r.Header.Get("Authorization"), errors.New(m.dsn+apiKey[:0]))
}

func TestSecretsAreMasked(t *testing.T) {
	t.Setenv("MAIL_DSN", "from-the-environment")
	app := site{
		action: leaks, path: "/it/{token}", services: "profiler.secret_names = ['iban']",
		options: with(autowire.Use(profiler.Bundle()), autowire.Service(func(dsn string) *mailer { return &mailer{dsn} }, autowire.Arg("0", "%env(MAIL_DSN)%"))),
	}.boot(t, "dev")
	for accept, want := range map[string]string{
		"text/html":        "#2.Email ada@example.com #2.Password *** #2.IBAN *** token ***",
		"application/json": `{"name":"#2.Email","value":"ada@example.com"},{"name":"#2.Password","value":"***"}`,
	} {
		body := get(app, "/it/hush-path?email=ada@example.com&password=hush-query&iban=hush-own", "Accept", accept, "Authorization", "Bearer hush-header").Body.String()
		wantNone(t, body, "hush", "from-the-environment", "written-in-source")
		wantAll(t, words(body), want, "***, ***, ***, ***: ***")
	}
}

func TestTheLinkLeadsToTheRequest(t *testing.T) {
	for _, s := range []site{{action: returns}, {action: returns, options: with(autowire.Value(jams, autowire.Tag("kernel.middleware", nil)))}} {
		s.options = append(s.options, autowire.Use(profiler.Bundle()))
		app := s.boot(t, "dev")
		id, ok := strings.CutPrefix(problem(t, app, "/it/7").Profiler, "/_profiler#")
		if !ok {
			t.Errorf("the link is %q", id)
		}
		wantAll(t, profilerPage(app), `id="`+id+`"`)
		wantAll(t, page(app, "/it/7"), `href="/_profiler#request-`)
	}
}

func TestTheClientsTextStaysText(t *testing.T) {
	app := site{action: func(id string) error { return fmt.Errorf("%s\n%[1]s: %w", id, errors.New(id)) }}.boot(t, "dev")
	source := page(app, "/it/%3Cmarquee%20x=%22y%22%3E%E2%80%AE?%3Cmarquee%3E=%3Cmarquee%3E%00%FF")
	wantNone(t, source, "<marquee", "\u202e", "\x00", "\xff", "<script", "<img")
	wantAll(t, words(source), `GET /it/<marquee x="y">\u202e`, `Query <marquee> <marquee>\x00`)
}

func TestAFileThatAnErrorNamesIsNotShown(t *testing.T) {
	file, content := filepath.Join(t.TempDir(), "other.go"), rand.Text()
	if err := os.WriteFile(file, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	app := site{action: func() error { return errors.New(file + ":1: panic at " + file + ":1: no") }}.boot(t, "dev")
	wantNone(t, page(app, "/it/7"), content)
	if got := problem(t, app, "/it/7").Source; len(got) != 1 || !strings.HasSuffix(got[0].File, "page_test.go") {
		t.Errorf("the source is %v", got)
	}
}

func recurse(depth int) {
	if depth == 0 {
		panic(strings.Repeat("long ", 100_000))
	}
	recurse(depth - 1)
}

func TestThePageIsBounded(t *testing.T) {
	type list struct {
		Items []string `query:"items"`
	}
	for name, action := range map[string]any{
		"recursion":   func() { recurse(1000) },
		"many errors": func() error { return errors.Join(slices.Repeat([]error{errFull}, 10_000)...) },
		"a long list": func(list) error { return errFull },
	} {
		source := page(site{action: action}.boot(t, "dev"), "/it/7?"+strings.Repeat("items="+strings.Repeat("v", 1000)+"&", 200))
		if len(source) > 120_000 || !strings.Contains(source, "the rest is left out") {
			t.Errorf("%s: the page has %d bytes", name, len(source))
		}
	}
}

func TestAClientsErrorKeepsThePlainPage(t *testing.T) {
	app := site{action: func() error { return fmt.Errorf("inside: %w", resolver.Errorf(404, "no such post")) }}.boot(t, "dev")
	if got := words(page(app, "/it/7")); got != "404 Not Found 404 Not Found no such post" {
		t.Error(got)
	}
}

func TestThePageNeedsNoKernel(t *testing.T) {
	res := resolver.New(resolver.Config{Debug: true, Logger: slog.New(slog.DiscardHandler), Services: resolver.Instances(map[string]any{"act": func(context.Context) { dereferences() }})})
	action, err := res.Action(resolver.Route{Controller: "act"})
	if err != nil {
		t.Fatal(err)
	}
	strict := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", "style-src 'self'")
		action.ServeHTTP(w, r)
	})
	w := get(strict, "/", "Accept", "text/html")
	wantAll(t, words(markedLine.FindString(w.Body.String())), "// through nil")
	if h := w.Header(); h.Get("Content-Security-Policy") != "" || h.Get("Cache-Control") != "no-store" {
		t.Errorf("the header is %v", h)
	}
}

func TestSourceThatIsMissingOrNewer(t *testing.T) {
	file := filepath.Join(t.TempDir(), "post.go")
	show := func(started time.Time) string {
		f := devpage.Failure{Err: errFull, Request: httptest.NewRequest(http.MethodGet, "/", nil), ActionPos: pos.Pos{File: file, Line: 2}, Started: started}
		source, err := devpage.New(f, redact.New(strings.Clone, nil)).Page("500", "full")
		if err != nil {
			t.Fatal(err)
		}
		return words(source)
	}
	wantAll(t, show(time.Now()), "post.go:2", "was not found")
	for text, want := range map[string]string{"package post\nfunc Show() {\n\tshow()\n}\nfunc Other() {}": "func Show() {show()} Wireloom", "": "post.go:2"} {
		if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		wantAll(t, strings.ReplaceAll(show(time.Now().Add(-time.Hour)), "{ ", "{"), "has changed since", want)
		wantNone(t, show(time.Now().Add(time.Hour)), "has changed since", "Other")
	}
}
