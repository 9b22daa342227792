package routeloader_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"runtime"
	"strings"
	"testing"

	"github.com/gorilla/mux"

	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

var proxies = []string{"192.0.2.1", "10.0.0.0/8", "fd00::/8"}

// proxied returns a request from a trusted proxy, with a header for each line.
func proxied(lines string) *http.Request {
	r := request("GET http://inner.test/")
	for line := range strings.SplitSeq(lines, "\n") {
		switch name, value, _ := strings.Cut(line, ": "); name {
		case "peer":
			r.RemoteAddr = value
		default:
			r.Header.Add(name, value)
		}
	}
	return r
}

// behindProxies answers with the site's URL and the client's address.
func behindProxies(t *testing.T) func(*http.Request) (url, client string) {
	urls := new(routeloader.URLGenerator)
	h := handlerOf(t, newRouter(t, routeloader.Config{TrustedProxies: proxies, URLs: urls}, route{
		Name: "r", Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			url, _ := urls.URL(r, "r", nil)
			fmt.Fprint(w, url, " ", routeloader.ClientIP(r))
		}),
	}))
	return func(r *http.Request) (url, client string) {
		w := httptest.NewRecorder()
		h.ServeHTTP(w, r)
		url, client, _ = strings.Cut(w.Body.String(), " ")
		return url, client
	}
}

func TestForwardedOrigins(t *testing.T) {
	ask := behindProxies(t)
	for lines, want := range map[string]string{
		`Forwarded: host=a.test;ext="x;host=b.test"`:             "http://a.test/",
		`Forwarded: host=a.test;ext="x, host=b.test"`:            "http://a.test/",
		`Forwarded: host=a.test;ext="\";proto=https;y=\\"`:       "http://a.test/",
		`Forwarded: HOST="a\.test:81"; Proto="HTTPS"`:            "https://a.test:81/",
		`Forwarded: host=a.test:81`:                              "http://a.test:81/",
		`Forwarded: host=b.test;x="open, host=a.test;for="_a"`:   "http://a.test/",
		`Forwarded: host=b.test, host=a.test, `:                  "http://a.test/",
		`Forwarded: host=b.test, for=_a`:                         "http://inner.test/",
		`Forwarded: host=a.test;host=b.test`:                     "http://inner.test/",
		"Forwarded: host=b.test\nForwarded: host=a.test":         "http://a.test/",
		`X-Forwarded-Host: b.test,"x, a.test`:                    "http://a.test/",
		"X-Forwarded-Host: b.test, ":                             "http://inner.test/",
		"X-Forwarded-Host: b.test\nX-Forwarded-Host: a.test":     "http://a.test/",
		"Forwarded: host=a.test;proto=https\npeer: 192.0.2.9:80": "http://inner.test/",
	} {
		if got, _ := ask(proxied(lines)); got != want {
			t.Errorf("%s: got %s, want %s", lines, got, want)
		}
	}
}

func TestClientIP(t *testing.T) {
	const client, peer, none = "203.0.113.7", "192.0.2.1", "invalid IP"
	ask := behindProxies(t)
	for _, test := range [][2]string{
		{"Accept: */*", peer},
		{"X-Forwarded-For: 198.51.100.1\npeer: 203.0.113.7:80", client},
		{"X-Forwarded-For: 198.51.100.1\npeer: 203.0.113.7", client},
		{"X-Forwarded-For: 198.51.100.1\npeer: @", none},
		{"X-Forwarded-For: 203.0.113.7\npeer: [::ffff:10.0.0.1]:80", client},
		{"X-Forwarded-For: 203.0.113.7\npeer: [fd00::1%eth0]:80", client},
		{"X-Forwarded-For: 198.51.100.1, 203.0.113.7,10.0.0.2", client},
		{"X-Forwarded-For: 198.51.100.1\nX-Forwarded-For: 203.0.113.7:4711\nX-Forwarded-For: 10.0.0.2", client},
		{`X-Forwarded-For: nonsense", ::ffff:203.0.113.7`, client},
		{"X-Forwarded-For: 2001:db8::1", "2001:db8::1"},
		{"X-Forwarded-For: 10.0.0.3, 10.0.0.2", "10.0.0.3"},
		{"X-Forwarded-For: 198.51.100.1, unknown, 10.0.0.2", "10.0.0.2"},
		{`Forwarded: for=198.51.100.1, For=203.0.113.7;by=10.0.0.1, for="[fd00::2]"`, client},
		{`Forwarded: for="[2001:db8::1]:_port"`, "2001:db8::1"},
		{`Forwarded: for=198.51.100.1;x=", for="203.0.113.7:80"`, client},
		{`Forwarded: for=203.0.113.7;x="y;for=198.51.100.1"`, client},
		{"Forwarded: for=198.51.100.1, for=_hidden", peer},
		{"Forwarded: for=198.51.100.1, proto=https", peer},

		// Either header may be the client's own.
		{"X-Forwarded-For: 203.0.113.7\nForwarded: for=203.0.113.7", client},
		{"X-Forwarded-For: 203.0.113.7\nForwarded: proto=https", client},
		{"X-Forwarded-For: 203.0.113.7\nForwarded: for=10.0.0.2", client},
		{"X-Forwarded-For: 10.0.0.2\nForwarded: for=203.0.113.7", client},
		{"X-Forwarded-For: 203.0.113.7\nForwarded: for=198.51.100.1", none},
		{"X-Forwarded-For: 198.51.100.1\nForwarded: for=_hidden", none},
		{"X-Forwarded-For: nonsense\nForwarded: for=203.0.113.7", none},
	} {
		if _, got := ask(proxied(test[0])); got != test[1] {
			t.Errorf("%q: got %s, want %s", test[0], got, test[1])
		}
	}
	if got := routeloader.ClientIP(proxied("X-Forwarded-For: " + client)).String(); got != peer {
		t.Errorf("outside a router: got %s", got)
	}
}

// witness notes the client's address wherever it is given a request.
type witness struct{ seen []string }

func (s *witness) Sees(r *http.Request) bool {
	s.seen = append(s.seen, routeloader.ClientIP(r).String())
	return true
}

func (s *witness) Middleware(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		s.Sees(r)
		next.ServeHTTP(w, r)
	})
}

func (s *witness) RenderError(_ http.ResponseWriter, r *http.Request, _ *resolver.Problem) { s.Sees(r) }

func TestClientIPIsKnownAllAlong(t *testing.T) {
	s := new(witness)
	services := resolver.Instances(map[string]any{"witness": s})
	router := newRouter(t,
		routeloader.Config{TrustedProxies: proxies, Services: services, Resolver: resolver.New(resolver.Config{Services: services, ErrorRenderer: s})},
		route{Name: "r", Path: "/r", Methods: get, Condition: "witness:Sees", Middleware: []string{"witness"}, Controller: "witness:Sees"})
	m := mounted(t, router, mux.NewRouter())
	m.Use(s.Middleware)
	h := handlerOf(t, router, s.Middleware)
	for _, test := range []struct {
		h      http.Handler
		line   string
		places int
	}{{h, "GET /r", 5}, {h, "PUT /r", 4}, {h, "GET /none", 2}, {m, "GET /r", 4}, {m, "PUT /r", 3}} {
		s.seen = nil
		serve(test.h, test.line+" X-Forwarded-For:203.0.113.7")
		if got := strings.Join(s.seen, ""); got != strings.Repeat("203.0.113.7", test.places) {
			t.Errorf("%T, %s: got %v", test.h, test.line, s.seen)
		}
	}
}

func TestLongForwardingHeadersCostLittle(t *testing.T) {
	ask := behindProxies(t)
	for _, shape := range [][2]string{
		{"Forwarded", "for=10.0.0.1,"}, {"Forwarded", `A="\a";`}, {"Forwarded", `"`}, {"Forwarded", ","}, {"X-Forwarded-For", "10.0.0.1:1,"},
	} {
		for _, size := range []int{100_000, 1_000_000} {
			r := proxied(shape[0] + ": " + strings.Repeat(shape[1], size/len(shape[1])))
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			ask(r)
			runtime.ReadMemStats(&after)
			if used := after.TotalAlloc - before.TotalAlloc; used > 10*uint64(size) {
				t.Errorf("%d bytes of %q cost %d", size, shape, used)
			}
		}
	}
}
