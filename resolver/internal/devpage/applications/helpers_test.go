package applications_test

import (
	"encoding/json"
	"html"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/resolver/internal/devpage"
	"github.com/wireloom/wireloom/testkit"
)

// site is an application whose one route, /it/{id}, leads to an action.
type site struct {
	action           any
	route, services  string // more lines of TOML
	path, controller string // in place of the usual ones
	options          []autowire.Option
}

func (s site) boot(t *testing.T, environment string) http.Handler {
	t.Helper()
	routes := "[bundles]\nresource = '@*/routes.toml'\n[it]\npath = '/it/{id}'\ncontroller = 'act'\n" + s.route
	if s.path != "" {
		routes = strings.Replace(routes, "/it/{id}", s.path, 1)
	}
	if s.controller != "" {
		routes = strings.Replace(routes, "'act'", "'"+s.controller+"'", 1)
	}
	return testkit.App(t, autowire.Environment(environment), autowire.Value(s.action, autowire.Name("act")), autowire.Options(s.options...),
		kernel.Config(fstest.MapFS{"routes.toml": {Data: []byte(routes)}, "services.toml": {Data: []byte(s.services)}}))
}

func get(app http.Handler, target string, header ...string) *httptest.ResponseRecorder {
	w, r := httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, target, nil)
	for i := 0; i < len(header); i += 2 {
		r.Header.Set(header[i], header[i+1])
	}
	app.ServeHTTP(w, r)
	return w
}

func page(app http.Handler, target string) string {
	return get(app, target, "Accept", "text/html").Body.String()
}

// answer is the JSON of a server error.
type answer struct {
	Title, Detail, Stack, Route, Action, Profiler string
	Status                                        int
	Causes                                        []devpage.Cause
	Source                                        []devpage.Place
	Arguments                                     []struct{ Name, Value string }
}

func problem(t *testing.T, app http.Handler, target string) (a answer) {
	t.Helper()
	w := get(app, target)
	if err := json.Unmarshal(w.Body.Bytes(), &a); err != nil || a.Status != w.Code || w.Code < 500 {
		t.Fatalf("status %d, %v: %s", w.Code, err, w.Body)
	}
	return a
}

var (
	tags       = regexp.MustCompile(`(?s)<style>.*</style>|<[^>]*>`)
	markedLine = regexp.MustCompile(`<div class="marked".*?</div>`)
)

// words returns what a reader sees of HTML.
func words(source string) string {
	source = strings.NewReplacer("<dd>", " ", "<dt>", " ", "<h3>", " ", "</h3>", " ").Replace(source)
	return strings.Join(strings.Fields(html.UnescapeString(tags.ReplaceAllString(source, ""))), " ")
}

func wantAll(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%.4000s", part, text)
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
