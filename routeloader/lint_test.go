package routeloader_test

import (
	"errors"
	"math/rand/v2"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/routeloader"
)

func TestHiddenRoutes(t *testing.T) {
	tests := []struct {
		first, second route
		hidden        bool
	}{
		{route{Path: "/p/{slug}"}, route{Path: "/p/new", Methods: get}, true},
		{route{Path: "/p/{a}", Methods: get}, route{Path: `/p/{b<\d+>}`, Methods: []string{"HEAD"}}, true},
		{route{Path: `/p/{a<\w+>}`}, route{Path: `/p/{b<[0-9]{4}|new>}`}, true},
		{route{Path: "/{all<.*>}"}, route{Path: "/a/{b}/c.{d?}"}, true},
		{route{Path: "/p/{a?1}"}, route{Path: "/p"}, true},
		{route{Path: "/p", Host: "{a}.test"}, route{Path: "/p", Host: "b.test", Condition: "a:b"}, true},
		{route{Path: "/p", Headers: map[string]string{"A": ""}}, route{Path: "/p", Headers: map[string]string{"A": "1"}}, true},
		{route{Path: "/p/new"}, route{Path: "/p/{slug}", Priority: 1}, false},
		{route{Path: "/p/new"}, route{Path: "/p/{slug}"}, false},
		{route{Path: `/p/{a<\d+>}`}, route{Path: `/p/{b<\w+>}`}, false},
		{route{Path: `/p/{a<[a-z]+>}`}, route{Path: `/p/{b<(?i)new>}`}, false},
		{route{Path: "/p/{a}"}, route{Path: "/p/{a?1}"}, false},
		{route{Path: "/p", Methods: get}, route{Path: "/p", Methods: []string{"GET", "POST"}}, false},
		{route{Path: "/p", Methods: get}, route{Path: "/p"}, false},
		{route{Path: "/p", Host: "a.test"}, route{Path: "/p"}, false},
		{route{Path: "/p", Host: "a.test"}, route{Path: "/p", Host: "{a}.test"}, false},
		{route{Path: "/p", Schemes: []string{"https"}}, route{Path: "/p"}, false},
		{route{Path: "/p", Condition: "a:b"}, route{Path: "/p"}, false},
		{route{Path: "/p", Headers: map[string]string{"A": "1"}}, route{Path: "/p", Headers: map[string]string{"A": ""}}, false},
	}
	for _, test := range tests {
		test.first.Name, test.second.Name = "first", "second"
		warnings := errors.Join(newRouter(t, routeloader.Config{}, test.first, test.second).Warnings()...)
		if got := warnings != nil && strings.Contains(warnings.Error(), `route "second": it can never match: every request for it goes to route "first"`); got != test.hidden {
			t.Errorf("%s then %s: %v", test.first.Path, test.second.Path, warnings)
		}
	}
}

func TestWarnings(t *testing.T) {
	for text, want := range map[string]string{
		"[r]\npath = '/{id}'\nrequirements.di = 'x'\nC":                 "routes.toml:3: route \"r\": the requirement \"di\" is for no placeholder\n    did you mean \"id\"?",
		"[r]\npath = '/{id<\\d+>}'\ndefaults.id = 'x'\nC":               `routes.toml:3: route "r": the default "x" of {id} fails its requirement \d+`,
		"[r]\npath = '/{id<\\d+>?x}'\nC":                                `routes.toml:1: route "r": the default "x" of {id} fails its requirement \d+`,
		"[r]\npath = '/{id<a>}'\nrequirements.id = 'b'\nC":              "{id} has two requirements",
		"[r]\npath = '/'\nmethods = 'PSOT'\nC":                          `did you mean "POST"?`,
		"[r]\npath = '/a%20b'\nC":                                       "write the character itself",
		"[r]\npath = '/a/:id'\nC":                                       "write {id}",
		"[r]\npath = '/a/*'\nC":                                         "{rest<.*>}",
		one("a") + "\n[b]\npath = '/a/'\nC":                             `route "b": a GET for it is redirected to route "a" (routes.toml:1)`,
		"[i]\nresource = 'in.toml'\nrequirements = {id = 'x', n = 'y'}": `routes.toml:3: the requirement "n" is for no placeholder of the imported routes`,
		one("a") + "\nmethods = 'GET'\n[b]\npath = '/a'\nmethods = 'PUT'\nC\n[c]\npath = '/a'\nmethods = 'GET,PUT'\nC": `routes.toml:9: route "c": ` +
			`it can never match: every request for it goes to route "a" (routes.toml:1) or route "b" (routes.toml:5)`,
	} {
		warnings := files{"routes.toml": text, "in.toml": one("a") + "\n[b]\npath = '/b/{id}'\nC"}.router(t, plain).Warnings()
		if wantError(t, errors.Join(warnings...), want); len(warnings) != 1 {
			t.Errorf("want one warning: %v", warnings)
		}
	}
}

func TestNoRequestReachesAHiddenRoute(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 10))
	hiddenName := regexp.MustCompile(`^route "(\w+)": it can never match`)
	warned := 0
	for range 100 {
		_, routes := randomTable(random, 15)
		router := newRouter(t, routeloader.Config{}, routes...)
		hidden := map[string]bool{}
		for _, warning := range router.Warnings() {
			if m := hiddenName.FindStringSubmatch(warning.Error()); m != nil {
				hidden[m[1]] = true
				warned++
			}
		}
		for range 200 {
			line := pick(random, "GET ", "POST ", "PUT ") + randomPath(random)
			if m := router.Match(request(line)); m.Status == http.StatusOK && hidden[m.Route.Name] {
				t.Fatalf("%s reaches %s\n%s", line, m.Route.Name, describe(routes))
			}
		}
	}
	if warned < 100 {
		t.Errorf("only %d routes were hidden", warned)
	}
}
