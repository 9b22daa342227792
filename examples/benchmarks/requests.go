package main

import (
	"context"
	_ "embed"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing/fstest"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/discovery"
	"github.com/wireloom/wireloom/examples/benchmarks/internal/blog"
)

//go:embed config/routes.toml
var blogRoutes []byte

// newBlog boots package blog from the catalog, with these lines under [kernel].
func newBlog(settings string, opts ...autowire.Option) (*kernel.App, error) {
	config := fstest.MapFS{"routes.toml": {Data: blogRoutes}, "services.toml": {Data: []byte("[kernel]\n" + settings)}}
	return kernel.New(discovery.Register(Catalog), kernel.Config(config), autowire.Options(opts...))
}

const withMiddleware = "middleware = ['blog.NoStore']\n"

// draft is 180 bytes long.
const draft = `{"title":"Wiring by type, in plain Go","text":"Every constructor is a service, and a route file names the methods that answer requests for it.","tags":["go","web","wiring","json"]}`

// body can be read again after Close.
type body struct{ strings.Reader }

func (*body) Close() error { return nil }

// sending returns a contender that sends one request to h, again and again.
func sending(name string, s scale, h http.Handler, method, target, content string) contender {
	r, b := httptest.NewRequest(method, target, nil), new(body)
	r.Header.Set("Authorization", "Bearer secret")
	if content == "" {
		return serving(name, s, h, []*http.Request{r})
	}
	r.Header.Set("Content-Type", "application/json")
	r.ContentLength = int64(len(content))
	return serving(name, s, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		b.Reset(content)
		r.Body = b
		h.ServeHTTP(w, r)
	}), []*http.Request{r})
}

type peer struct {
	name string
	http.Handler
}

func peers() []peer {
	posts, users := blog.NewPostController(), blog.NewUsers()
	return []peer{{"net/http ServeMux, by hand", byHand(posts, users)}, {"gin", withGin(posts, users)}, {"huma", withHuma(posts, users)}}
}

// withRoutedCopy adds the least that mux.Vars and r.PathValue cost any router but
// ServeMux: a copy of the request with another context, and a map of path values.
func withRoutedCopy(next http.Handler) http.Handler {
	type routeKey struct{}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		r = r.WithContext(context.WithValue(r.Context(), routeKey{}, next))
		if id, ok := strings.CutPrefix(r.URL.Path, "/posts/"); ok {
			r.SetPathValue("id", id)
		}
		next.ServeHTTP(w, r)
	})
}

// requests takes the way of a real application's: through a global middleware,
// and a value resolver for the current user.
func requests(r *report, s scale) error {
	app, err := newBlog(withMiddleware)
	if err != nil {
		return err
	}
	defer app.Close(context.Background())
	servers := append([]peer{{"Wireloom", app}}, peers()...)
	for _, work := range []struct {
		title, method, target, content string
		atMost                         float64
	}{
		{"GET one small object by id", "GET", "/posts/47", "", 1.5},
		{"GET a list of 20", "GET", "/posts", "", 1.05},
		{"POST 180 bytes of JSON, validated", "POST", "/posts", draft, 1},
	} {
		var contenders []contender
		for _, server := range servers {
			contenders = append(contenders, sending(server.name, s, server, work.method, work.target, work.content))
		}
		contenders = append(contenders, sending("by hand, plus a routed copy", s, withRoutedCopy(servers[1]), work.method, work.target, work.content))
		m, err := r.race(work.title+", with middleware and a current user", s, contenders...)
		if err != nil {
			return err
		}
		r.atMost(work.title+": time over the fastest peer's", slower(m[0], slices.MinFunc(m[1:len(servers)], byTime)), work.atMost)
	}
	return nil
}
