package routeloader_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/gorilla/mux"

	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

func deny(http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusForbidden) })
}

func TestASubroutersMethodsHold(t *testing.T) {
	router := newRouter(t, routeloader.Config{}, route{Name: "any", Path: "/any"},
		route{Name: "show", Path: "/p", Methods: get}, route{Name: "save", Path: "/p", Methods: []string{"POST"}})
	root := mux.NewRouter()
	mounted(t, router, root.Methods("GET").Subrouter()).Use(deny)
	root.Name("theirs").Path("/any").Methods("PUT").Handler(echo)
	wantAnswers(t, root, map[string]string{"GET /any": "403", "PUT /any": "theirs", "POST /none": "404"})
	wantAnswers(t, handlerOf(t, router), map[string]string{
		"GET /any": "403", "POST /any": "405 GET", "POST /p": "405 GET", "DELETE /p": "405 GET", "OPTIONS /p": "405 GET", "POST /none": "404",
	})
}

func TestAllowLeavesOutWhatTheSubrouterRefuses(t *testing.T) {
	router := newRouter(t, routeloader.Config{}, route{Name: "r", Path: "/p", Methods: []string{"PUT", "POST"}})
	root := mux.NewRouter()
	mounted(t, router, root.Methods("GET", "PUT").Subrouter())
	for _, h := range []http.Handler{root, handlerOf(t, router)} {
		wantAnswers(t, h, map[string]string{"GET /p": "405 PUT"})
	}
}

// The same tree is built twice, with a mounted route and with one of mux's own.
func TestMountedRoutesAnswerAsMuxsOwn(t *testing.T) {
	narrowings := []func(*mux.Router) *mux.Route{
		(*mux.Router).NewRoute,
		func(m *mux.Router) *mux.Route { return m.Methods("GET") },
		func(m *mux.Router) *mux.Route { return m.Methods("GET", "POST") },
		func(m *mux.Router) *mux.Route { return m.Methods("POST", "PUT").Host("{sub}.test") },
		func(m *mux.Router) *mux.Route { return m.Headers("Key", "1").Methods("PUT") },
		func(m *mux.Router) *mux.Route { return m.Queries("q", "{q}") },
		func(m *mux.Router) *mux.Route { return m.Schemes("https") },
	}
	build := func(seed uint64, add func(*mux.Router)) (root, sub *mux.Router) {
		random := rand.New(rand.NewPCG(seed, 1))
		root = mux.NewRouter()
		root.Use(mark("root"))
		place := random.IntN(3)
		for i := range 3 {
			m := root
			for depth := range 1 + random.IntN(2) {
				m = narrowings[random.IntN(len(narrowings))](m).Subrouter()
				m.Use(mark(fmt.Sprint(i, ".", depth)))
			}
			if i == place {
				sub = m
				add(m)
			} else {
				m.Name(fmt.Sprint("other", i)).Path("/p/{n}").Handler(echo)
			}
		}
		return root, sub
	}
	served := 0
	for seed := range uint64(150) {
		router := newRouter(t, routeloader.Config{}, route{Name: "r", Path: "/p/{id}"})
		root, _ := build(seed, func(m *mux.Router) { mounted(t, router, m) })
		plainRoot, plainSub := build(seed, func(m *mux.Router) { m.Name("r").Path("/p/{id}").Handler(echo) })
		for _, pair := range [][2]http.Handler{{root, plainRoot}, {handlerOf(t, router), plainSub}} {
			for _, method := range []string{"GET ", "POST ", "PUT "} {
				for _, target := range []string{"/p/1", "https://a.test/p/1?q=2 Key:1", "http://a.test/p/1", "/none"} {
					got, want := serve(pair[0], method+target), serve(pair[1], method+target)
					if got.Code != want.Code || !slices.Equal(got.Header()["X-Trace"], want.Header()["X-Trace"]) ||
						want.Code == http.StatusOK && got.Body.String() != want.Body.String() {
						t.Fatalf("seed %d, %s: got %v, want %v", seed, method+target, got, want)
					}
					if strings.HasPrefix(got.Body.String(), "r id=1") {
						served++
					}
				}
			}
		}
	}
	if served < 300 {
		t.Errorf("only %d requests reached the mounted route", served)
	}
}

func TestVarsThatUseChangesCount(t *testing.T) {
	for name, change := range map[string]func(*http.Request) *http.Request{
		"replaced": func(r *http.Request) *http.Request { return mux.SetURLVars(r, map[string]string{"id": "9"}) },
		"in place": func(r *http.Request) *http.Request {
			mux.Vars(r)["id"] = "9"
			delete(mux.Vars(r), "x")
			return r
		},
	} {
		services := resolver.Instances(map[string]any{"show": func(r *http.Request, id int, x *string) string {
			return fmt.Sprint(id, x, routeloader.Matched(r).Values, report(r))
		}})
		router := newRouter(t, routeloader.Config{Services: services},
			route{Name: "r", Path: "/p/{id}/{x?}", Controller: "show", Arguments: []string{"r", "id", "x"}})
		m := mounted(t, router, mux.NewRouter())
		m.Use(func(next http.Handler) http.Handler {
			return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { next.ServeHTTP(w, change(r)) })
		})
		t.Run(name, func(t *testing.T) {
			const want = "9 <nil> map[id:9]200|/p/{id}/{x}|9|/p/{id}/{x}| id=9"
			for _, h := range []http.Handler{m, handlerOf(t, router), handlerOf(t, router, mark("global"))} {
				wantAnswers(t, h, map[string]string{"GET /p/1": want, "GET /p/9/y": want})
			}
		})
	}
}
