package routeloader_test

import (
	"embed"
	"errors"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing/fstest"

	"github.com/gorilla/mux"
	"go.uber.org/dig"

	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

type PostController struct{}

func NewPostController() *PostController { return &PostController{} }

func (c *PostController) List(page int) string    { return fmt.Sprint("page ", page) }
func (c *PostController) Show(slug string) string { return "post " + slug }
func (c *PostController) Delete(string) error     { return nil }

func requireAdmin(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if _, _, ok := r.BasicAuth(); !ok {
			w.WriteHeader(http.StatusUnauthorized)
			return
		}
		next.ServeHTTP(w, r)
	})
}

func show(h http.Handler, method, target string) {
	w := httptest.NewRecorder()
	h.ServeHTTP(w, httptest.NewRequest(method, target, nil))
	if w.Code != http.StatusOK {
		fmt.Println(w.Code)
		return
	}
	fmt.Println(w.Code, w.Body)
}

// A program that has a dig container and a mux router adopts a route file.
func Example() {
	container, existing := dig.New(), mux.NewRouter()
	if err := container.Provide(NewPostController); err != nil {
		log.Fatal(err)
	}
	existing.HandleFunc("/ping", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "pong") })

	err := container.Invoke(func(posts *PostController) error {
		services := resolver.Instances(map[string]any{"blog.PostController": posts, "require_admin": requireAdmin})
		routes, loadErr := routeloader.Load(os.DirFS("testdata/config"), "routes.toml", routeloader.LoadOptions{})
		router, err := routeloader.New(routes, routeloader.Config{Services: services})
		if err := errors.Join(loadErr, err); err != nil {
			return err
		}
		return router.Mount(existing)
	})
	if err != nil {
		log.Fatal(err)
	}

	show(existing, "GET", "/ping")
	show(existing, "GET", "/posts")
	show(existing, "GET", "/posts/hello")
	show(existing, "DELETE", "/admin/posts/hello")
	// Output:
	// 200 pong
	// 200 page 1
	// 200 post hello
	// 401
}

//go:embed testdata/config
var embedded embed.FS

func blogRoutes() []routeloader.Route {
	routes, err := routeloader.Load(embedded, "testdata/config/routes.toml", routeloader.LoadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	return routes
}

func ExampleLoad() {
	routes, err := routeloader.Load(embedded, "testdata/config/routes.toml", routeloader.LoadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for _, route := range routes {
		fmt.Println(route.Name, route.Path, route.Middleware)
	}
	// Output:
	// post_list /posts/{page<\d+>?1} []
	// post_show /posts/{slug} []
	// admin_post_delete /admin/posts/{slug} [require_admin]
}

type PageLoader struct{}

func (PageLoader) LoadRoutes(resource string) ([]routeloader.Route, error) {
	var routes []routeloader.Route
	for page := range strings.FieldsSeq(resource) {
		routes = append(routes, routeloader.Route{Name: page, Path: "/" + page, Controller: "site.Pages:Show"})
	}
	return routes, nil
}

func ExampleLoader() {
	config := fstest.MapFS{"routes.toml": {Data: []byte(`
[pages]
resource = "about contact"
type = "pages"
prefix = "/info"
`)}}
	routes, err := routeloader.Load(config, "routes.toml", routeloader.LoadOptions{
		Loader: func(string) (routeloader.Loader, error) { return PageLoader{}, nil },
	})
	fmt.Println(routes[0].Path, routes[1].Path, err)
	// Output: /info/about /info/contact <nil>
}

func ExampleDirective() {
	config := fstest.MapFS{"routes.toml": {Data: []byte(`
[blog]
resource = "blog"
type = "directives"
`)}}
	routes, err := routeloader.Load(config, "routes.toml", routeloader.LoadOptions{Directives: []routeloader.Directive{
		{Controller: "example.com/blog.PostController:Show", Text: "route GET /posts/{slug}"},
	}})
	fmt.Println(routes[0].Name, routes[0].Methods, routes[0].Path, err)
	// Output: blog_post_show [GET] /posts/{slug} <nil>
}

func ExampleNew() {
	_, err := routeloader.New([]routeloader.Route{
		{Name: "compare", Path: "/compare/{id}/{id}", Handler: http.NotFoundHandler()},
	}, routeloader.Config{})
	fmt.Println(err)
	// Output:
	// 1 problem
	//
	// route "compare": the placeholder {id} is repeated in "/compare/{id}/{id}"
	//     give each placeholder a name of its own
}

func ExampleRouter_Handler() {
	hello := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { fmt.Fprint(w, "hello ", r.PathValue("name")) })
	router, err := routeloader.New([]routeloader.Route{{Name: "hello", Path: "/hello/{name?world}", Handler: hello}}, routeloader.Config{})
	if err != nil {
		log.Fatal(err)
	}
	site, err := router.Handler()
	if err != nil {
		log.Fatal(err)
	}
	show(site, "GET", "/hello")
	// Output: 200 hello world
}

func ExampleRouter_Mount() {
	router, err := routeloader.New([]routeloader.Route{{Name: "gone", Path: "/gone/{id}", Handler: http.NotFoundHandler()}}, routeloader.Config{})
	if err != nil {
		log.Fatal(err)
	}
	existing := mux.NewRouter()
	if err := router.Mount(existing); err != nil {
		log.Fatal(err)
	}
	fmt.Println(existing.Get("gone").GetPathTemplate())
	// Output: /gone/{id} <nil>
}

func logRoute(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if m := routeloader.Matched(r); m.Status == http.StatusOK {
			fmt.Println(m.Route.Name, m.Values)
		}
		next.ServeHTTP(w, r)
	})
}

func ExampleMatched() {
	services := resolver.Instances(map[string]any{"blog.PostController": NewPostController(), "require_admin": requireAdmin})
	router, err := routeloader.New(blogRoutes(), routeloader.Config{Services: services})
	if err != nil {
		log.Fatal(err)
	}
	site, err := router.Handler(logRoute)
	if err != nil {
		log.Fatal(err)
	}
	show(site, "GET", "/posts/2")
	// Output:
	// post_list map[page:2]
	// 200 page 2
}

func ExampleRouter_Match() {
	router, err := routeloader.New(blogRoutes(), routeloader.Config{})
	if err != nil {
		log.Fatal(err)
	}
	m := router.Match(httptest.NewRequest("GET", "/posts/2/", nil))
	fmt.Println(m.Status, m.Location, router.Template(m.Route.Name))
	// Output: 301 /posts/2 /posts/{page}
}

func ExampleRouter_Warnings() {
	router, err := routeloader.New([]routeloader.Route{
		{Name: "show", Path: "/posts/{slug}", Controller: "posts:Show"},
		{Name: "new", Path: "/posts/new", Controller: "posts:New"},
	}, routeloader.Config{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(router.Warnings()[0])
	// Output:
	// route "new": it can never match: every request for it goes to route "show"
	//     move it before that, raise its priority, or narrow the earlier route with a requirement
}

func ExampleURLGenerator() {
	urls := new(routeloader.URLGenerator)
	if _, err := routeloader.New(blogRoutes(), routeloader.Config{URLs: urls, BaseURL: "https://example.com"}); err != nil {
		log.Fatal(err)
	}
	fmt.Println(urls.Path("post_list", map[string]any{"page": 1, "tag": "go"}))
	fmt.Println(urls.URL(nil, "post_show", map[string]any{"slug": "a/b"}))
	// Output:
	// /posts?tag=go <nil>
	// https://example.com/posts/a%2Fb <nil>
}

func ExampleURLGenerator_Link() {
	urls := new(routeloader.URLGenerator)
	admin := routeloader.Route{Name: "admin", Host: "admin.example.com", Path: "/users", Handler: http.NotFoundHandler()}
	if _, err := routeloader.New([]routeloader.Route{admin}, routeloader.Config{URLs: urls}); err != nil {
		log.Fatal(err)
	}
	fmt.Println(urls.Link(httptest.NewRequest("GET", "https://admin.example.com/", nil), "admin", nil))
	fmt.Println(urls.Link(httptest.NewRequest("GET", "https://example.com/", nil), "admin", nil))
	fmt.Println(urls.Link(nil, "admin", nil))
	// Output:
	// /users <nil>
	// https://admin.example.com/users <nil>
	// //admin.example.com/users <nil>
}

func ExampleClientIP() {
	whoami := http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		fmt.Println(routeloader.ClientIP(r))
	})
	routes := []routeloader.Route{{Name: "whoami", Path: "/", Handler: whoami}}
	router, err := routeloader.New(routes, routeloader.Config{TrustedProxies: []string{"10.0.0.0/8"}})
	if err != nil {
		log.Fatal(err)
	}
	site, err := router.Handler()
	if err != nil {
		log.Fatal(err)
	}

	r := httptest.NewRequest(http.MethodGet, "/", nil)
	r.RemoteAddr = "10.0.0.1:4711"
	r.Header.Set("X-Forwarded-For", "198.51.100.1, 203.0.113.7, 10.0.0.2") // the client wrote the first
	site.ServeHTTP(httptest.NewRecorder(), r)
	// Output: 203.0.113.7
}
