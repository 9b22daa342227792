package routeloader_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/gorilla/mux"

	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

// api returns routes shaped like a REST API, seven to a resource, and a request
// for each of 203 of them, spread over the table.
func api(size int, prefix string) (routes []route, requests []*http.Request) {
	shapes := []string{
		"GET /%s", "POST /%s", "GET /%s/{id}", "DELETE /%s/{id}", "GET /users/{id}/%s",
		"GET /repos/{owner}/{id}/%s", "PUT /repos/{owner}/{id}/%s/{number}",
	}
	fill := strings.NewReplacer("{id}", "1347", "{owner}", "octo", "{number}", "12", "{locale}", "en")
	for i := range size {
		method, path, _ := strings.Cut(fmt.Sprintf(shapes[i%7], fmt.Sprint("things", i/7)), " ")
		routes = append(routes, route{Name: fmt.Sprint("r", i), Path: prefix + path, Methods: []string{method}, Controller: "api:Vars"})
	}
	for i := range 203 {
		r := routes[i/7*(size/203)*7+i%7]
		requests = append(requests, request(r.Methods[0]+" "+fill.Replace(r.Path)))
	}
	return routes, requests
}

type apiController struct{ calls, length int }

func (c *apiController) Vars(_ http.ResponseWriter, r *http.Request) {
	c.calls++
	c.length += len(mux.Vars(r)["id"])
}

func (c *apiController) Typed() { c.calls++ }

type silentWriter struct{ header http.Header }

func (w silentWriter) Header() http.Header       { return w.header }
func (silentWriter) Write(b []byte) (int, error) { return len(b), nil }
func (silentWriter) WriteHeader(int)             {}

func BenchmarkRequest(b *testing.B) {
	c := &apiController{}
	config := routeloader.Config{Services: resolver.Instances(map[string]any{"api": c})}
	ways := []struct {
		name  string
		build func([]route) http.Handler
	}{
		{"plain mux", func(routes []route) http.Handler {
			m := mux.NewRouter()
			for _, r := range routes {
				m.HandleFunc(r.Path, c.Vars).Methods(r.Methods...)
			}
			return m
		}},
		{"handler", func(routes []route) http.Handler { return handlerOf(b, newRouter(b, config, routes...)) }},
		{"held mux", func(routes []route) http.Handler {
			router := newRouter(b, config, routes...)
			mounted(b, router, mux.NewRouter())
			return handlerOf(b, router)
		}},
		{"mux alone", func(routes []route) http.Handler { return mounted(b, newRouter(b, config, routes...), mux.NewRouter()) }},
		{"direct", func(routes []route) http.Handler {
			for i := range routes {
				routes[i].Controller = "api:Typed"
			}
			return handlerOf(b, newRouter(b, config, routes...))
		}},
	}
	for _, way := range ways {
		for _, prefix := range []string{"", "/{locale}"} {
			for _, size := range []int{203, 2030} {
				b.Run(fmt.Sprint(way.name, prefix, "/", size), func(b *testing.B) {
					routes, requests := api(size, prefix)
					h, w, sent := way.build(routes), http.ResponseWriter(silentWriter{http.Header{}}), 0
					b.ReportAllocs()
					for c.calls = 0; b.Loop(); sent++ {
						h.ServeHTTP(w, requests[sent%len(requests)])
					}
					if c.calls != sent {
						b.Fatalf("%d of %d requests reached an action", c.calls, sent)
					}
				})
			}
		}
	}
}

func BenchmarkBoot(b *testing.B) {
	config := routeloader.Config{Services: resolver.Instances(map[string]any{"api": &apiController{}})}
	for _, size := range []int{203, 2030, 20300} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			var text strings.Builder
			routes, _ := api(size, "")
			for _, r := range routes {
				fmt.Fprintf(&text, "[%s]\npath = %q\nmethods = %q\ncontroller = %q\n", r.Name, r.Path, r.Methods, r.Controller)
			}
			fsys := files{"routes.toml": text.String()}.fs()
			b.ReportAllocs()
			for b.Loop() {
				loaded, err := routeloader.Load(fsys, "routes.toml", plain)
				if err != nil {
					b.Fatal(err)
				}
				handlerOf(b, newRouter(b, config, loaded...))
			}
		})
	}
}
