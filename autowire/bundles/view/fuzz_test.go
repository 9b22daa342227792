package view_test

import (
	"io"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/view"
)

// FuzzFiles checks that any files either work or are refused with a file's name,
// and that lint and the constructors agree.
func FuzzFiles(f *testing.F) {
	f.Add(`{{extends "b.html"}}{{define "x"}}{{t "a" "Count" 1}}{{end}}`, `<a href="{{block "x" .}}{{path "page"}}{{end}}">`, `a = { one = "1", other = "{{.Count}}" }`)
	f.Add(`{{template "b.html" .}}{{with $a := locales}}{{range $a}}{{break}}{{end}}{{else}}{{"a" | asset}}{{end}}`, `{{define "a.html"}}{{end}}`, "[[a]]\nid = \"b\"")
	f.Add(`{{define "templates/a.html"}}x{{end}}`, `{{define ""}}x{{end}}{{template ""}}`, "")
	f.Add(`{{t "a" "n" .X}}{{path "post" "id" "x" "Id" 1}}{{locale 1}}{{template "b.html"}}`, `{{.X}}{{define "b.html"}}x{{end}}`, `a = { zero = "{n}", other = "{{if .M}}%n%{{end}}" }`)
	f.Fuzz(func(t *testing.T, a, b, messages string) {
		app := autowire.Options(site(""), view.Files(files{"templates/a.html": a, "templates/b.html": b, "translations/en.toml": messages}.fs()))
		c, err := autowire.New(app)
		var templates *view.Templates
		if err == nil {
			defer c.Close(t.Context())
			templates, err = autowire.Get[*view.Templates](c)
		}
		if code, out := run(t, app, "lint"); (code == 0) != (err == nil) {
			t.Fatalf("building gives %v, but lint exits with %d:\n%s", err, code, out)
		}
		if err == nil {
			err = templates.Execute(t.Context(), io.Discard, "a.html", "", nil)
		}
		if err == nil {
			return
		}
		text := err.Error()
		if strings.Contains(text, "runtime error") || !strings.Contains(text, "templates/") && !strings.Contains(text, "translations/") {
			t.Fatal(err)
		}
	})
}
