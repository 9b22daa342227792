package browser_test

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/wireloom/wireloom/resolver"
)

func TestABrowserGetsAnErrorAsAPage(t *testing.T) {
	b := newTab(t)
	const detail = "no post is called <b>bold</b>"
	server := httptest.NewServer(resolver.HandlerFunc(func(http.ResponseWriter, *http.Request) error {
		return resolver.Errorf(http.StatusNotFound, detail)
	}))
	defer server.Close()

	if status := b.load(chromedp.Navigate(server.URL)); status != http.StatusNotFound {
		t.Errorf("status %d, want 404", status)
	}
	if got := eval[string](b, `document.querySelector("p").textContent`); got != detail {
		t.Errorf("the page says %q, want %q", got, detail)
	}
	b.screenshot("error")
}
