package view_test

import (
	"bytes"
	"context"
	"fmt"
	"html/template"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/view"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
	"github.com/wireloom/wireloom/testkit"
)

func TestLayoutsAndIncludes(t *testing.T) {
	client := serve(t, files{
		"templates/base.html":   `[{{block "title" .}}Site{{end}}|{{block "side" .}}side{{end}}|{{template "body" .}}]`,
		"templates/two.html":    `{{extends "base.html"}}{{define "body"}}({{block "main" .}}none{{end}}){{end}}`,
		"templates/a.html":      "\uFEFF{{/* a comment */}}\n" + `{{extends "two.html"}} {{define "title"}}A{{end}} {{define "main"}}{{template "parts/card.html" .x}}{{end}}`,
		"templates/b.html":      `{{extends "two.html"}}{{define "side"}}{{end}}`,
		"templates/c.gohtml":    `{{extends "base.html"}}{{block "body" .}}{{template "parts/card.html" "c"}}{{end}}{{define "mark"}}!{{end}}`,
		"templates/notes.md":    `{{ not a template`,
		"templates/.draft.html": `{{ not a template`,

		"templates/parts/card.html": `card {{.}}{{block "mark" .}}.{{end}}`,
	})
	wantPage(t, client, "/page?template=a.html&x=<b>", "[A|side|(card &lt;b&gt;.)]")
	wantPage(t, client, "/page?template=b.html", "[Site||(none)]")
	wantPage(t, client, "/page?template=c.gohtml", "[Site|side|card c!]")
	wantPage(t, client, "/page?template=two.html", "[Site|side|(none)]")
	if got := client.Get("/page?template=b.html").Header.Get("Content-Type"); got != "text/html; charset=utf-8" {
		t.Errorf("Content-Type is %q", got)
	}
}

func TestABlockIsEscapedForWhereItIsShown(t *testing.T) {
	client := serve(t, files{
		"templates/layout.html": `<a href="{{template "v" .}}"></a><script>f({{template "v" .}})</script>{{template "v" .}}`,
		"templates/page.html":   `{{extends "layout.html"}}{{define "v"}}{{.x}}{{end}}`,
	})
	wantPage(t, client, "/page?x=data:<", `<a href="#ZgotmplZ"></a><script>f("data:\u003c")</script>data:&lt;`)
}

func TestTheApplicationOverridesABundlesTemplates(t *testing.T) {
	bundle := blog(files{
		"templates/layout.html": `blog:{{block "content" .}}{{end}}`,
		"templates/list.html":   `{{extends "@blog/layout.html"}}{{define "content"}}list{{end}}`,
		"templates/show.html":   `{{extends "@blog/layout.html"}}{{define "content"}}show {{block "foot" .}}old{{end}}{{end}}`,
	})
	wantPage(t, testkit.App(t, site(""), bundle), "/page?template=@blog/list.html", "blog:list")

	client := serve(t, files{
		"templates/bundles/blog/layout.html": `mine:{{block "content" .}}{{end}}`,
		"templates/bundles/blog/show.html":   `{{extends "@!blog/show.html"}}{{define "foot"}}new{{end}}`,
		"templates/bundles/absent/a.html":    `{{ for a bundle of another environment`,
	}, bundle)
	wantPage(t, client, "/page?template=@blog/list.html", "mine:list")
	wantPage(t, client, "/page?template=@blog/show.html", "mine:show new")
}

func TestPathAndURL(t *testing.T) {
	for text, want := range map[string]string{
		`{{path "post" "id" 7}}`:                            "/posts/7",
		`{{7 | path "post" "id"}}`:                          "/posts/7",
		`{{url "post" "id" 7 "_fragment" "top"}}`:           "https://localhost/posts/7#top",
		`<a href="{{path "page" "q" "a&b c" "n" 1}}">`:      `<a href="/page?n=1&amp;q=a%26b&#43;c">`,
		`{{path "page" .}}`:                                 "/page?template=page.html",
		`{{path "local"}} {{path "page"}}`:                  "/de/page /page",
		`{{path "local" "_locale" "en"}}`:                   "/en/page",
		`{{if false}}{{path (print "only_in_dev")}}{{end}}`: "",
	} {
		client := serve(t, files{"templates/page.html": text, "translations/de.toml": ""})
		wantPage(t, client, "/de/page", want)
	}
}

func TestAFailureHalfWayIsAClean500(t *testing.T) {
	var log bytes.Buffer
	client := serve(t, files{
		"templates/error.html":  "BEGUN\n{{fail}}",
		"templates/panic.html":  "BEGUN\n{{boom}}",
		"templates/value.html":  "BEGUN\n" + `{{path "post" "id" "x"}}`,
		"templates/layout.html": `BEGUN{{template "content"}}`,
		"templates/page.html":   `{{extends "layout.html"}}{{define "content"}}{{end}}`,
	}, logTo(&log), autowire.Value(template.FuncMap{
		"fail": func() (string, error) { return "", resolver.Errorf(http.StatusNotFound, "CAUSE") },
		"boom": func(context.Context) string { panic("CAUSE") },
	}))
	for name, logged := range map[string]string{
		"error.html": "templates/error.html:2", "panic.html": "templates/panic.html:2", "value.html": "does not match",
		"layout.html": "cannot be rendered by itself", "../page.html": "there is no template",
	} {
		log.Reset()
		page := client.Get("/page?template=" + name).Expect(http.StatusInternalServerError)
		if strings.Contains(page.Body, "BEGUN") || strings.Contains(page.Body, "CAUSE") || page.Header.Get("Content-Type") != "application/problem+json" {
			t.Errorf("%s: got %v %s", name, page.Header, page.Body)
		}
		wantText(t, log.String(), logged)
	}
}

func TestAResponseSetsStatusAndType(t *testing.T) {
	feed := resolver.Response[http.Handler]{
		Status: http.StatusGone, Header: http.Header{"Content-Type": {"image/svg+xml"}}, Body: view.Render("a.html", 1),
	}
	client := serve(t, files{"templates/a.html": "<svg>{{.}}</svg>"}, kernel.Routes(routeloader.Route{Name: "a", Path: "/a", Handler: feed}))
	if page := client.Get("/a").Expect(http.StatusGone); page.Body != "<svg>1</svg>" || page.Header.Get("Content-Type") != "image/svg+xml" {
		t.Errorf("got %v %s", page.Header, page.Body)
	}
}

func TestRenderWithoutTheBundleSaysSo(t *testing.T) {
	var log bytes.Buffer
	testkit.App(t, logTo(&log), kernel.Routes(routeloader.Route{Name: "a", Path: "/", Controller: "pages:Show"}),
		autowire.Value(&pages{}, autowire.Name("pages"))).Get("/").Expect(http.StatusInternalServerError)
	wantText(t, log.String(), "autowire.Use(view.Bundle())")
}

func TestFunctionsComeFromEveryFuncMapAndSeeTheirOwnRequest(t *testing.T) {
	client := serve(t, files{
		"templates/page.html":  `{{query "n"}} {{upper "a"}} {{live 1 2}} {{locale}} {{query "n"}}`,
		"translations/de.toml": "",
	},
		autowire.Value(template.FuncMap{"query": func(r *http.Request, name string) string { return r.URL.Query().Get(name) }}),
		autowire.Value(template.FuncMap{"live": func(ctx context.Context, n ...int) string { return fmt.Sprint(ctx.Err() == nil, n) }}),
		autowire.Use(autowire.Bundle{Name: "text", Options: []autowire.Option{
			autowire.Provide(func() template.FuncMap { return template.FuncMap{"upper": strings.ToUpper} }),
		}}),
	)
	var group sync.WaitGroup
	for n := range 64 {
		group.Go(func() {
			locale, w := []string{"en", "de"}[n%2], httptest.NewRecorder()
			client.ServeHTTP(w, httptest.NewRequest("GET", fmt.Sprintf("/%s/page?n=%d", locale, n), nil))
			if want := fmt.Sprintf("%d A true [1 2] %s %[1]d", n, locale); w.Body.String() != want {
				t.Errorf("got %q, want %q", w.Body, want)
			}
		})
	}
	group.Wait()
}

func TestFilesAreReadAgainInDevAlone(t *testing.T) {
	for environment, want := range map[string]string{"dev": "[two] zwei", "prod": "(one) eins"} {
		fsys := files{
			"templates/layout.html": `({{block "b" .}}{{end}}) {{t "n"}}`, "translations/en.toml": `n = "eins"`,
			"templates/page.html": `{{extends "layout.html"}}{{define "b"}}one{{end}}`,
		}.fs()
		client := testkit.App(t, site(""), view.Files(fsys), autowire.Environment(environment), logTo(new(bytes.Buffer)))
		wantPage(t, client, "/page", "(one) eins")

		fsys["templates/page.html"].Data = []byte("\n{{if}}")
		if environment == "dev" {
			wantText(t, client.Get("/page").Expect(http.StatusInternalServerError).Body, "templates/page.html:2")
		}
		fsys["templates/page.html"].Data = []byte(`{{extends "new.html"}}{{define "b"}}two{{end}}`)
		fsys["templates/new.html"] = &fstest.MapFile{Data: []byte(`[{{block "b" .}}{{end}}] {{t "n"}}`)}
		client.Get("/page").Expect(http.StatusOK)
		fsys["translations/en.toml"].Data = []byte(`n = "zwei"`)
		wantPage(t, client, "/page", want)
	}
}

func TestExecuteWritesAllOrNothing(t *testing.T) {
	c := testkit.Container(t, site("[kernel]\nbase_url = \"https://example.com\""),
		autowire.Value(template.FuncMap{"host": func(r *http.Request) string { return r.Host }}),
		view.Files(files{"templates/a.html": `{{url "local"}}`, "templates/b.html": "begun {{host}}", "translations/de.toml": ""}.fs()))
	templates := testkit.Get[*view.Templates](t, c)

	var out bytes.Buffer
	err := templates.Execute(t.Context(), &out, "b.html", "", nil)
	wantText(t, fmt.Sprint(err), "templates/b.html:1", "takes an *http.Request")
	err = templates.Execute(t.Context(), &out, "a.html", "de-AT", nil)
	if want := "https://example.com/de/page"; err != nil || out.String() != want {
		t.Errorf("got %q, %v; want %q", &out, err, want)
	}
}
