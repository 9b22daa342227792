package routeloader_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"testing"

	"github.com/gorilla/mux"

	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

// other is a handler of the application's, which tells what it has got.
var other = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
	fmt.Fprint(w, "other ", r.Method, " ", r.URL.RequestURI(), r.PathValue("tenant"))
})

func withOther() routeloader.Config {
	return routeloader.Config{Services: resolver.Instances(map[string]any{
		"other": other, "echo": echo, "gate": &gate{},
		"whole": func(next http.Handler) http.Handler {
			return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				fmt.Fprint(w, r.URL.Path, " to ")
				next.ServeHTTP(w, r)
			})
		},
	})}
}

func TestMountCutsThePrefix(t *testing.T) {
	build := func() *routeloader.Router {
		router, err := files{"routes.toml": `
			moved = { path = "/old/moved", methods = "GET", controller = "echo" }
			old = { path = "/old/", mount = "other" }
			admin = { resource = "admin.toml", prefix = "/t/{tenant}", middleware = "whole" }`,
			"admin.toml": `tools = { path = "/é", mount = "@other", methods = "POST" }`,
		}.check(routeloader.LoadOptions{}, withOther())
		if err != nil {
			t.Fatal(err)
		}
		return router
	}
	for way, handler := range everyWay(t, build) {
		t.Run(way, func(t *testing.T) {
			wantAnswers(t, handler, map[string]string{
				"GET /old":                     "other GET /",
				"GET /old/":                    "other GET /",
				"PURGE /old/a/b/?q=1":          "other PURGE /a/b/?q=1",
				"GET /%6Fld/a%2Fb/%25%0A":      "other GET /a%2Fb/%25%0A",
				"GET /old/moved":               "moved",
				"POST /old/moved":              "other POST /moved",
				"GET /older":                   "404",
				"GET /old%2Fa":                 "404",
				"GET /old/../x":                "301 /x",
				"POST /t/a%2Fb/%C3%A9/c%2Fd":   "/t/a/b/é/c/d to other POST /c%2Fda/b",
				"GET /t/acme/%C3%A9/something": "405 POST",
			})
		})
	}
}

func TestAMountIsCheckedAndLinked(t *testing.T) {
	config := withOther()
	config.URLs = new(routeloader.URLGenerator)
	router, err := files{"routes.toml": `all = { path = "/old", mount = "other" }
		late = { path = "/old/{id}", controller = "echo" }
		both = { path = "/b", mount = "other", controller = "echo" }
		gate = { path = "/g", mount = "gate" }
		slip = { path = "/s", mount = "othr" }`}.check(routeloader.LoadOptions{}, config)
	wantError(t, err, `:3: route "both": it has both mount and a controller`, `:4: route "gate": mount: gate is a *routeloader_test.gate, which is no http.Handler`,
		`:5: route "slip": mount: `, `did you mean "other"?`)
	wantError(t, router.Warnings()[0], `route "late": it can never match: every request for it goes to route "all"`)
	for want, values := range map[string]map[string]any{"/old": nil, "/old/a/b%20c": {"_rest": "a/b c"}} {
		if got, err := config.URLs.Path("all", values); got != want || err != nil {
			t.Errorf("got %q, %v, want %q", got, err, want)
		}
	}
	newRouter(t, withOther(), router.Routes()[0]) // what Routes gives can be given back
}

func TestAFallbackGetsEveryRefusal(t *testing.T) {
	config := withOther()
	config.Fallback = other
	build := func() *routeloader.Router {
		return newRouter(t, config,
			route{Name: "slashed", Path: "/a/", Methods: get}, route{Name: "bare", Path: "/a", Methods: get}, route{Name: "b", Path: "/b/{tenant}", Methods: get},
			route{Name: "secure", Path: "/s", Schemes: []string{"https"}}, route{Name: "jammed", Path: "/j", Condition: "gate:Panics"})
	}
	held, m := build(), mux.NewRouter()
	m.Handle("/own", echo).Methods("GET").Name("own")
	m.NotFoundHandler = echo
	mounted(t, held, m)
	wantAnswers(t, handlerOf(t, held), map[string]string{"GET /own": "own"})
	for _, handler := range []http.Handler{handlerOf(t, build()), handlerOf(t, build(), mark("global")), handlerOf(t, held)} {
		wantAnswers(t, handler, map[string]string{"GET /a/": "slashed", "GET /a": "bare", "GET /j": "500"})
		for _, line := range []string{"GET /none?q=%zz", "POST /a", "OPTIONS /a", "GET /b/1/", "GET /s", "GET //a", "POST /x/../a", "GET /a%2F", "POST /own"} {
			wantAnswers(t, handler, map[string]string{line: "other " + line})
		}
	}
	if warnings := held.Warnings(); len(warnings) > 0 {
		t.Errorf("nothing is redirected, yet: %v", warnings)
	}
}

func TestWithAFallbackTheFirstRouteThatFitsWins(t *testing.T) {
	random := rand.New(rand.NewPCG(16, 4))
	for range 60 {
		_, routes := randomTable(random, 6)
		handler := handlerOf(t, newRouter(t, routeloader.Config{Fallback: other}, routes...))
		var singles []http.Handler
		for _, r := range newRouter(t, routeloader.Config{}, routes...).Routes() {
			singles = append(singles, handlerOf(t, newRouter(t, routeloader.Config{}, r)))
		}
		for range 50 {
			line := pick(random, "GET ", "POST ") + randomPath(random)
			want := "other " + line
			for _, single := range singles {
				if alone := serve(single, line); alone.Code == http.StatusOK {
					want = alone.Body.String()
					break
				}
			}
			wantAnswers(t, handler, map[string]string{line: want})
		}
	}
}
