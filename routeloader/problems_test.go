package routeloader_test

import (
	"errors"
	"io/fs"
	"net/http"
	"strings"
	"testing"

	"github.com/gorilla/mux"

	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

// TestOneProblem gives each mistake in line 3 of a route, and wants exactly one
// problem for it, with its cause and its fix.
func TestOneProblem(t *testing.T) {
	const path = "\npath = '/{id}'"
	tests := [][3]string{
		{`Path = "/a"`, `unknown key "Path"`, `did you mean "path"?`},
		{`method = "GET"` + path, `unknown key "method"`, `did you mean "methods"?`},
		{`requirement = { path = ".+" }` + path, `unknown key "requirement"`, `did you mean "requirements"?`},
		{`colour = 1` + path, `unknown key "colour"`, "the keys are alias, arguments"},
		{`env = "dev"` + path, `unknown key "env"`, `["when@dev".r]`},
		{`requirements = { id = "\d+" }` + path, `\d is not an escape`, "single quotes"},
		{`requirements = 'x'` + path, "requirements must be a table, not a string", `requirements = { id = '\d+' }`},
		{`requirements = { id = 1 }` + path, "requirements.id must be a string, not an integer", "put it in quotes"},
		{`requirements = { id = '(?<!a)b' }` + path, "look-behind", "condition"},
		{`requirements = { id = '(?!a).+' }` + path, "look-ahead", "before this one"},
		{`requirements = { id = '\d++' }` + path, "possessive", "write + for ++"},
		{`requirements = { id = '(a)\1' }` + path, "back-reference", "condition"},
		{`requirements = { id = 'a)(b' }` + path, "not a valid regular expression", "a)(b"},
		{`requirements = { id = '^$' }` + path, "is empty", "remove it"},
		{`defaults = { id = [1] }` + path, "the default of {id}", "write a string"},
		{`defaults._controller = "x"` + path, "both set", "keep controller"},
		{`pattern = "/b"` + path, "both set", "keep path"},
		{`priority = "1"` + path, "must be an integer, not a string", "without quotes"},
		{`methods = ["GET", 1]` + path, "each item of methods must be a string", "quotes"},
		{`methods = "GET;POST"` + path, "not an HTTP method", `["GET", "POST"]`},
		{`schemes = "ftp"` + path, `scheme "ftp"`, `"https"`},
		{`host = "https://a.test"` + path, "not a host name", "without scheme"},
		{`headers = { "X A" = "" }` + path, "not a header's name", ""},
		{`prefix = "/a"` + path, "a key of imports", "add resource"},
		{`condition = "context.getMethod() in ['GET']"` + path, "not a service's method", "expressions are not read"},
		{`condition = "gate:Opn"` + path, `has no method "Opn"`, `did you mean "Open"?`},
		{`condition = "gate:Count"` + path, "is a func() int", "func(*http.Request) bool"},
		{`condition = "gaet:Open"` + path, "condition: ", "gaet"},
		{`middleware = ["a", "gate"]` + path, "gate is a *routeloader_test.gate", "func(http.Handler) http.Handler"},
		{`middleware = "nobody"` + path, "middleware: ", "nobody"},
		{`path = "/{id}/{id}"`, "{id} is repeated", "a name of its own"},
		{`path = "/{id}"` + "\nhost = '{id}.test'", "{id} is repeated", "a name of its own"},
		{`path = '/{id<(?<=a)b>}'`, "look-behind", "condition"},
		{`path = "/{id"`, `without its "}"`, "{page?1}"},
		{`path = "/id}"`, `without a "{"`, "{name}"},
		{`path = "/{}"`, "does not start with a letter", "{id}"},
		{`path = "/{1st}"`, "does not start with a letter", "{id}"},
		{`path = "/{post-id}"`, `has '-' in the placeholder`, "{id}"},
		{`path = '/{id<\d+}'`, "not closed", `{id<\d+>}`},
		{`path = "/{rest...}"`, "ServeMux", "{rest<.*>}"},
		{`path = "/a//b"`, "empty or a dot segment", "remove"},
		{`path = "/a?b={b}"`, "has a query", "query: tags"},
		{`path = "/a\tb"`, "control character", "remove it"},
		{`path = "/caf\uFFFD"`, "damaged character", "UTF-8"},
		{`path = "/%area%"`, "%area% is a parameter", "%%"},
		{`path = { en = "/a" }`, "path must be a string, not a table", ""},
		{`path = "/` + strings.Repeat("a", 20_000) + `"`, "limit of 16 KiB", ""},
		{`resource = "other.toml"`, "there is no file other.toml", ""},
		{`resource = "../other.toml"`, "outside", "move the file"},
		{`resource = "routes.toml"`, "import cycle: routes.toml -> routes.toml", "remove one"},
		{`resource = "x"` + "\ntype = 'directive'", "no route loader", `did you mean "directives"?`},
		{`path = "/a"` + "\nresource = 'x'", `an import cannot have "path"`, "prefix"},
	}
	for _, test := range tests {
		_, err := files{"routes.toml": "[r]\nC\n" + test[0]}.check(plain, routeloader.Config{Services: services()})
		wantError(t, err, "1 problem\n\nroutes.toml:3: ", test[1], test[2])
		if err != nil && strings.Count(err.Error(), "routes.toml:") > 1 {
			t.Errorf("more than one problem: %v", err)
		}
	}
}

func TestProblemsOfWholeFiles(t *testing.T) {
	for text, want := range map[string][]string{
		"\n[[routes]]\npath = '/'\nC":           {"routes.toml:2: [[routes]] is a list of tables", "write [post_show]"},
		"home:\n  path: /":                      {"routes.toml:1: this is YAML"},
		"[a]\npath = '/caf\xe9'":                {"routes.toml:2: ", "legacy code page", "UTF-8"},
		"path = '/'":                            {`routes.toml:1: "path" is a string outside any route`},
		"[a]\nC":                                {`routes.toml:1: route "a": it has no path`},
		"[a]":                                   {`routes.toml:1: route "a": it has no path`},
		"[a]\npath = '/'":                       {`routes.toml:1: route "a": it has no controller`},
		"['when@dev'.a]\nPath = '/'":            {`routes.toml:2: route "a": unknown key "Path"`},
		"['when@dev.a']\npath = '/'":            {"routes.toml:1: ", `["when@dev".name]`},
		"[a.'when@dev']\npath = '/'":            {"routes.toml:1: ", "an environment comes first"},
		one("post") + "\n[b]\nalias = 'psot'":   {`routes.toml:5: alias "b": there is no route "psot"`, `did you mean "post"?`},
		one("a.b") + "\n" + one(`"a.b"`):        {`routes.toml:4: route "a.b": the name "a.b" is already used by route "a.b" (routes.toml:1)`},
		one("a") + "\nalias = 'b'\n" + one("b"): {`routes.toml:5: route "b": the name "b" is already used by route "a"`},
	} {
		_, err := files{"routes.toml": text}.check(plain, routeloader.Config{})
		wantError(t, err, want...)
	}
	if _, err := routeloader.Load(files{}.fs(), "routes.toml", plain); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("an absent file: %v", err)
	}
	if _, err := routeloader.Load(files{"r.toml": "i.resource = 'none.toml'"}.fs(), "r.toml", plain); err == nil || errors.Is(err, fs.ErrNotExist) {
		t.Errorf("an absent import: %v", err)
	}
}

func TestImportedTwice(t *testing.T) {
	site := files{
		"routes.toml": "[v1]\nresource = 'api.toml'\nprefix = '/v1'\n[v2]\nresource = 'api.toml'\nprefix = '/v2'",
		"api.toml":    one("a") + "\n" + one("b"),
	}
	_, err := site.check(plain, routeloader.Config{})
	wantError(t, err, "1 problem", `routes.toml:4: import "v2": api.toml is imported twice`, "first imported at routes.toml:1", `name_prefix = "v2_"`)
	site["routes.toml"] += "\nname_prefix = 'v2_'"
	wantRoutes(t, site.router(t, plain), "a /v1/a", "b /v1/b", "v2_a /v2/a", "v2_b /v2/b")
}

func TestANamePrefixIsAdvisedOnlyWhereItPartsTheNames(t *testing.T) {
	const imports = "[api]\nresource = 'api.toml'\n"
	for helps, site := range map[bool]files{
		true:  {"routes.toml": one("a") + "\n" + imports, "api.toml": one("a")},
		false: {"routes.toml": imports, "api.toml": one("a.b") + "\n" + one(`"a.b"`)},
	} {
		if _, err := site.check(plain, routeloader.Config{}); err == nil || strings.Contains(err.Error(), "name_prefix") != helps {
			t.Errorf("a name_prefix would help: %t, but got %v", helps, err)
		}
	}
}

func TestImportCycle(t *testing.T) {
	router, err := files{
		"routes.toml": "[i]\nresource = 'a.toml'",
		"a.toml":      "[i]\nresource = 'sub/b.toml'",
		"sub/b.toml":  one("b") + "\n[i]\nresource = '../a.toml'",
	}.check(plain, routeloader.Config{})
	wantError(t, err, "1 problem", `sub/b.toml:5: import "i": import cycle: a.toml -> sub/b.toml -> a.toml`)
	wantRoutes(t, router, "b /b")
}

func TestAllProblemsInOneRun(t *testing.T) {
	router, err := files{
		"routes.toml": "[a]\nPath = '/'\nC\n[b]\npath = '/{'\nC\n[c]\npath = '/c'\ncontroller = 'nobody:Show'\n" +
			"[i]\nresource = 'in.toml'\nrequirements.id = '('\n" + one("good"),
		"in.toml": "[d]\npath = '/{id}'\nC",
	}.check(plain, routeloader.Config{Services: services()})
	wantError(t, err, "routes.toml:2: ", "routes.toml:5: ", `routes.toml:9: route "c": `, `routes.toml:12: route "d": `)
	wantRoutes(t, router, "c /c", "good /good")
	if _, err := router.Handler(); err == nil {
		t.Error("a router with problems serves")
	}
}

// watched counts the services that are built, and can make them per-request.
type watched struct {
	resolver.Services
	built      int
	perRequest bool
	err        error
}

func (w *watched) ByID(id, neededBy string) (resolver.Service, error) {
	service, err := w.Services.ByID(id, neededBy)
	get := service.Get
	service.Shared = !w.perRequest
	service.Get = func(r *http.Request) (any, error) {
		if w.built++; w.err != nil {
			return nil, w.err
		}
		return get(r)
	}
	return service, err
}

var guarded = routeloader.Route{Name: "r", Path: "/", Handler: echo, Middleware: []string{"a"}, Condition: "gate:Open", File: "main.go", Line: 4}

func TestCheckingBuildsNothing(t *testing.T) {
	w := &watched{Services: services(), err: errors.New("no database")}
	router := newRouter(t, routeloader.Config{Services: w}, guarded, routeloader.Route{Name: "c", Path: "/c", Controller: "echo"})
	m := router.Match(request("GET /"))
	if len(router.Warnings()) > 0 || router.Action("c") == nil || m.Status != 200 || strings.Join(m.Assumed, "") != "gate:Open" || w.built > 0 {
		t.Errorf("built %d services; %+v", w.built, m)
	}
	wantError(t, router.Mount(mux.NewRouter()), `main.go:4: route "r": middleware: no database`, `main.go:4: route "r": condition: no database`)
}

func TestPerRequestMiddlewareAndCondition(t *testing.T) {
	w := &watched{Services: services(), perRequest: true}
	h := handlerOf(t, newRouter(t, routeloader.Config{Services: w}, guarded))
	for i := range 2 {
		if w.built != 2*i || serve(h, "GET /?open").Header().Get("X-Trace") != "a" {
			t.Errorf("request %d: built %d services", i, w.built)
		}
	}
	w.err = resolver.Errorf(http.StatusTeapot, "no")
	wantAnswers(t, h, map[string]string{"GET /?open": "418"})
}

func TestProblemsOfGoRoutes(t *testing.T) {
	_, err := routeloader.New([]routeloader.Route{{Path: "/a", Handler: echo}, {Name: "b", Handler: echo, Controller: "echo"}},
		routeloader.Config{BaseURL: "example.com", TrustedProxies: []string{"proxy"}})
	wantError(t, err, "4 problems", "has no name", "both a Controller and a Handler", "the base URL", `the trusted proxy "proxy"`)
	_, err = newRouter(t, routeloader.Config{}, guarded).Handler()
	wantError(t, err, "set Config.Services")
}
