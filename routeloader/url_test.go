package routeloader_test

import (
	"errors"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/netip"
	"testing"
	"time"

	"github.com/wireloom/wireloom/routeloader"
)

type values = map[string]any

func generator(t *testing.T, config routeloader.Config) (*routeloader.URLGenerator, *routeloader.Router) {
	t.Helper()
	config.URLs = new(routeloader.URLGenerator)
	return config.URLs, newRouter(t, config,
		route{Name: "post", Aliases: []string{"article"}, Path: "/posts/{a}", Defaults: values{"sort": "new"}},
		route{Name: "list", Path: `/list/{a<\d+>?1}/{b?x}`},
		route{Name: "forced", Path: "/forced/{!a?1}"},
		route{Name: "null", Path: "/null/{a?}/{b?}"},
		route{Name: "file", Path: "/files/{a<.+>}"},
		route{Name: "split", Path: "/café/{a}.{b?html}"},
		route{Name: "greedy", Path: "/g/{a<.+>}/{b?x}"},
		route{Name: "glued", Path: "/x/{a<.+>}-{b<.+>}"},
		route{Name: "tenant", Path: "/t", Host: "{a}.site.test", Schemes: []string{"https"}},
		route{Name: "root", Path: `/{a<\d+>?1}`},
	)
}

func TestPath(t *testing.T) {
	urls, _ := generator(t, routeloader.Config{})
	seven := 7
	for _, test := range []struct {
		name   string
		values values
		want   string
	}{
		{"article", values{"a": &seven}, "/posts/7"},
		{"post", values{"a": `a/b c%25?#"<'é`}, "/posts/a%2Fb%20c%2525%3F%23%22%3C%27%C3%A9"},
		{"post", values{"a": netip.IPv6Loopback(), "t": time.Date(2026, 1, 2, 0, 0, 0, 0, time.UTC)}, "/posts/::1?t=2026-01-02T00%3A00%3A00Z"},
		{"post", values{"a": 1e21, "d": time.Minute, "m": time.May}, "/posts/1000000000000000000000?d=1m0s&m=5"},
		{"post", values{"a": true, "tag": []any{"x&y", 2, nil}, "no": (*int)(nil), "e": "", "_fragment": "a b"}, "/posts/true?e=&tag=x%26y&tag=2#a%20b"},
		{"post", values{"a": 1, "sort": "new"}, "/posts/1"},
		{"post", values{"a": 1, "sort": "old"}, "/posts/1?sort=old"},
		{"list", nil, "/list"},
		{"list", values{"a": uint8(1), "b": "x"}, "/list"},
		{"list", values{"a": 2}, "/list/2"},
		{"list", values{"b": "y"}, "/list/1/y"},
		{"forced", nil, "/forced/1"},
		{"null", values{"a": "x", "b": nil}, "/null/x"},
		{"file", values{"a": "a/b c"}, "/files/a/b%20c"},
		{"file", values{"a": "/../a//b"}, "/files/%2F..%2Fa%2F%2Fb"},
		{"split", values{"a": "r"}, "/caf%C3%A9/r"},
		{"tenant", values{"a": "acme"}, "/t"},
		{"root", nil, "/"},
	} {
		if got, err := urls.Path(test.name, test.values); got != test.want || err != nil {
			t.Errorf("%s %v: got %q, %v; want %q", test.name, test.values, got, err, test.want)
		}
	}
	for _, test := range []struct {
		name   string
		values values
		want   string
	}{
		{"psot", nil, `did you mean "post"?`},
		{"glued", nil, `route "glued": there is no value for {a}, {b}`},
		{"post", values{"a": ""}, "there is no value for {a}"},
		{"null", values{"b": "y"}, "there is no value for {a}"},
		{"list", values{"a": "x"}, `the value "x" of {a} does not match \d+`},
		{"split", values{"a": "r.s"}, `the value "r.s" of {a} does not match`},
		{"post", values{"a": ".."}, "would not lead back"},
		{"glued", values{"a": "1", "b": "2-3"}, "would not lead back"},
		{"post", values{"a": []int{1}}, "the value of {a} is a []int"},
		{"post", values{"a": 1, "q": map[string]int{}}, `the value of "q" is a map[string]int`},
	} {
		_, err := urls.Path(test.name, test.values)
		wantError(t, err, test.want)
	}
	if _, err := urls.Path("none", nil); !errors.Is(err, routeloader.ErrNoRoute) {
		t.Errorf("an unknown name: %v", err)
	}
	_, err := new(routeloader.URLGenerator).Path("post", nil)
	wantError(t, err, "before the routes are loaded")
}

func TestURL(t *testing.T) {
	free, _ := generator(t, routeloader.Config{})
	proxied, _ := generator(t, routeloader.Config{TrustedProxies: []string{"192.0.2.1"}})
	pinned, _ := generator(t, routeloader.Config{BaseURL: "https://Site.test:443/shop/", TrustedProxies: []string{"192.0.2.1"}})
	forwarded := request("GET http://inner.test:8080/ X-Forwarded-Host:outer.test X-Forwarded-Proto:https")
	for _, test := range []struct {
		urls       *routeloader.URLGenerator
		r          *http.Request
		name, want string
	}{
		{free, forwarded, "post", "http://inner.test:8080/posts/x"},
		{free, forwarded, "tenant", "https://x.site.test/t"},
		{free, request("GET https://a.test:8443/"), "tenant", "https://x.site.test:8443/t"},
		{free, nil, "tenant", "https://x.site.test/t"},
		{proxied, forwarded, "post", "https://outer.test/posts/x"},
		{pinned, forwarded, "post", "https://site.test/shop/posts/x"},
		{pinned, nil, "post", "https://site.test/shop/posts/x"},
	} {
		if got, err := test.urls.URL(test.r, test.name, values{"a": "x"}); got != test.want || err != nil {
			t.Errorf("got %q, %v; want %q", got, err, test.want)
		}
	}
	_, err := free.URL(nil, "post", values{"a": 1})
	wantError(t, err, "needs a request or a configured base URL")
	for _, label := range []string{"other.test", "other/", "a@b", "a#", `a\`, "a:1", ""} {
		if got, err := free.URL(nil, "tenant", values{"a": label}); err == nil {
			t.Errorf("%q made the host of %s", label, got)
		}
	}
}

func TestGeneratedURLsMatchBack(t *testing.T) {
	urls, router := generator(t, routeloader.Config{})
	random := rand.New(rand.NewPCG(7, 8))
	text := func() (s string) {
		for range 1 + random.IntN(3) {
			s += pick(random, "1", "x", "x", "/", ".", "-", "%", "%2F", "%25", "?", "#", " ", "+", "&", `\`, "é", "\n", "\xff", "{a}")
		}
		return s
	}
	generated := 0
	for range 5000 {
		name := pick(random, "post", "list", "null", "file", "split", "greedy", "glued")
		want := map[string]string{"a": text(), "b": text(), "q": text()}
		path, err := urls.Path(name, values{"a": want["a"], "b": want["b"], "q": want["q"]})
		if err != nil {
			if (name == "post" || name == "file") && want["a"] != "." && want["a"] != ".." {
				t.Fatalf("%s refuses %q: %v", name, want, err)
			}
			continue
		}
		generated++
		r := request("GET " + path)
		m := router.Match(r)
		if m.Status != http.StatusOK || m.Route.Name != name {
			t.Fatalf("%s %q gives %s, which gets %+v", name, want, path, m)
		}
		for key, query := range r.URL.Query() {
			m.Values[key] = query[0]
		}
		if !maps.Equal(m.Values, want) {
			t.Fatalf("%s %q gives %s, which matches as %q", name, want, path, m.Values)
		}
	}
	if generated < 3000 {
		t.Errorf("only %d URLs were generated", generated)
	}
}
