package routeloader_test

import (
	"fmt"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/gorilla/mux"

	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

type route = routeloader.Route

var get = []string{"GET"}

func TestMatching(t *testing.T) {
	tests := map[string]struct {
		routes  []route
		answers map[string]string
	}{
		"methods": {
			[]route{{Name: "a", Path: "/api/a", Methods: get}, {Name: "b", Path: "/api/b", Methods: get}, {Name: "c", Path: "/api/{x<b>}", Methods: []string{"put|delete"}}},
			map[string]string{
				"POST /api/a": "405 GET, HEAD", "POST /api/b": "405 DELETE, GET, HEAD, PUT", "HEAD /api/a": "a", "PUT /api/b": "c x=b",
				"OPTIONS /api/a": "204 GET, HEAD, OPTIONS", "OPTIONS /api/c": "404", "OPTIONS *": "404",
			},
		},
		"escapes": {
			[]route{{Name: "f", Path: "/f/{x}"}, {Name: "two", Path: "/f/{x}/{y}"}, {Name: "rest", Path: "/r/{x<.+>}/end"}, {Name: "é", Path: "/é 100%/{x<\\pL+>}"}},
			map[string]string{
				"GET /f/a%2Fb": "f x=a/b", "GET /f/a%2fb/c": "two x=a/b y=c", "GET /f/a%2525": "f x=a%25", "GET /f/a%252Fb": "f x=a%2Fb",
				"GET /f/é%2F|": "f x=é/|", "GET /f/%FF%2F": "f x=\xff/", "GET /f/a%2F%2F..": "f x=a//..", "GET /f/a%2F": "f x=a/",
				"GET /f%2Fa": "404", "GET /r/a%2Fend": "404", "GET /r/a%0A/b%2Fc/end": "rest x=a\n/b/c", "GET /%66/a+b": "f x=a+b",
				"GET /%C3%A9%20100%25/%C3%BC": "é x=ü", "GET /f/é%2F/": "301 /f/%C3%A9%2F",
			},
		},
		"placeholders": {
			[]route{
				{Name: "mux", Path: `/m/{id:\d{2}}/{b:[}]}`}, {Name: "page", Path: `/p/{page<\d+>?1}`}, {Name: "null", Path: "/n/{a?}/{b?}"},
				{Name: "forced", Path: "/x/{!a?1}"}, {Name: "file", Path: "/d/{name}.{ext?txt}"}, {Name: "glued", Path: "/g{n?0}"},
				{Name: "groups", Path: `/c/{a<^(x|y)(?P<n>\d)$>}/{b<\A\w+\Z>}`}, {Name: "either", Path: "/e/{a<^x$|^y$>}/z"},
				{Name: "greedy", Path: `/s/{slug<[a-z-]+>}-{id<\d+>}`}, {Name: "empty", Path: `/o/{a<\d*>}`}, {Name: "root", Path: `/{n<\d+>?7}`},
			},
			map[string]string{
				"GET /m/12/}": "mux b=} id=12", "GET /m/123/}": "404", "GET /p": "page page=1", "GET /p/2": "page page=2", "GET /p/x": "404",
				"GET /n": "null", "GET /n/1": "null a=1", "GET /x": "404", "GET /d/a": "file ext=txt name=a", "GET /d/a.b.c": "file ext=b.c name=a",
				"GET /d/a.": "404", "GET /g": "glued n=0", "GET /g5": "glued n=5", "GET /c/y1/w": "groups a=y1 b=w", "GET /e/y/z": "either a=y",
				"GET /e/xy/z": "404", "GET /s/a-b-3": "greedy id=3 slug=a-b", "GET /o/": "empty a=", "GET /o": "301 /o/", "GET /": "root n=7",
				"GET /p/2%0A": "404",
			},
		},
		"redirects": {
			[]route{
				{Name: "dir", Path: "/dir/"}, {Name: "file", Path: "/file"}, {Name: "post", Path: "/post", Methods: []string{"POST"}},
				{Name: "safe", Path: "/safe", Schemes: []string{"HTTPS"}}, {Name: "all", Path: "/file/{rest<.*>}"},
			},
			map[string]string{
				"GET /dir?a=%20": "301 /dir/?a=%20", "HEAD /file/": "301 /file", "POST /dir": "404", "GET /post/": "404", "POST /file/": "all rest=",
				"GET http://a.test:8080/safe/?q": "301 https://a.test/safe?q", "POST /safe": "404", "GET https://a.test/safe": "safe",
				"GET /a/../dir/": "301 /dir/", "POST //post?q": "308 /post?q", "GET /dir/%2e": "301 /dir/", "GET /../..": "301 /",
				"GET /safe X-Forwarded-Proto:https": "301 https://example.com/safe",
			},
		},
		"hosts, headers and conditions": {
			[]route{
				{Name: "host", Path: "/h", Host: "{sub<[A-Z]+>}.Site.test:8080"}, {Name: "ip", Path: "/h", Host: "[::1]"},
				{Name: "ajax", Path: "/a", Headers: map[string]string{"x-with": "ajax", "X-Any": ""}},
				{Name: "open", Path: "/a", Condition: "gate::open"}, {Name: "even", Path: "/n/{n}", Condition: "gate:Even", Methods: get},
				{Name: "jam", Path: "/jam", Condition: "gate:Panics"}, {Name: "later", Path: "/jam"},
			},
			map[string]string{
				"GET http://Ab.SITE.test.:1/h": "host sub=ab", "GET http://a.b.site.test/h": "404", "GET http://[::1]:80/h": "ip",
				"GET /a X-With:ajax X-Any:1": "ajax", "GET /a X-With:ajax": "404", "GET /a?open X-With:other X-Any:1": "open",
				"GET /n/2": "even n=2", "GET /n/3": "404", "PUT /n/2": "405 GET, HEAD", "PUT /n/3": "404", "GET /jam": "500", "GET /jam/": "500",
			},
		},
	}
	quiet := resolver.New(resolver.Config{Logger: slog.New(slog.DiscardHandler)})
	for name, test := range tests {
		build := func() *routeloader.Router {
			return newRouter(t, routeloader.Config{Services: services(), Resolver: quiet}, test.routes...)
		}
		for way, h := range everyWay(t, build) {
			t.Run(name+"/"+way, func(t *testing.T) { wantAnswers(t, h, test.answers) })
		}
	}
}

func pick[T any](random *rand.Rand, from ...T) T { return from[random.IntN(len(from))] }

func TestRedirectsStayOnTheSite(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	targets := []string{"//x.test/", "/%5Cx.test/", `/\x.test/`, "///x.test", "/%2Fx.test/", "/.//x.test", "/%09/x.test/", `/a/../\x.test`}
	for range 1000 {
		target := "/"
		for range random.IntN(5) {
			target += pick(random, "/", "/", `\`, "%5C", "%2F", ".", "..", "%2e", "%09", "%0D%0A", "@", ":", "é", "x.test")
		}
		targets = append(targets, target)
	}
	local := regexp.MustCompile(`^(https://example\.com)?/([^/\\][!-\[\]-~]*)?$`)
	for _, r := range []route{{Path: "/{a}"}, {Path: "/{a<.*>}/"}, {Path: "/{a}/{b}"}, {Path: "/{a<.*>}", Schemes: []string{"https"}}} {
		r.Name = "r"
		build := func() *routeloader.Router { return newRouter(t, routeloader.Config{}, r) }
		ways := everyWay(t, build)
		ways["mux that cleans"] = mounted(t, build(), mux.NewRouter())
		for way, h := range ways {
			for _, target := range targets {
				if w := serve(h, "GET "+target); w.Code/100 == 3 && !local.MatchString(w.Header().Get("Location")) {
					t.Errorf("%s, %s: %s leads to %q", way, r.Path, target, w.Header().Get("Location"))
				}
			}
		}
	}
}

func TestOrigins(t *testing.T) {
	routes := []route{{Name: "safe", Path: "/safe", Schemes: []string{"https"}}, {Name: "host", Path: "/h", Host: "a.test", Schemes: []string{"https"}}}
	trusting := handlerOf(t, newRouter(t, routeloader.Config{TrustedProxies: []string{"192.0.2.0/24"}}, routes...))
	wantAnswers(t, trusting, map[string]string{
		"GET /safe X-Forwarded-Proto:HTTPS":                          "safe",
		"GET /safe X-Forwarded-Proto:https,http":                     "301 https://example.com/safe",
		"GET /safe X-Forwarded-Proto:http Forwarded:proto=https":     "301 https://example.com/safe",
		`GET /h Forwarded:host=b.test,proto=https;host="a.test:444"`: "host",
		"GET /safe X-Forwarded-Host:a.test":                          "301 https://a.test/safe",
		"GET /safe X-Forwarded-Host:a.test@b.test":                   "404",
	})
	pinned := handlerOf(t, newRouter(t, routeloader.Config{BaseURL: "https://site.test:8443/app/", TrustedProxies: []string{"192.0.2.2"}}, routes...))
	wantAnswers(t, pinned, map[string]string{
		"GET /safe X-Forwarded-Proto:https": "301 https://site.test:8443/app/safe",
		"GET https://b.test/safe/":          "301 /app/safe",
		"GET http://a.test/h":               "301 https://a.test:8443/app/h",
		"GET /h X-Forwarded-Host:a.test":    "404",
	})
	claimed := request("GET https://a.test/safe")
	claimed.TLS = nil
	if m := newRouter(t, routeloader.Config{}, routes...).Match(claimed); m.Status != http.StatusMovedPermanently {
		t.Errorf("https:// in the request line of a plain connection gives %d", m.Status)
	}
}

// modelRoute is a route beside a regexp that is written without the package.
type modelRoute struct {
	route
	path *regexp.Regexp
}

func randomRoute(random *rand.Rand, name string) modelRoute {
	segments := [][2]string{
		{"a", "a"}, {"a", "a"}, {"b", "b"}, {"ab", "ab"}, {"{#}", "(?P<#>[^/]+)"}, {"{#}", "(?P<#>[^/]+)"}, {`{#<\d+>}`, `(?P<#>\d+)`},
		{"{#:a|1}", "(?P<#>a|1)"}, {"{#<.+>}", "(?P<#>.+)"}, {"a{#}", "a(?P<#>[^/]+)"}, {"{#}.x", `(?P<#>[^/.]+)\.x`},
		{"{#}b", "(?P<#>[^/]+)b"}, {"b{#<[a/]*>}", "b(?P<#>[a/]*)"},
	}
	var path, expr string
	for i := range random.IntN(4) {
		segment := pick(random, segments...)
		path += "/" + strings.ReplaceAll(segment[0], "#", fmt.Sprint("p", i))
		expr += "/" + strings.ReplaceAll(segment[1], "#", fmt.Sprint("p", i))
	}
	end := pick(random, [2]string{}, [2]string{}, [2]string{"/", "/"}, [2]string{`/{o<\d+>?}`, `(?:/(?P<o>\d+))?`}, [2]string{`/{o<\d*>}`, `/(?P<o>\d*)`})
	if path == "" {
		end = [2]string{"/", "/"}
	}
	return modelRoute{
		route{Name: name, Path: path + end[0], Methods: pick(random, nil, get, []string{"POST"}, []string{"GET", "PUT"})},
		regexp.MustCompile("^" + expr + end[1] + "$"),
	}
}

func randomTable(random *rand.Rand, size int) (models []modelRoute, routes []route) {
	for i := range size {
		models = append(models, randomRoute(random, fmt.Sprint("r", i)))
		routes = append(routes, models[i].route)
	}
	return models, routes
}

func randomPath(random *rand.Rand) string {
	var segments []string
	for range random.IntN(5) {
		segments = append(segments, pick(random, "a", "a", "b", "ab", "ba", "1", "12", "a1", "a.x", "c"))
	}
	if len(segments) > 0 && random.IntN(4) == 0 {
		segments = append(segments, "")
	}
	return "/" + strings.Join(segments, "/")
}

func otherSlash(path string) string {
	if trimmed, ok := strings.CutSuffix(path, "/"); ok {
		return trimmed
	}
	return path + "/"
}

// firstMatch tries every route in turn. It returns "" for no route.
func firstMatch(table []modelRoute, method, path string) string {
	var allow []string
	for _, m := range table {
		allowed := m.Methods == nil || slices.Contains(m.Methods, method)
		found := m.path.FindStringSubmatchIndex(path)
		switch {
		case found != nil && allowed:
			values := map[string]string{}
			for i, name := range m.path.SubexpNames() {
				if i > 0 && found[2*i] >= 0 {
					values[name] = path[found[2*i]:found[2*i+1]]
				}
			}
			return m.Name + pairs(values)
		case found != nil:
			if allow = append(allow, m.Methods...); slices.Contains(m.Methods, "GET") {
				allow = append(allow, "HEAD")
			}
		case method == "GET" && allowed && path != "/" && strings.HasSuffix(m.Path, "/") != strings.HasSuffix(path, "/") && m.path.MatchString(otherSlash(path)):
			return ""
		}
	}
	if slices.Sort(allow); allow != nil {
		return "405 " + strings.Join(slices.Compact(allow), ", ")
	}
	return ""
}

func TestIndexAgreesWithAScan(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	seen := map[byte]int{}
	for range 300 {
		models, routes := randomTable(random, 1+random.IntN(25))
		h := handlerOf(t, newRouter(t, routeloader.Config{}, routes...))
		for range 60 {
			method, path := pick(random, "GET", "GET", "POST", "PUT"), randomPath(random)
			want := firstMatch(models, method, path)
			if want == "" {
				if want = "404"; method == "GET" && path != "/" && strings.HasPrefix(firstMatch(models, method, otherSlash(path)), "r") {
					want = "301 " + otherSlash(path)
				}
			}
			seen[want[0]]++
			if got := answer(h, method+" "+path); got != want {
				t.Fatalf("%s %s: got %q, want %q\n%v", method, path, got, want, describe(routes))
			}
		}
	}
	if seen['r'] < 1000 || seen['3'] < 100 || seen['4'] < 1000 {
		t.Errorf("the requests are one-sided: %v", seen)
	}
}

func describe(routes []route) (text string) {
	for _, r := range routes {
		text += fmt.Sprintln(r.Name, r.Methods, r.Path)
	}
	return text
}

// FuzzPattern holds that any pattern is refused or works: it can be mounted and
// linted, and the URL for a match's values leads to those values.
func FuzzPattern(f *testing.F) {
	f.Add(`/a/{id<\d+>?1}`, "/a/2")
	f.Add(`/{a:[^}]{1,2}}-{!b}.{c?}`, "/x-y%2F.z")
	f.Add(`/{a<^(.+)$>}/{b<\{|x*>?x}`, "/a/b/")
	f.Add("/\xff{a}", "/%FFa")
	f.Fuzz(func(t *testing.T, pattern, target string) {
		urls := new(routeloader.URLGenerator)
		router, err := routeloader.New([]route{{Name: "r", Path: pattern, Handler: echo}, {Name: "again", Path: pattern, Handler: echo}}, routeloader.Config{URLs: urls})
		u, urlErr := url.ParseRequestURI(target)
		if err != nil || urlErr != nil {
			return
		}
		router.Warnings()
		if err := mounted(t, router, mux.NewRouter()).Get("r").GetError(); err != nil {
			t.Fatalf("mux refuses the route: %v", err)
		}
		first := router.Match(&http.Request{Method: "GET", URL: u})
		values := map[string]any{}
		for name, value := range first.Values {
			values[name] = value
		}
		path, err := urls.Path("r", values)
		if first.Status != http.StatusOK || err != nil {
			return
		}
		second := router.Match(request("GET " + path))
		for name, value := range first.Values {
			if second.Status != http.StatusOK || second.Values[name] != value {
				t.Fatalf("%s gives %q, but %s gives %d %q", target, first.Values, path, second.Status, second.Values)
			}
		}
	})
}
