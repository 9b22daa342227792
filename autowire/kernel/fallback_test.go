package kernel_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/testkit"
)

func oldRouter() autowire.Option {
	return autowire.Service(func() http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if r.URL.Path == "/panic" {
				panic("boom")
			}
			fmt.Fprint(w, "old ", r.Method, " ", r.URL.Path, r.Pattern)
		})
	}, autowire.Name("old"))
}

func TestFallback(t *testing.T) {
	app := autowire.Options(oldRouter(), autowire.Value(mark("global"), autowire.Name("global")),
		blog("[tools]\npath = '/tools'\nmount = 'old'", "kernel.fallback = 'old'\nkernel.middleware = ['global']"))
	client := testkit.App(t, app)
	answer := client.Send("DELETE", "/posts/1", nil)
	equal(t, answer.Body+", "+answer.Header.Get("Via"), "old DELETE /posts/1, global")
	equal(t, client.Get("/posts//1/").Body, "old GET /posts//1/")
	client.Get("/panic").Expect(http.StatusInternalServerError)

	for line, words := range map[string][]string{
		"debug:router":               {"mount old", "(fallback)", "config/services.toml:2"},
		"debug:router --format json": {`"mount": "old"`, `"fallback": true`},
		"router:match POST /posts/1": {"old, since no route takes it"},
		"router:match /tools/a":      {"mount old", "_rest = a"},
		"lint":                       {"no problems"},
	} {
		out, code := console(t, line, app)
		mentions(t, out, words...)
		equal(t, code, 0)
	}
	document, _ := console(t, "openapi", app)
	equal(t, strings.Contains(document, "/posts/") && !strings.Contains(document, "/tools"), true)
}

func TestMistakesInTheFallback(t *testing.T) {
	mentions(t, bootError(oldRouter(), blog("", "kernel.fallback = 'olde'")), "1 problem", "services.toml:2: [kernel] fallback: ", `did you mean "old"?`)
	mentions(t, bootError(blog("", "kernel.fallback = 'blog.Posts'")), "1 problem", "which is no http.Handler")
}
