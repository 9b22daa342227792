package profiler_test

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/testkit"
)

type Store struct{ Rows string }

func NewStore() *Store { return &Store{"every row of the store"} }

type Posts struct{}

func NewPosts(*Store) *Posts { return &Posts{} }

func (*Posts) Show(_ context.Context, id int, _ *Store) (string, error) {
	switch id {
	case 13:
		return "", errors.New("the disk is full")
	case 14:
		panic("out of range")
	}
	return "a post", nil
}

func (*Posts) Latest() http.Handler { return resolver.Forward("Posts:Show", map[string]any{"id": 7}) }

const blogRoutes = `
[post_show]
path = "/posts/{id}"
methods = ["GET"]
controller = "Posts:Show"
arguments = ["ctx", "id", "store"]

[anything]
path = "/{slug}"
controller = "Posts:Latest"
`

func blog(t *testing.T, services string, opts ...autowire.Option) *testkit.Client {
	t.Helper()
	return boot(t, blogRoutes, services, autowire.Provide(NewStore, NewPosts), autowire.Options(opts...))
}

func TestOnlyInDev(t *testing.T) {
	for _, environment := range []string{"prod", "test", "staging"} {
		app := testkit.App(t, options("", "['when@dev'.profiler]\nrequests = 5"), autowire.Environment(environment))
		if w := serve(app, localRequest()); w.Code != http.StatusNotFound || len(app.Container().Bundles()) > 0 {
			t.Errorf("%s: status %d with the bundles %v", environment, w.Code, app.Container().Bundles())
		}
	}
}

// These requests are handed to the handler; none touches a network.
func TestWhoMayLook(t *testing.T) {
	app := blog(t, "")
	check := func(label string, allowed bool, change func(r *http.Request)) {
		t.Helper()
		r := localRequest()
		change(r)
		w := serve(app, r)
		want := map[bool]int{true: http.StatusOK, false: http.StatusForbidden}[allowed]
		if w.Code != want || strings.Contains(w.Body.String(), "post_show") != allowed {
			t.Errorf("%s: status %d, want %d: %.200s", label, w.Code, want, w.Body)
		}
	}
	for address, allowed := range map[string]bool{
		"127.0.0.1:1": true, "127.8.9.1:1": true, "[::1]:1": true, "[::ffff:127.0.0.1]:1": true,
		"192.0.2.1:1": false, "[2001:db8::1]:1": false, "localhost:1": false, "@": false, "": false,
	} {
		check("from "+address, allowed, func(r *http.Request) { r.RemoteAddr = address })
	}
	for host, allowed := range map[string]bool{
		"localhost": true, "LOCALHOST.:80": true, "shop.localhost:8080": true, "127.0.0.1:8080": true, "[::1]:8080": true, "[::1]": true,
		"example.com": false, "localhost.example.com": false, "127.0.0.1.example.com": false, "notlocalhost": false, "0.0.0.0:8080": false, "": false,
	} {
		check("for "+host, allowed, func(r *http.Request) { r.Host = host })
	}
	for _, header := range []string{"Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Forwarded-Proto", "X-Real-IP", "Via", "CF-Connecting-IP", "True-Client-IP"} {
		check(header, false, func(r *http.Request) { r.Header.Set(header, "127.0.0.1") })
	}
	for origin, allowed := range map[string]bool{"http://localhost:8080": true, "http://localhost:3000": false, "https://example.com": false, "null": false} {
		check("origin "+origin, allowed, func(r *http.Request) { r.Header.Set("Origin", origin) })
	}
	check("a rewritten RemoteAddr", false, func(r *http.Request) {
		*r = *r.WithContext(context.WithValue(r.Context(), http.LocalAddrContextKey, &net.TCPAddr{IP: net.IPv4(192, 0, 2, 1), Port: 80}))
	})
}

func TestThePageDescribesTheApplication(t *testing.T) {
	app := blog(t, "", autowire.Use(autowire.Bundle{Name: "shop", Requires: []autowire.Bundle{{Name: "money"}}}))
	wantAll(t, section(t, app, "requests"), "No requests yet")
	wantAll(t, section(t, app, "routes"), "post_show GET /posts/{id} profiler_test.Posts:Show routes.toml:2", "anything ANY /{slug}")
	wantAll(t, section(t, app, "services"), "*profiler_test.Store profiler_test.Store", `Needed by route "anything"`)
	wantAll(t, section(t, app, "bundles"), "profiler 5 1 – dev", "shop 0 0 money all")
	wantAll(t, section(t, app, "graph"), "profiler_test Posts", "profiler_test Store")
	wantNone(t, section(t, app, "graph"), "history", "Router")
	wantAll(t, section(t, boot(t, "", ""), "graph"), "no service of its own")
}

func TestRequestsAreListedNewestFirst(t *testing.T) {
	app := blog(t, "")
	app.Get("/posts/1?page=2&page=3&bad=%zz").Expect(http.StatusOK)
	app.Get("/posts/13").Expect(http.StatusInternalServerError)
	app.Get("/posts/14").Expect(http.StatusInternalServerError)
	app.Get("/posts/x").Expect(http.StatusNotFound)
	app.Get("/no/such/page").Expect(http.StatusNotFound)
	app.Get("/latest").Expect(http.StatusOK)
	source(t, app)

	got := section(t, app, "requests")
	want := `200 GET /latest anything profiler_test.Posts:Latest .* Forwarded to profiler_test.Posts:Show .*` +
		`404 GET /no/such/page – – .* no route matches .*` +
		`404 GET /posts/x post_show profiler_test.Posts:Show .* no call was recorded .*` +
		`500 GET /posts/14 .* Error panic: out of range .*` +
		`500 GET /posts/13 .* Error the disk is full Log .* ERROR request failed .* error the disk is full ` +
		`200 GET /posts/1 \?page=2 &page=3 &bad=%zz post_show profiler_test.Posts:Show [\d.]+ m?s \d\d:\d\d:\d\d .*` +
		`ctx context.Context id 1 store profiler_test.Store$`
	if !regexp.MustCompile(want).MatchString(got) {
		t.Errorf("got %s", got)
	}
	wantNone(t, got, "/_profiler", "every row")
}

func TestTheRouteIsTheOneThatAnswered(t *testing.T) {
	rewrite := func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if r.URL.Path == "/old" {
				r = r.Clone(r.Context())
				r.URL.Path = "/posts/1"
			}
			next.ServeHTTP(w, r)
		})
	}
	app := blog(t, "", autowire.Value(rewrite, autowire.Tag("kernel.middleware", nil)))
	app.Get("/old").Expect(http.StatusOK)
	wantAll(t, section(t, app, "requests"), "GET /old post_show")
}

func TestAMiddlewareThatDropsTheContextStillWorks(t *testing.T) {
	detach := func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { next.ServeHTTP(w, r.WithContext(context.Background())) })
	}
	app := blog(t, "", autowire.Value(detach, autowire.Tag("kernel.middleware", nil)))
	app.Get("/posts/1").Expect(http.StatusOK)
	wantAll(t, section(t, app, "requests"), "200 GET /posts/1 post_show")
}

func TestTheListIsBounded(t *testing.T) {
	app := blog(t, "[profiler]\nrequests = 3")
	var wg sync.WaitGroup
	for range 20 {
		wg.Go(func() {
			serve(app, httptest.NewRequest(http.MethodGet, "/posts/1", nil))
			serve(app, localRequest())
		})
	}
	wg.Wait()
	for i := range 3 {
		app.Get(fmt.Sprint("/posts/", 100+i))
	}
	got := section(t, app, "requests")
	wantAll(t, got, "the last 3 of 23", "/posts/100", "/posts/102")
	wantNone(t, got, "/posts/1 ")

	before := len(source(t, app))
	app.Get("/" + strings.Repeat("p", 50_000) + "?" + strings.Repeat("q="+strings.Repeat("v", 1000)+"&", 200))
	if grown := len(source(t, app)) - before; grown > 50_000 {
		t.Errorf("one request added %d bytes to the page", grown)
	}
}

func TestWrongSettings(t *testing.T) {
	for services, want := range map[string]string{
		"requests = 0":          "services.toml:1: [profiler]: requests is 0, but must be from 1 to 1000",
		"requests = 1001":       "requests is 1001",
		"secret_names = ['--']": `secret_names has "--"`,
		"request = 5":           `did you mean "requests"`,
	} {
		_, err := kernel.New(options("", "[profiler]\n"+services), autowire.Environment("dev"))
		wantAll(t, fmt.Sprint(err), want)
	}
}

func TestRequestTextStaysText(t *testing.T) {
	app := action(t, "/{word}", "word", func(word string) error { return errors.New(word) })
	app.Get("/%3Cmarquee%20x=%22y%22%3E%E2%80%AE%00%FF?%3Cmarquee%3E=%3Cmarquee%3E")
	w := serve(app, localRequest())
	wantNone(t, w.Body.String(), "<marquee", "\u202e", "\x00", "\xff", "http://", "https://", " src=")
	wantAll(t, section(t, app, "requests"), `/<marquee x="y">\u202e\x00`, "?<marquee>=<marquee>")
	wantAll(t, w.Header().Get("Content-Security-Policy"), "default-src 'none'")
	wantAll(t, w.Header().Get("Cache-Control"), "no-store")
}

func TestASoundApplicationPassesStrictLint(t *testing.T) {
	var out strings.Builder
	app := options("", "[profiler]\nrequests = 5", autowire.Environment("dev"))
	if code := kernel.Run(t.Context(), []string{"lint", "--strict"}, &out, &out, app); code != 0 {
		t.Errorf("exit %d:\n%s", code, &out)
	}
}
