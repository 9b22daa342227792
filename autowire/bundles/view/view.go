// Package view renders html/template pages with layouts and translations, and
// serves the assets of an application and its bundles.
//
//	//go:embed templates translations public
//	var files embed.FS
//
//	kernel.Main(discovery.Register(Catalog), kernel.Config(config), autowire.Use(view.Bundle()), view.Files(files))
//
//	func (c *Posts) Show(id int) http.Handler {
//		return view.Render("post/show.html", c.posts[id])
//	}
//
// where templates/post/show.html holds
//
//	{{extends "layout.html"}}
//	{{define "content"}}<h1>{{.Title}}</h1> <a href="{{path "post_list"}}">{{t "back"}}</a>{{end}}
//
// Templates can call path, url, asset, t, locale and locales, and the
// functions of every service of type template.FuncMap. Where such a function's
// first parameter is a context.Context or an *http.Request, the view supplies it.
package view

import (
	"bytes"
	"context"
	"embed"
	"fmt"
	"html/template"
	"math"
	"net/http"
	"reflect"
	"runtime"
	"strconv"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/resolver"
)

//go:embed routes.toml
var routes embed.FS

const (
	bundleName   = "view"
	templatesID  = "view.templates"
	functionsTag = "view.functions"
)

// settings is the [view] section.
type settings struct {
	DefaultLocale string
	AssetsURL     string
}

func (s settings) Validate() error {
	if _, err := parseLocale(s.DefaultLocale); err != nil {
		return fmt.Errorf("default_locale: %w", err)
	}
	return checkAssetsURL(s.AssetsURL)
}

// Bundle returns the bundle. It provides [*Templates], [*Translator], the
// command assets:install, and "@view/routes.toml", which serves the assets.
func Bundle() autowire.Bundle {
	_, file, line, _ := runtime.Caller(1)
	return autowire.Bundle{Name: bundleName, Files: routes, Options: []autowire.Option{
		autowire.Section(bundleName, settings{DefaultLocale: "en"}, nil),
		autowire.Service(newSources, autowire.Name("view.sources")),
		autowire.Service(newCompiled, autowire.Name("view.compiled")),
		autowire.Service(newCatalog, autowire.Name("view.catalog")),
		autowire.Service(newTemplates, autowire.Name(templatesID), autowire.Arg("0", autowire.Tagged(functionsTag))),
		autowire.Service(newTranslator, autowire.Name("view.translator")),
		autowire.Service(newAssets, autowire.Name("view.assets")),
		autowire.Service(newInstall, autowire.Name("view.install")),
		autowire.Service(newMiddleware, autowire.Name("view.middleware"),
			autowire.Tag("kernel.middleware", map[string]string{"priority": strconv.Itoa(math.MaxInt32)})),
		autowire.Pass(math.MinInt, tagFunctions),
		kernel.Check(inspect),
		kernel.Check(func(in *kernel.Inspection) error { return warnOfNoFiles(in, file, line) }),
	}}
}

// tagFunctions runs after other passes, which may add FuncMaps. The key says
// where a service is from, for the message about a clash.
func tagFunctions(ds *autowire.Definitions) error {
	seen := map[string]int{}
	for _, d := range ds.All() {
		if d.Type() != reflect.TypeFor[template.FuncMap]() {
			continue
		}
		id := d.ID()
		if seen[id]++; seen[id] > 1 {
			id += "#" + strconv.Itoa(seen[id])
		}
		d.Apply(autowire.Tag(functionsTag, map[string]string{"key": owner{id, d.Source()}.String()}))
	}
	return nil
}

type templatesKey struct{}

// middleware lets [Render] find the templates. It is the outermost, so that
// other middleware, and the page for its errors, can render too.
type middleware func(http.Handler) http.Handler

func newMiddleware(t *Templates) middleware {
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			next.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), templatesKey{}, t)))
		})
	}
}

// Render is the result of an action that answers with a template, in the
// request's locale. A resolver.Response around it sets a status and headers.
//
// Nothing is sent until the whole page is ready, so any failure is a plain 500.
func Render(name string, data any) http.Handler {
	return resolver.HandlerFunc(func(w http.ResponseWriter, r *http.Request) error {
		t, ok := r.Context().Value(templatesKey{}).(*Templates)
		if !ok {
			return fmt.Errorf("cannot render %q: the request has not come through the view bundle's middleware\n"+
				"add autowire.Use(view.Bundle()) to the application's options", name)
		}
		var page bytes.Buffer
		c := &call{ctx: r.Context(), request: r}
		if err := t.execute(&page, name, data, c); err != nil {
			return resolver.Errorf(http.StatusInternalServerError, "%w", err)
		}
		header := w.Header()
		if header.Get("Content-Type") == "" {
			header.Set("Content-Type", "text/html; charset=utf-8")
		}
		header.Set("Content-Length", strconv.Itoa(page.Len()))
		header.Set("X-Content-Type-Options", "nosniff")
		if len(c.catalog.locales) > 1 {
			header.Set("Content-Language", c.locale)
		}
		if c.negotiated {
			header.Add("Vary", "Accept-Language")
		}
		_, _ = w.Write(page.Bytes()) // only a client that has left makes a write fail
		return nil
	})
}
