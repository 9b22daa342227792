package routeloader_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"reflect"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/gorilla/mux"

	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

func trace(h http.Handler, line string) string {
	return strings.Join(serve(h, line).Header().Values("X-Trace"), " ")
}

// report writes all that a request tells of its route.
func report(r *http.Request) string {
	template := ""
	if current := mux.CurrentRoute(r); current != nil {
		template, _ = current.GetPathTemplate()
	}
	return fmt.Sprintf("%d|%s|%s|%s|%s", routeloader.Matched(r).Status, r.Pattern, r.PathValue("id"), template, pairs(mux.Vars(r)))
}

var reporter = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { fmt.Fprint(w, report(r)) })

func TestWhatARequestTells(t *testing.T) {
	build := func() *routeloader.Router {
		return newRouter(t, routeloader.Config{}, route{Name: "r", Path: `/p/{id<\d+>?1}/{x?}`, Handler: reporter})
	}
	for way, h := range everyWay(t, build) {
		t.Run(way, func(t *testing.T) {
			wantAnswers(t, h, map[string]string{
				"GET /p":     `200|/p/{id}/{x}|1|/p/{id:\d+}/{x}| id=1`,
				"GET /p/2/y": `200|/p/{id}/{x}|2|/p/{id:\d+}/{x}| id=2 x=y`,
			})
			outer := http.NewServeMux()
			outer.HandleFunc("/{id}/", func(w http.ResponseWriter, r *http.Request) {
				h.ServeHTTP(w, r)
				fmt.Fprint(w, "|", r.PathValue("id"))
			})
			wantAnswers(t, outer, map[string]string{"GET /p/3": `200|/p/{id}/{x}|3|/p/{id:\d+}/{x}| id=3|p`})
			var wg sync.WaitGroup
			for i := range 8 {
				wg.Go(func() {
					if got := answer(h, fmt.Sprint("GET /p/", i)); !strings.HasSuffix(got, fmt.Sprint("id=", i)) {
						t.Errorf("request %d: %s", i, got)
					}
				})
			}
			wg.Wait()
		})
	}
	if got := report(request("GET /")); got != "0||||" {
		t.Errorf("an unrouted request: %s", got)
	}
}

func TestMiddlewareOrder(t *testing.T) {
	router := files{
		"routes.toml": "[i]\nresource = 'in.toml'\nmiddleware = 'a'\n" + one("bare"),
		"in.toml":     one("r") + "\nmethods = 'GET'\nmiddleware = ['b', '@object']",
	}.router(t, plain)
	m := mounted(t, router, mux.NewRouter())
	h := handlerOf(t, router, mark("g1"), mark("g2"))
	m.Use(mark("use"))
	for line, want := range map[string]string{
		"GET /r": "g1 g2 use a b object", "GET /bare": "g1 g2 use", "GET /none": "g1 g2",
		"PUT /r": "g1 g2 use", "OPTIONS /r": "g1 g2 use", "GET //r": "g1 g2",
	} {
		if got := trace(h, line); got != want {
			t.Errorf("%s: got %q, want %q", line, got, want)
		}
	}
}

func TestGlobalMiddlewareLearnsTheRoute(t *testing.T) {
	var seen string
	watch := func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			seen = report(r) + strings.Join(routeloader.Matched(r).Allow, ",")
			next.ServeHTTP(w, r)
		})
	}
	h := handlerOf(t, newRouter(t, routeloader.Config{}, route{Name: "r", Path: "/p/{id}", Methods: []string{"PUT"}}), watch)
	for line, want := range map[string]string{
		"PUT /p/1": "200|/p/{id}|1|/p/{id}| id=1", "GET /p/1": "405||||PUT", "OPTIONS /p/1": "204||||OPTIONS,PUT", "GET /": "404||||",
	} {
		if serve(h, line); seen != want {
			t.Errorf("%s: got %q, want %q", line, seen, want)
		}
	}
}

func TestGlobalMiddlewareMayRewriteTheRequest(t *testing.T) {
	rewrite := func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			switch change := r.Header.Get("Change"); change {
			case "method":
				r.Method = http.MethodPut
			case "scheme":
				r.URL.Scheme = "https"
			case "context":
				r = r.WithContext(context.Background())
			default:
				r.URL.Path = change
			}
			next.ServeHTTP(w, r)
		})
	}
	for _, held := range []bool{false, true} {
		router := newRouter(t, routeloader.Config{},
			route{Name: "put", Path: "/p/{id}", Methods: []string{"PUT"}, Handler: reporter},
			route{Name: "safe", Path: "/safe", Schemes: []string{"https"}}, route{Name: "other", Path: "/other", Handler: reporter})
		if held {
			mounted(t, router, mux.NewRouter())
		}
		wantAnswers(t, handlerOf(t, router, rewrite), map[string]string{
			"POST /p/1 Change:method": "200|/p/{id}|1|/p/{id}| id=1", "PUT /p/1 Change:context": "200|/p/{id}|1|/p/{id}| id=1",
			"PUT /p/a%2Fb Change:/other": "200|/other||/other|", "PUT /p/1 Change:/none": "404", "GET /safe Change:scheme": "safe",
		})
	}
}

func TestBesideTheMuxRoutersOwnRoutes(t *testing.T) {
	for _, throughHandler := range []bool{false, true} {
		router := newRouter(t, routeloader.Config{}, route{Name: "ours", Path: "/p/{id}", Methods: get})
		m := mux.NewRouter()
		m.Name("before").Path("/p/first").Handler(echo)
		m.Name("before_put").Path("/p/{n}").Methods("PUT").Handler(echo)
		h := http.Handler(mounted(t, router, m))
		mounted(t, newRouter(t, routeloader.Config{}, route{Name: "second", Path: "/p/{id}", Methods: []string{"PATCH"}}), m)
		m.Name("after").Path("/p/{n}").Methods("POST").Handler(echo)
		m.Name("alone").Path("/alone").Methods("POST").Handler(echo)
		m.NotFoundHandler = http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusGone) })
		if throughHandler {
			h = handlerOf(t, router)
			wantAnswers(t, h, map[string]string{"GET /alone": "405 POST", "POST //alone": "308 /alone", "GET /p/a%2F%2Fb": "ours id=a//b"})
		}
		wantAnswers(t, h, map[string]string{
			"GET /p/first": "before", "GET /p/1": "ours id=1", "PUT /p/1": "before_put n=1", "POST /p/1": "after n=1", "PATCH /p/1": "second id=1",
			"DELETE /p/1": "405 GET, HEAD, PATCH, POST, PUT", "GET /p/1/": "301 /p/1", "GET /none": "410", "POST /alone": "alone",
		})
		m.MethodNotAllowedHandler = http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusTeapot) })
		if got := serve(h, "DELETE /p/1").Code; got != http.StatusTeapot {
			t.Errorf("the mux router's 405 handler is passed over: %d", got)
		}
	}
}

func TestRoutesAreMuxRoutes(t *testing.T) {
	router := newRouter(t, routeloader.Config{}, route{Name: "r", Path: `/p/{id<^(\d)+$>}`, Host: "{sub}.test", Methods: get})
	m := mounted(t, router, mux.NewRouter())
	var walked []string
	err := m.Walk(func(r *mux.Route, _ *mux.Router, _ []*mux.Route) error {
		if r.GetName() == "" {
			return nil
		}
		methods, err := r.GetMethods()
		walked = append(walked, fmt.Sprint(r.GetName(), methods))
		r.Handler(mark("walk")(r.GetHandler()))
		return err
	})
	if err != nil || fmt.Sprint(walked) != "[r[GET]]" {
		t.Errorf("Walk: %v, %v", walked, err)
	}
	if u, err := m.Get("r").URL("sub", "a", "id", "12"); err != nil || u.String() != "http://a.test/p/12" {
		t.Errorf("URL: %v, %v", u, err)
	}
	for _, h := range []http.Handler{m, handlerOf(t, router)} {
		if got := trace(h, "GET http://a.test/p/1"); got != "walk" {
			t.Errorf("a handler wrapped in Walk is passed over: %q", got)
		}
	}
	narrow := newRouter(t, routeloader.Config{}, route{Name: "narrow"})
	mounted(t, narrow, mux.NewRouter().Host("a.test").Subrouter())
	wantAnswers(t, handlerOf(t, narrow), map[string]string{"GET http://a.test/": "narrow", "GET http://b.test/": "404"})
	wantError(t, router.Mount(mux.NewRouter()), "already mounted")
	wantError(t, newRouter(t, routeloader.Config{}, route{Name: "r"}).Mount(m), "already has a route of this name")
	wantError(t, newRouter(t, routeloader.Config{}, route{Name: "s"}).Mount(m.PathPrefix("/api").Subrouter()), "subrouter for /api")
}

// typedActions cannot see the request, so they can be called from the index.
type typedActions struct{}

func (typedActions) None() string                  { return "none" }
func (typedActions) Nothing()                      {}
func (typedActions) Text(a string) string          { return a }
func (typedActions) Number(a *int) map[string]*int { return map[string]*int{"a": a} }
func (typedActions) Two(b *string, a string) []any { return []any{a, b} }
func (typedActions) Fail(context.Context) (int, error) {
	return 0, resolver.Errorf(http.StatusConflict, "no")
}
func (typedActions) Discard(_ context.Context, _ int64) {}

var typedServices = resolver.Instances(map[string]any{"typed": typedActions{}})

func TestDirectCallsAnswerAlike(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	placeholder := regexp.MustCompile(`\{(\w+)`)
	direct := 0
	for range 100 {
		_, routes := randomTable(random, 12)
		for i := range routes {
			r := &routes[i]
			r.Controller = pick(random, "typed:None", "typed:Nothing", "typed:Fail")
			switch names := placeholder.FindAllStringSubmatch(r.Path, -1); {
			case len(names) > 1:
				r.Controller, r.Arguments = "typed:Two", []string{names[len(names)-1][1], names[0][1]}
			case len(names) == 1 && (names[0][1] == "o" || random.IntN(2) == 0):
				r.Controller = "typed:Number"
			case len(names) == 1:
				r.Controller = "typed:Text"
			}
		}
		alone, held := newRouter(t, routeloader.Config{Services: typedServices}, routes...), newRouter(t, routeloader.Config{Services: typedServices}, routes...)
		mounted(t, held, mux.NewRouter())
		a, b := handlerOf(t, alone), handlerOf(t, held)
		for range 50 {
			line := pick(random, "GET ", "HEAD ", "POST ", "OPTIONS ") + strings.Replace(randomPath(random), "c", "c%2F", 1)
			if m := alone.Match(request(line)); m.Status == http.StatusOK && alone.Action(m.Route.Name).Direct(nil) != nil {
				direct++
			}
			got, want := serve(a, line), serve(b, line)
			if got.Code != want.Code || got.Body.String() != want.Body.String() || !reflect.DeepEqual(got.Header(), want.Header()) {
				t.Fatalf("%s: directly %v, through mux %v\n%s", line, got, want, describe(routes))
			}
		}
	}
	if direct < 500 {
		t.Errorf("only %d requests were called directly", direct)
	}
}

func TestDirectCallsSkipNoMiddleware(t *testing.T) {
	config := routeloader.Config{Services: resolver.Instances(map[string]any{"typed": typedActions{}, "a": mark("route")})}
	r := route{Name: "r", Controller: "typed:None"}
	held := newRouter(t, config, r)
	m := mounted(t, held, mux.NewRouter())
	handlers := map[string]http.Handler{"use": handlerOf(t, held), "global": handlerOf(t, newRouter(t, config, r), mark("global"))}
	m.Use(mark("use"))
	r.Middleware = []string{"a"}
	handlers["route"] = handlerOf(t, newRouter(t, config, r))
	for want, h := range handlers {
		if got := trace(h, "GET /"); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestDirectCallsAllocateNothing(t *testing.T) {
	router := newRouter(t, routeloader.Config{Services: typedServices},
		route{Name: "put", Path: "/p/{id}", Methods: []string{"PUT"}}, route{Name: "r", Path: `/p/{id<\d+>}`, Controller: "typed:Discard"})
	h, w, r := handlerOf(t, router), httptest.NewRecorder(), request("GET /p/7")
	call, values := router.Action("r").Direct(nil), []string{"7"}
	if call == nil {
		t.Fatal("the action cannot be called directly")
	}
	// The race detector empties pools at random, so the best of many runs counts.
	fewest := func(f func()) float64 {
		best := math.Inf(1)
		for range 100 {
			best = min(best, testing.AllocsPerRun(1, f))
		}
		return best
	}
	action := fewest(func() { call(w, r, values) })
	if routed := fewest(func() { h.ServeHTTP(w, r) }); routed > action {
		t.Errorf("%v allocations with the router, %v without", routed, action)
	}
}
