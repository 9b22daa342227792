package view_test

import (
	"context"
	"fmt"
	"html/template"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing/fstest"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/view"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/routeloader"
)

// folder stands in for an embed.FS or os.DirFS.
func folder() fstest.MapFS {
	return fstest.MapFS{
		"templates/layout.html": {Data: []byte(`<main lang="{{locale}}">{{block "content" .}}{{end}}</main>`)},
		"templates/cart.html":   {Data: []byte(`{{extends "layout.html"}}{{define "content"}}{{t "items" "Count" .}}{{end}}`)},
		"translations/en.toml":  {Data: []byte(`items = { one = "one item", other = "{{.Count}} items" }`)},
		"translations/de.toml":  {Data: []byte(`items = "{{.Count}} Artikel"`)},
	}
}

func get(target string, opts ...autowire.Option) {
	app, err := kernel.New(opts...)
	if err != nil {
		log.Fatal(err)
	}
	defer app.Close(context.Background())
	w := httptest.NewRecorder()
	app.ServeHTTP(w, httptest.NewRequest("GET", target, nil))
	fmt.Println(w.Code, w.Body)
}

func service[T any]() T {
	c, err := autowire.New(autowire.Use(view.Bundle()), view.Files(folder()), kernel.Config(fstest.MapFS{}))
	if err != nil {
		log.Fatal(err)
	}
	v, err := autowire.Get[T](c)
	if err != nil {
		log.Fatal(err)
	}
	return v
}

type Cart struct{}

func (Cart) Show() http.Handler { return view.Render("cart.html", 3) }

func ExampleRender() {
	get("/de/cart", autowire.Use(view.Bundle()), view.Files(folder()), autowire.Value(Cart{}),
		kernel.Routes(routeloader.Route{Name: "cart", Path: "/{_locale}/cart", Controller: "Cart:Show"}))
	// Output: 200 <main lang="de">3 Artikel</main>
}

func NewFunctions() template.FuncMap {
	return template.FuncMap{
		"upper": strings.ToUpper,
		"query": func(r *http.Request, name string) string { return r.URL.Query().Get(name) },
	}
}

func ExampleBundle() {
	search := autowire.Bundle{
		Name:     "search",
		Requires: []autowire.Bundle{view.Bundle()},
		Options:  []autowire.Option{autowire.Provide(NewFunctions)},
		Files:    fstest.MapFS{"templates/result.html": {Data: []byte(`<h1>{{query "q" | upper}}</h1>`)}},
	}
	get("/?q=a<b", autowire.Use(search),
		kernel.Routes(routeloader.Route{Name: "search", Path: "/", Handler: view.Render("@search/result.html", nil)}))
	// Output: 200 <h1>A&lt;B</h1>
}

func ExampleFiles() {
	files := folder()
	files["templates/about.html"] = &fstest.MapFile{Data: []byte(`{{extends "layuot.html"}}`)}

	_, err := kernel.New(autowire.Use(view.Bundle()), view.Files(files))
	fmt.Println(err)
	// Output:
	// 1 problem
	//
	// templates/about.html:1: there is no template "layuot.html"
	//     the templates: layout.html, cart.html, about.html
}

func ExampleTemplates_Execute() {
	templates := service[*view.Templates]()
	if err := templates.Execute(context.Background(), os.Stdout, "cart.html", "en", 1); err != nil {
		log.Fatal(err)
	}
	// Output: <main lang="en">one item</main>
}

func ExampleTranslator() {
	translator := service[*view.Translator]()
	r := httptest.NewRequest("GET", "/", nil)
	r.Header.Set("Accept-Language", "de-CH, en;q=0.5")

	fmt.Println(translator.Translate(translator.Locale(r), "items", "Count", 2))
	// Output: 2 Artikel <nil>
}
