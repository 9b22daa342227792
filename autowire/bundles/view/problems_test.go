package view_test

import (
	"html/template"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/view"
	"github.com/wireloom/wireloom/autowire/kernel"
)

func TestMistakesInFilesFailLintAndTheBoot(t *testing.T) {
	const page, en = "templates/page.html", "translations/en.toml"
	for name, test := range map[string]struct {
		files files
		want  []string
	}{
		"syntax":              {files{page: "\n{{if}}"}, []string{page + ":2: missing value for if"}},
		"unknown layout":      {files{page: "\n" + `{{extends "layuot.html"}}`}, []string{page + `:2: there is no template "layuot.html"`, "templates: layout.html"}},
		"unknown include":     {files{page: "\n" + `{{template "_nav.html"}}`}, []string{page + `:2: there is no template "_nav.html"`, "go:embed leaves out"}},
		"unknown in a bundle": {files{page: `{{template "@blog/lst.html"}}`}, []string{page + ":1: there is no template", "@blog/list.html"}},
		"unknown call":        {files{page: "\n" + `{{template "nav"}}`}, []string{page + `:2: there is no block or template "nav"`}},
		"unfilled block": {files{"templates/a.html": "\n" + `{{template "body"}}`, page: `{{extends "a.html"}}`},
			[]string{`templates/a.html:2: there is no block or template "body" when ` + page}},
		"misspelt block": {files{page: `{{extends "layout.html"}}` + "\n" + `{{define "contnet"}}x{{end}}`},
			[]string{page + `:2: the block "contnet" is never shown`, "the blocks: content"}},
		"misspelt block of a layout": {files{"templates/a.html": `{{extends "layout.html"}}{{define "contnet"}}x{{end}}`, page: `{{extends "a.html"}}`},
			[]string{`templates/a.html:1: the block "contnet" is never shown`}},
		"text outside blocks": {files{page: `{{extends "layout.html"}}` + "\n\n<p>lost"}, []string{page + ":3: this is never shown"}},
		"late extends":        {files{page: "<p>\n" + `{{extends "layout.html"}}`}, []string{page + ":2: extends must come first"}},
		"layouts in a loop": {files{page: `{{extends "a.html"}}`, "templates/a.html": `{{extends "page.html"}}`},
			[]string{page + ":1: this file extends itself"}},
		"override extends itself": {files{"templates/bundles/blog/list.html": `{{extends "@blog/list.html"}}`}, []string{`"@!blog/list.html"`}},
		"override of nothing":     {files{"templates/bundles/blog/lst.html": ""}, []string{"templates/bundles/blog/lst.html:1: this file overrides nothing", "list.html"}},
		"included page": {files{"templates/a.html": `{{extends "layout.html"}}`, page: `{{template "a.html"}}`},
			[]string{page + `:1: "a.html" extends a layout`}},
		"block in two includes": {files{
			page: `{{template "a.html"}}{{template "b.html"}}`, "templates/a.html": `{{define "x"}}a{{end}}`, "templates/b.html": `{{define "x"}}b{{end}}`,
		}, []string{`templates/b.html:1: the block "x" is also in templates/a.html`}},

		"unknown function": {files{page: "\n{{asest 1}}\n{{range (nope).X}}{{end}}"},
			[]string{page + `:2: there is no template function "asest"`, "functions: asset", page + `:3: there is no template function "nope"`}},
		"unknown route": {files{page: "\n" + `{{path "psot"}}` + "\n" + `{{if .}}{{else}}{{"gone" | url}}{{end}}`},
			[]string{page + `:2: there is no route "psot"`, `did you mean "post"`, page + `:3: there is no route "gone"`}},
		"missing placeholder": {files{page: `{{path "post" "ID" .ID}}`}, []string{page + ":1:", "no value for {id}"}},
		"half a pair":         {files{page: `{{path "post" 7}}`}, []string{page + ":1: values come in pairs"}},
		"unknown asset":       {files{page: `{{asset "ap.css"}}`, "public/app.css": ""}, []string{page + `:1: there is no asset "ap.css"`, "app.css"}},
		"unknown message":     {files{page: `{{t "helo"}}`, en: `hello = "Hello"`}, []string{page + `:1: there is no message "helo"`, "messages: hello"}},
		"unsafe branches":     {files{page: "\n" + `{{if .}}<a href="{{end}}">`}, []string{page + ":2:", "different contexts"}},
		"open tag":            {files{page: `<a href="`}, []string{page + ":1: the page ends inside a tag"}},

		"TOML":           {files{en: "a = \"x\"\nb = \n"}, []string{en + ":2: "}},
		"message syntax": {files{en: "a = \"x\"\nb = \"{{.Name\""}, []string{en + `:2: the message "b": unclosed action`}},
		"no other form":  {files{en: "\n[cats]\none = \"a cat\""}, []string{en + `:2: the message "cats" has no text`}},
		"reserved key":   {files{en: "[form]\ntitle = \"a\"\ndescription = \"b\""}, []string{en + ":1: reserved keys [description]"}},
		"message twice":  {files{en: `a = "x"`, "translations/more.en.toml": `a = "y"`}, []string{`translations/more.en.toml:1: the message "a" is also in ` + en}},
		"no locale":      {files{"translations/messages.toml": ""}, []string{`translations/messages.toml:1: "messages" is not a locale`}},
		"other format":   {files{"translations/de.yaml": ""}, []string{"translations/de.yaml:1: this file is not read"}},
	} {
		t.Run(name, func(t *testing.T) {
			test.files["templates/layout.html"] = `{{block "content" .}}{{end}}`
			app := autowire.Options(site(""), view.Files(test.files.fs()), blog(files{"templates/list.html": ""}))
			wantText(t, bootError(t, app), test.want...)
		})
	}
}

func TestABrokenFileIsReportedOnceAndHidesNoOther(t *testing.T) {
	got := bootError(t, site(""), view.Files(files{
		"templates/layout.html": "{{end}}", "templates/a.html": `{{extends "layout.html"}}{{define "x"}}{{end}}`,
		"templates/b.html": `{{extends "none.html"}}`, "translations/en.toml": "=",
	}.fs()))
	wantText(t, got, "3 problems", "\ntemplates/layout.html:1: ", "\ntemplates/b.html:1: ", "\ntranslations/en.toml:1: ")
}

func TestMistakesInTheSetUpFailLintAndTheBoot(t *testing.T) {
	functions := func(id string, m template.FuncMap) autowire.Option { return autowire.Value(m, autowire.Name(id)) }
	styled := view.Files(files{"templates/a.html": `{{asset "a.css"}}`, "public/a.css": ""}.fs())
	for want, opts := range map[string][]autowire.Option{
		`"up" comes from both first (problems_test.go:`: {
			site(""), functions("first", template.FuncMap{"up": strings.ToUpper}), functions("second", template.FuncMap{"up": strings.ToTitle}),
		},
		`"path" comes from both the view bundle and mine`:      {site(""), functions("mine", template.FuncMap{"path": strings.ToUpper})},
		`"len" comes from both the template language and mine`: {site(""), functions("mine", template.FuncMap{"len": strings.ToUpper})},
		`"seven" of mine`:            {site(""), functions("mine", template.FuncMap{"seven": 7})},
		"@blog/templates/a.html:1: ": {site(""), blog(files{"templates/a.html": "{{"})},
		`the message "a" is also in @blog/translations/en.toml`: {
			site(""), blog(files{"translations/en.toml": `a = "x"`}),
			autowire.Use(autowire.Bundle{Name: "shop", Files: files{"translations/en.toml": `a = "y"`}.fs()}),
		},
		`default_locale: "english!"`:       {site("[view]\ndefault_locale = \"english!\"")},
		`assets_url is "cdn"`:              {site("[view]\nassets_url = \"cdn\"")},
		"none of the folders":              {site(""), view.Files(files{"page.html": ""}.fs())},
		"view.Files needs the view bundle": {styled},
		`resource = "@view/routes.toml"`:   {autowire.Use(view.Bundle()), kernel.Config(files{"routes.toml": ""}.fs()), styled},
	} {
		wantText(t, bootError(t, opts...), want)
	}
}
