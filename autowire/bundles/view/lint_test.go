package view_test

import (
	"context"
	"fmt"
	"html/template"
	"io/fs"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/access"
	"github.com/wireloom/wireloom/autowire/bundles/helper"
	"github.com/wireloom/wireloom/autowire/bundles/view"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/testkit"
)

func wantLint(t *testing.T, want int, opts ...autowire.Option) string {
	t.Helper()
	code, out := run(t, autowire.Options(opts...), "lint")
	if code != want {
		t.Errorf("lint exits with %d, want %d:\n%s", code, want, out)
	}
	return out
}

func page(text string) autowire.Option { return view.Files(files{"templates/page.html": text}.fs()) }

func TestASoundApplicationPassesStrictLint(t *testing.T) {
	app := autowire.Options(site(""), view.Files(files{
		"templates/layout.html": `<link href="{{asset "a.css"}}">{{template "content" .}}`,
		"templates/page.html":   `{{extends "layout.html"}}{{define "content"}}<a href="{{path "post" "id" 7}}">{{t "hi"}}</a>{{end}}`,
		"translations/en.toml":  `hi = "Hello"`, "translations/de.toml": `hi = "Hallo"`, "public/a.css": "",
	}.fs()))
	if code, out := run(t, app, "lint", "--strict"); code != 0 {
		t.Errorf("exit %d:\n%s", code, out)
	}
}

func TestLintLeavesTheFunctionsOfAConstructorToTheBoot(t *testing.T) {
	built := false
	for name, functions := range map[string]autowire.Option{
		"constructor": autowire.Provide(func() template.FuncMap {
			built = true
			return template.FuncMap{"up": strings.ToUpper}
		}),
		"decorator": autowire.Options(autowire.Value(template.FuncMap{}), autowire.Decorate(func(template.FuncMap) template.FuncMap {
			built = true
			return template.FuncMap{"up": strings.ToUpper}
		})),
	} {
		t.Run(name, func(t *testing.T) {
			built = false
			wantLint(t, 0, site(""), functions, page(`{{up "a"}}`))
			wantText(t, wantLint(t, 1, site(""), functions, page(`{{path "gone" | up}}`)), "1 problem", `there is no route "gone"`)
			if built {
				t.Error("lint has built the functions")
			}
			_, err := kernel.New(site(""), functions, page(`{{upp "a"}}`))
			wantText(t, fmt.Sprint(err), `templates/page.html:1: there is no template function "upp"`)
		})
	}
}

type prices struct{}

func (*prices) Money(int) string { return "free" }

func TestLintKnowsTheFunctionsOfValuesAndOfTheOtherBundles(t *testing.T) {
	app := autowire.Options(site(""), autowire.Use(access.Bundle(), helper.Bundle()), autowire.Value(template.FuncMap{"up": strings.ToUpper}),
		autowire.Service(func() *prices { panic("lint has built a helper") }, autowire.Tag("helper", nil)))
	wantLint(t, 0, app, page(`{{if is_granted "a"}}{{Money 1 | up}}{{end}}`))
	wantText(t, wantLint(t, 1, app, page(`{{if is_grantd "a"}}{{Mony 1}}{{end}}`)), "2 problems", "functions: is_granted", "functions: Money")
}

type vault struct{}

func (*vault) Parameter(context.Context, string) (string, error) { return "de", nil }

func TestLintGoesOnWithoutTheSettings(t *testing.T) {
	app := func(text string) autowire.Option {
		return view.Files(files{"templates/page.html": text, "translations/de.toml": `hi = "Hallo"`, "public/a.css": ""}.fs())
	}
	const sound, broken = `{{t "hi"}}{{asset "a.css"}}`, `{{t "ho"}}{{asset "b.css"}}{{path "gone"}}`
	unset := site("[view]\ndefault_locale = \"%env(UNSET_LOCALE)%\"")
	wantText(t, wantLint(t, 0, unset, app(sound)), "UNSET_LOCALE is not set", "but 1 warning")
	wantText(t, wantLint(t, 1, unset, app(broken)), "3 problems")

	built := false
	sourced := autowire.Options(site("[view]\ndefault_locale = \"%vault(locale)%\""),
		autowire.Service(func() *vault { built = true; return &vault{} }, autowire.Name("vault")))
	wantLint(t, 0, sourced, app(sound))
	wantText(t, wantLint(t, 1, sourced, app(broken)), "3 problems")
	if built {
		t.Error("lint has built the source of a setting")
	}
	wantPage(t, testkit.App(t, sourced, app(`{{t "hi"}}`)), "/page", "Hallo")
}

func TestABrokenTranslationHasNoEchoInTemplates(t *testing.T) {
	wantText(t, bootError(t, site(""), view.Files(files{"templates/a.html": `{{t "hi"}}`, "translations/en.toml": "hi = "}.fs())), "1 problem")
}

// countingFS counts how often each file is opened.
type countingFS struct {
	files fs.FS
	opens map[string]int
}

func (c countingFS) Open(name string) (fs.File, error) {
	c.opens[name]++
	return c.files.Open(name)
}

func TestEachBootReadsTheFilesOnce(t *testing.T) {
	fsys := files{"templates/page.html": `{{t "hi"}}`, "translations/en.toml": ""}.fs()
	counted := countingFS{fsys, map[string]int{}}
	app := autowire.Options(site(""), view.Files(counted))
	for i, text := range []string{"one", "two"} {
		fsys["translations/en.toml"].Data = []byte(`hi = "` + text + `"`)
		wantPage(t, testkit.App(t, app), "/page", text)
		if counted.opens["templates/page.html"] != i+1 || counted.opens["translations/en.toml"] != i+1 {
			t.Errorf("after %d boots, the files were opened %v", i+1, counted.opens)
		}
	}
}

func TestAPlainContainerReportsMistakesWhenItBuilds(t *testing.T) {
	for want, f := range map[string]files{
		"templates/a.html:1: missing value": {"templates/a.html": "{{if}}"},
		`there is no route "gone"`:          {"templates/a.html": `{{path "gone"}}`},
		"translations/en.toml:1: ":          {"translations/en.toml": "="},
	} {
		_, err := autowire.Get[*view.Templates](testkit.Container(t, site(""), view.Files(f.fs())))
		wantText(t, fmt.Sprint(err), want)
	}
}
