package routeloader_test

import (
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/gorilla/mux"

	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

// files holds file contents by name. A line "C" stands for a controller key.
type files map[string]string

func (f files) fs() fstest.MapFS {
	fsys := fstest.MapFS{}
	for name, text := range f {
		text = strings.ReplaceAll(text+"\n", "\nC\n", "\ncontroller = 'echo'\n")
		fsys[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return fsys
}

func (f files) check(options routeloader.LoadOptions, config routeloader.Config) (*routeloader.Router, error) {
	routes, loadErr := routeloader.Load(f.fs(), "routes.toml", options)
	router, err := routeloader.New(routes, config)
	return router, errors.Join(loadErr, err)
}

func (f files) router(t testing.TB, options routeloader.LoadOptions) *routeloader.Router {
	t.Helper()
	router, err := f.check(options, routeloader.Config{Services: services()})
	if err != nil {
		t.Fatal(err)
	}
	return router
}

// echo answers with the route's name and values, as mux tells them.
var echo = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
	fmt.Fprint(w, mux.CurrentRoute(r).GetName(), pairs(mux.Vars(r)))
})

func pairs(values map[string]string) (text string) {
	for _, name := range slices.Sorted(maps.Keys(values)) {
		text += " " + name + "=" + values[name]
	}
	return text
}

// mark is middleware that adds its name to the X-Trace header.
func mark(name string) func(http.Handler) http.Handler {
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			w.Header().Add("X-Trace", name)
			next.ServeHTTP(w, r)
		})
	}
}

type marker struct{}

func (marker) Middleware(next http.Handler) http.Handler { return mark("object")(next) }

type gate struct{}

func (*gate) Open(r *http.Request) bool { return r.URL.Query().Has("open") }
func (*gate) Even(r *http.Request) bool { return strings.ContainsAny(r.PathValue("n"), "02468") }
func (*gate) Panics(*http.Request) bool { panic("jammed") }
func (*gate) Count() int                { return 0 }

func services() resolver.Services {
	return resolver.Instances(map[string]any{
		"echo": echo, "gate": &gate{}, "a": mark("a"), "b": mux.MiddlewareFunc(mark("b")), "object": marker{},
	})
}

func newRouter(t testing.TB, config routeloader.Config, routes ...routeloader.Route) *routeloader.Router {
	t.Helper()
	routes = slices.Clone(routes)
	for i := range routes {
		if routes[i].Controller == "" && routes[i].Handler == nil && routes[i].Mount == "" {
			routes[i].Handler = echo
		}
	}
	router, err := routeloader.New(routes, config)
	if err != nil {
		t.Fatal(err)
	}
	return router
}

func handlerOf(t testing.TB, router *routeloader.Router, global ...func(http.Handler) http.Handler) http.Handler {
	t.Helper()
	handler, err := router.Handler(global...)
	if err != nil {
		t.Fatal(err)
	}
	return handler
}

func mounted(t testing.TB, router *routeloader.Router, m *mux.Router) *mux.Router {
	t.Helper()
	if err := router.Mount(m); err != nil {
		t.Fatal(err)
	}
	return m
}

// everyWay returns the handlers that can serve one table, which must agree.
func everyWay(t testing.TB, build func() *routeloader.Router) map[string]http.Handler {
	t.Helper()
	held := build()
	mounted(t, held, mux.NewRouter())
	return map[string]http.Handler{
		"alone":             handlerOf(t, build()),
		"global middleware": handlerOf(t, build(), mark("global")),
		"held mux":          handlerOf(t, held),
		"mux alone":         mounted(t, build(), mux.NewRouter().SkipClean(true)),
	}
}

// request reads "METHOD URL Header:value ...".
func request(line string) *http.Request {
	words := strings.Fields(line)
	r := httptest.NewRequest(words[0], words[1], nil)
	for _, header := range words[2:] {
		name, value, _ := strings.Cut(header, ":")
		r.Header.Add(name, value)
	}
	return r
}

func serve(h http.Handler, line string) *httptest.ResponseRecorder {
	w := httptest.NewRecorder()
	h.ServeHTTP(w, request(line))
	return w
}

// answer sums a response up: the body of a 200, else the status and its header.
func answer(h http.Handler, line string) string {
	w := serve(h, line)
	if w.Code == http.StatusOK {
		return w.Body.String()
	}
	return strings.TrimSpace(fmt.Sprint(w.Code, " ", w.Header().Get("Location"), w.Header().Get("Allow")))
}

func wantAnswers(t *testing.T, h http.Handler, answers map[string]string) {
	t.Helper()
	for line, want := range answers {
		if got := answer(h, line); got != want {
			t.Errorf("%s: got %q, want %q", line, got, want)
		}
	}
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("want %q in: %v", part, err)
		}
	}
}

// wantRoutes compares "name path" of each route, in order.
func wantRoutes(t *testing.T, router *routeloader.Router, want ...string) {
	t.Helper()
	var got []string
	for _, route := range router.Routes() {
		got = append(got, route.Name+" "+route.Path)
	}
	if !slices.Equal(got, want) {
		t.Errorf("routes:\n got %q\nwant %q", got, want)
	}
}
