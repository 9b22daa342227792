package browser_test

import (
	"context"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/chromedp/chromedp"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/profiler"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/testkit"
)

func showShelf(ctx context.Context, log *slog.Logger, name string) string {
	log.DebugContext(ctx, "looking for a shelf", "name", name)
	panic("no shelf is called " + name)
}

func TestFromTheErrorPageToTheProfiler(t *testing.T) {
	b := newTab(t)
	const routes = "bundles.resource = '@*/routes.toml'\n[shelf]\npath = '/shelves/{name}'\ncontroller = 'shelf'"
	server := httptest.NewServer(testkit.App(t, autowire.Environment("dev"), autowire.Use(profiler.Bundle()),
		autowire.Value(showShelf, autowire.Name("shelf")), kernel.Config(fstest.MapFS{"routes.toml": {Data: []byte(routes)}})))
	defer server.Close()

	const markup = `<img src=x onerror="document.title='run'">`
	if status := b.load(chromedp.Navigate(server.URL + "/shelves/" + url.PathEscape(markup))); status != http.StatusInternalServerError {
		t.Fatalf("status %d", status)
	}
	shown := eval[string](b, `document.body.innerText`)
	for _, want := range []string{"panic: no shelf is called " + markup, `panic("no shelf is called " + name)`, "more frames"} {
		if !strings.Contains(shown, want) {
			t.Errorf("%q is missing from:\n%s", want, shown)
		}
	}
	const libraryFrame = `document.querySelector(".folded li").checkVisibility()`
	for _, never := range []string{libraryFrame, `document.images.length > 0`, `performance.getEntriesByType("resource").length > 0`} {
		if eval[bool](b, never) {
			t.Errorf("%s is true", never)
		}
	}
	if got := eval[string](b, `getComputedStyle(document.documentElement).colorScheme`); got != "light dark" {
		t.Errorf("the page follows the schemes %q", got)
	}
	for scheme, want := range map[string]string{"light": "rgb(245, 246, 248)", "dark": "rgb(18, 21, 27)"} {
		eval[string](b, `document.documentElement.style.colorScheme = "`+scheme+`"`)
		b.screenshot("dev-error-" + scheme)
		if got := eval[string](b, `getComputedStyle(document.body).backgroundColor`); got != want {
			t.Errorf("the %s page is %s", scheme, got)
		}
	}
	b.do(chromedp.Click(chromedp.CSS(".folded summary")), chromedp.EmulateViewport(390, 800))
	if !eval[bool](b, libraryFrame) {
		t.Error("a click does not unfold the library's frames")
	}
	if eval[bool](b, `document.documentElement.scrollWidth > document.documentElement.clientWidth`) {
		t.Error("on a narrow screen the whole page scrolls sideways")
	}

	b.load(chromedp.Click(chromedp.CSS("#profiler")))
	b.screenshot("dev-error-profiler")
	if got := eval[string](b, `document.querySelector(".request[open]:target").innerText`); !strings.Contains(got, "looking for a shelf") {
		t.Errorf("the request's row says:\n%s", got)
	}
	const gone = `document.getElementById("gone").checkVisibility()`
	if eval[bool](b, gone) || !eval[bool](b, `new Promise(done => { onhashchange = () => done(`+gone+`); location.hash = "request-OLD" })`) {
		t.Error("the page should say so when, and only when, it does not have the request")
	}
}
