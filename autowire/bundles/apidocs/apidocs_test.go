package apidocs_test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/apidocs"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/testkit"
)

const routes = `
[apidocs]
resource = "@apidocs/routes.toml"
prefix = "/v1"
name_prefix = "v1_"

[ping]
path = "/ping"
controller = "ping"
`

func application() autowire.Option {
	return autowire.Options(autowire.Use(apidocs.Bundle()), kernel.Config(fstest.MapFS{"routes.toml": {Data: []byte(routes)}}),
		autowire.Value(func() string { return "pong" }, autowire.Name("ping")))
}

func TestRoutes(t *testing.T) {
	client := testkit.App(t, application())
	for path, want := range map[string]string{
		"/v1/docs": "text/html", "/v1/openapi.json": "application/json", "/v1/docs/page.js": "javascript", "/v1/docs/page.css": "text/css",
		"/v1/docs/swagger-ui-bundle.js": "javascript", "/v1/docs/swagger-ui.css": "text/css", "/v1/docs/favicon-32x32.png": "image/png",
	} {
		if got := client.Get(path).Expect(200).Header.Get("Content-Type"); !strings.Contains(got, want) {
			t.Errorf("%s is %s, want %s", path, got, want)
		}
	}
	client.Get("/v1/docs/routes.toml").Expect(404)
	client.Get("/v1/docs/").Expect(301)
}

func TestDocumentLeavesTheBundleOut(t *testing.T) {
	var document struct{ Paths map[string]any }
	testkit.App(t, application()).Get("/v1/openapi.json").Decode(&document)
	if len(document.Paths) != 1 || document.Paths["/ping"] == nil {
		t.Errorf("got the paths %v", document.Paths)
	}
}

func TestViewerIsCompressedAndCached(t *testing.T) {
	client := testkit.App(t, application())
	get := func(header http.Header) *testkit.Response {
		r := httptest.NewRequest("GET", "/v1/docs/swagger-ui-bundle.js", nil)
		r.Header = header
		return client.Do(r)
	}
	plain, packed := get(http.Header{}), get(http.Header{"Accept-Encoding": {"gzip"}})
	if !strings.Contains(plain.Body, "SwaggerUIBundle") || packed.Header.Get("Content-Encoding") != "gzip" {
		t.Errorf("got %d plain bytes, and the encoding %q", len(plain.Body), packed.Header.Get("Content-Encoding"))
	}
	get(http.Header{"Accept-Encoding": {"gzip"}, "If-None-Match": {packed.Header.Get("ETag")}}).Expect(304)
}

func TestLint(t *testing.T) {
	var out strings.Builder
	if kernel.Run(t.Context(), []string{"lint", "--strict"}, &out, &out, application()) != 0 {
		t.Error(&out)
	}
}
