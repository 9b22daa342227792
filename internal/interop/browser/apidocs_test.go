package browser_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"github.com/chromedp/chromedp"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/apidocs"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/discovery"
)

type Greeter struct{}

func NewGreeter() *Greeter { return &Greeter{} }

func (*Greeter) Greet() string { return "Hello from the server" }

const documentedRoutes = `
[apidocs]
resource = "@apidocs/routes.toml"
prefix = "/api"

[greet]
path = "/api/greeting"
methods = ["GET"]
controller = "Greeter:Greet"
middleware = ["guard"]
`

const documentedServices = `
kernel.base_url = %q
[kernel.openapi]
title = %[2]q
description = %[2]q
security.key = { type = "apiKey", in = "header", name = "X-Key", description = %[2]q, enforced_by = ["guard"] }
`

// documented serves an application below /shop, as a proxy would, with text in
// every place that takes some. It returns the paths that were asked for.
func documented(t *testing.T, text string) (origin string, asked func() []string) {
	server := httptest.NewUnstartedServer(nil)
	t.Cleanup(server.Close)
	origin = "http://" + server.Listener.Addr().String()
	greeter := discovery.Constructor{Func: NewGreeter, Methods: map[string]discovery.Method{"Greet": {Summary: text}}}
	app, err := kernel.New(autowire.Use(apidocs.Bundle()),
		discovery.Register(discovery.Catalog{Format: 1, Packages: []discovery.Package{{Path: "example.com/greet", Name: "greet", Constructors: []discovery.Constructor{greeter}}}}),
		autowire.Value(func(next http.Handler) http.Handler { return next }, autowire.Name("guard")),
		kernel.Config(fstest.MapFS{
			"routes.toml":   {Data: []byte(documentedRoutes)},
			"services.toml": {Data: fmt.Appendf(nil, documentedServices, origin+"/shop", text)},
		}))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = app.Close(t.Context()) })
	var mu sync.Mutex
	var paths []string
	server.Config.Handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		mu.Lock()
		paths = append(paths, r.URL.Path)
		mu.Unlock()
		http.StripPrefix("/shop", app).ServeHTTP(w, r)
	})
	server.Start()
	return origin, func() []string {
		mu.Lock()
		defer mu.Unlock()
		return slices.Clone(paths)
	}
}

// press clicks an element once the viewer has drawn it.
func press(b *tab, selector string) {
	b.t.Helper()
	await(b, selector)
	eval[bool](b, fmt.Sprintf("document.querySelector(%q).click(), true", selector))
}

// await returns an element's text, once there is such an element.
func await(b *tab, selector string) string {
	b.t.Helper()
	return eval[string](b, fmt.Sprintf(`new Promise((found, missing) => {
		const look = () => { const e = document.querySelector(%q); e ? found(e.textContent) : setTimeout(look, 20) };
		look();
		setTimeout(() => missing(new Error("it never came")), 30000);
	})`, selector))
}

// blocked returns what the page has tried, and its policy has refused.
func blocked(b *tab) []string {
	b.t.Helper()
	return eval[[]string](b, `(() => {
		const observer = new ReportingObserver(reports => seen.push(...reports), {types: ["csp-violation"], buffered: true}), seen = [];
		observer.observe();
		return new Promise(done => setTimeout(() => done(seen.map(report => report.body.blockedURL)), 300));
	})()`)
}

func TestAPIDocsStayOnTheirOriginAndShowTextAsText(t *testing.T) {
	other := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { t.Errorf("another origin was asked for %s", r.URL) }))
	defer other.Close()
	text := fmt.Sprintf(`<b>bold</b> **strong** <img src="%s/a.png"> ![b](%[1]s/b.png) & more`, other.URL)
	origin, asked := documented(t, text)

	b := newTab(t)
	b.load(chromedp.Navigate(origin + "/shop/api/docs?url=" + other.URL + "/other.json"))
	press(b, ".opblock-summary-control")
	press(b, ".try-out__btn")
	press(b, ".execute")
	if got := await(b, ".live-responses-table .highlight-code pre"); got != "Hello from the server" {
		t.Errorf("trying the operation gives %q", got)
	}
	b.screenshot("apidocs")
	press(b, ".btn.authorize")
	for _, selector := range []string{"title", ".info .title", ".info .description", ".opblock-summary-description", ".auth-container"} {
		if got := await(b, selector); !strings.Contains(got, text) {
			t.Errorf("%s reads %q", selector, got)
		}
	}

	loaded := eval[[]string](b, `performance.getEntriesByType("resource").map(entry => entry.name)`)
	for _, address := range loaded {
		if path, own := strings.CutPrefix(address, origin); !own || !slices.Contains(asked(), path) {
			t.Errorf("the page loaded %s", address)
		}
	}
	if !slices.Contains(loaded, origin+"/shop/api/openapi.json") {
		t.Errorf("the page loaded only %q", loaded)
	}
	if got := blocked(b); len(got) > 0 {
		t.Errorf("the page tried %q", got)
	}
	// The policy holds, and an attempt would have been seen.
	eval[bool](b, fmt.Sprintf("fetch(%q).then(() => true, () => false)", other.URL))
	if got := blocked(b); len(got) != 1 {
		t.Errorf("after one attempt, the page has tried %q", got)
	}
}
