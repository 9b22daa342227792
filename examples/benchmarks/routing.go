package main

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing/fstest"

	"github.com/gin-gonic/gin"
	"github.com/go-chi/chi/v5"
	"github.com/gorilla/mux"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
)

type route struct{ method, path string }

// api returns the routes of a REST API, seven for each resource. As in GitHub's,
// they have up to three placeholders, and nearly half share one deep prefix.
func api(resources int) []route {
	var routes []route
	for i := range resources {
		for _, shape := range []route{
			{"GET", "/%s"}, {"GET", "/%s/{id}"}, {"GET", "/users/{id}/%s"}, {"PUT", "/users/{id}/%s/{number}"},
			{"POST", "/repos/{owner}/{id}/%s"}, {"GET", "/repos/{owner}/{id}/%s"}, {"DELETE", "/repos/{owner}/{id}/%s/{number}"},
		} {
			routes = append(routes, route{shape.method, fmt.Sprintf(shape.path, fmt.Sprint("things", i))})
		}
	}
	return routes
}

const resources = 29 // 203 routes

// requestsFor returns 203 requests, spread evenly over the routes.
func requestsFor(routes []route) []*http.Request {
	var requests []*http.Request
	for i := range 7 * resources {
		r := routes[i/7*7*(len(routes)/7/resources)+i%7]
		fill := strings.NewReplacer("{id}", fmt.Sprint(1000+i), "{owner}", "team", "{number}", "12")
		requests = append(requests, httptest.NewRequest(r.method, fill.Replace(r.path), nil))
	}
	return requests
}

// API is the controller of every route.
type API struct{}

// Echo answers with the placeholder id.
func (*API) Echo(w http.ResponseWriter, r *http.Request) { _, _ = io.WriteString(w, mux.Vars(r)["id"]) }

func routeFile(routes []route) autowire.Option {
	var text strings.Builder
	for i, r := range routes {
		fmt.Fprintf(&text, "[r%d]\npath = %q\nmethods = [%q]\ncontroller = \"API:Echo\"\n", i, r.path, r.method)
	}
	return autowire.Options(autowire.Value(&API{}), kernel.Config(fstest.MapFS{"routes.toml": {Data: []byte(text.String())}}))
}

// sink is a response writer that costs next to nothing.
type sink struct{ header http.Header }

func (s sink) Header() http.Header                { return s.header }
func (sink) WriteHeader(int)                      {}
func (sink) Write(data []byte) (int, error)       { return len(data), nil }
func (sink) WriteString(text string) (int, error) { return len(text), nil }

// serving returns a contender that sends the requests to h in turn.
func serving(name string, s scale, h http.Handler, requests []*http.Request) contender {
	w, next := sink{http.Header{}}, 0
	op := func() {
		h.ServeHTTP(w, requests[next])
		clear(w.header)
		next = (next + 1) % len(requests)
	}
	return repeated(name, s, op, func() string { return answers(h, requests) })
}

// answers sums up the responses. Any but a 200 shows.
func answers(h http.Handler, requests []*http.Request) string {
	sum := crc32.NewIEEE()
	for _, r := range requests {
		recorder := httptest.NewRecorder()
		if h.ServeHTTP(recorder, r); recorder.Code != http.StatusOK {
			return fmt.Sprintf("%T gives %d for %s", h, recorder.Code, r.URL)
		}
		fmt.Fprintln(sum, recorder.Header().Get("Cache-Control"), strings.TrimSpace(recorder.Body.String()))
	}
	return fmt.Sprintf("%x", sum.Sum32())
}

func routing(r *report, s scale) error {
	routes, many := api(resources), api(10*resources)
	gin.SetMode(gin.ReleaseMode)
	plain, standard, chiRouter, ginRouter := mux.NewRouter(), http.NewServeMux(), chi.NewRouter(), gin.New()
	for _, r := range routes {
		plain.HandleFunc(r.path, new(API).Echo).Methods(r.method)
		standard.HandleFunc(r.method+" "+r.path, func(w http.ResponseWriter, r *http.Request) { _, _ = io.WriteString(w, r.PathValue("id")) })
		chiRouter.MethodFunc(r.method, r.path, func(w http.ResponseWriter, r *http.Request) { _, _ = io.WriteString(w, chi.URLParam(r, "id")) })
		ginRouter.Handle(r.method, strings.NewReplacer("{", ":", "}", "").Replace(r.path), func(c *gin.Context) { _, _ = c.Writer.WriteString(c.Param("id")) })
	}
	app, err := kernel.New(routeFile(routes))
	if err != nil {
		return err
	}
	defer app.Close(context.Background())
	ours := serving("Wireloom, with mux.Vars", s, app, requestsFor(routes))
	m, err := r.race("203 routes, (w, r) handlers that read a placeholder", s, ours,
		serving("gorilla/mux", s, plain, requestsFor(routes)), serving("net/http ServeMux", s, standard, requestsFor(routes)),
		serving("chi", s, chiRouter, requestsFor(routes)), serving("gin", s, ginRouter, requestsFor(routes)))
	if err != nil {
		return err
	}
	r.atLeast("203 routes: speed against plain mux", slower(m[1], m[0]), 6)

	// These come later because a large heap makes everyone's garbage dearer.
	large, largeErr := kernel.New(routeFile(many))
	held, heldErr := kernel.New(routeFile(routes), autowire.Value(mux.NewRouter()))
	if err := errors.Join(largeErr, heldErr); err != nil {
		return err
	}
	m, err = r.race("The same with more to do", s, ours,
		serving("2,030 routes", s, large, requestsFor(many)), serving("with the mux router held", s, held, requestsFor(routes)))
	if err := errors.Join(err, large.Close(context.Background()), held.Close(context.Background())); err != nil {
		return err
	}
	r.atMost("ten times the routes: time a request", slower(m[1], m[0]), 1.5)

	if m, err = r.race("kernel.New from a route file", s, booting("203 routes", s, routes), booting("2,030 routes", s, many)); err != nil {
		return err
	}
	r.atMost("ten times the routes: boot time", slower(m[1], m[0]), 15)
	r.atMost("ten times the routes: boot memory", m[1].Bytes/m[0].Bytes, 15)
	return nil
}

func booting(name string, s scale, routes []route) contender {
	opt := routeFile(routes)
	with := func(use func(http.Handler) string) string {
		app, err := kernel.New(opt)
		if err != nil {
			return name + ": " + err.Error()
		}
		defer app.Close(context.Background())
		return use(app)
	}
	return repeated(name, s,
		func() { with(func(http.Handler) string { return "" }) },
		func() string { return with(func(h http.Handler) string { return answers(h, requestsFor(routes)) }) })
}
