// Package bundles_test makes the mistakes that boot, one at a time, with each bundle.
package bundles_test

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"html/template"
	"log/slog"
	"maps"
	"net/http"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/gorilla/sessions"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/access"
	"github.com/wireloom/wireloom/autowire/bundles/helper"
	"github.com/wireloom/wireloom/autowire/bundles/session"
	"github.com/wireloom/wireloom/autowire/bundles/view"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/testkit"
)

const (
	page     = "templates/page.html"
	en, de   = "translations/en.toml", "translations/de.toml"
	services = "services.toml"
	routes   = "pages.toml"
	home     = "[home]\npath = '/'\ncontroller = 'pages:Show'\n"
)

type files map[string]string

func (f files) fs() fstest.MapFS {
	fsys := fstest.MapFS{}
	for name, text := range f {
		fsys[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return fsys
}

type pages struct{}

func (pages) Show() http.Handler {
	return view.Render("page.html", map[string]any{"Title": "T", "N": 1})
}

// An app is what one application has beyond a sound one with these bundles.
type app struct {
	files  files
	option autowire.Option
}

func (a app) options() autowire.Option {
	all := files{
		"routes.toml": "[pages]\nresource = 'pages.toml'\n[bundles]\nresource = '@*/routes.toml'\n" +
			"[post]\npath = '/posts/{id<\\d+>}/{page?1}'\ncontroller = 'pages:Show'\n" +
			"[local]\npath = '/in/{_locale}'\ncontroller = 'pages:Show'",
		routes: home, "templates/layout.html": `[{{block "content" .}}{{end}}]`,
	}
	maps.Copy(all, a.files)
	blog := files{"templates/list.html": "theirs", "public/blog.css": "", "public/icon1.png": "", "translations/fr.toml": `only = "fr"`}
	return autowire.Options(
		autowire.Environment("test"), kernel.Config(all.fs()), view.Files(all.fs()), a.option,
		autowire.Use(view.Bundle(), session.Bundle(), access.Bundle(), helper.Bundle(), autowire.Bundle{Name: "blog", Files: blog.fs()}),
		autowire.Value(pages{}, autowire.Name("pages")), autowire.Value(slog.New(slog.DiscardHandler)),
	)
}

func has(pairs ...string) app {
	a := app{files: files{}, option: autowire.Options()}
	for i := 0; i < len(pairs); i += 2 {
		a.files[pairs[i]] = pairs[i+1]
	}
	return a
}

func (a app) with(opts ...autowire.Option) app { return app{a.files, autowire.Options(opts...)} }

// edit returns the fix that replaces text in a file.
func edit(file string, oldAndNew ...string) func(app, string) app {
	return func(a app, _ string) app {
		a.files[file] = strings.NewReplacer(oldAndNew...).Replace(a.files[file])
		return a
	}
}

// paste returns the fix that puts the advice's match of a pattern in the place of old.
func paste(file, old, pattern string) func(app, string) app {
	return func(a app, advice string) app {
		a.files[file] = strings.Replace(a.files[file], old, found(pattern, advice), 1)
		return a
	}
}

// rename returns the fix that gives a file the name in the advice.
func rename(file string) func(app, string) app {
	return func(a app, advice string) app {
		a.files[found(`name it ([^\s,]+)`, advice)] = a.files[file]
		delete(a.files, file)
		return a
	}
}

func become(mended app) func(app, string) app { return func(app, string) app { return mended } }

// found returns the last group of a pattern's match.
func found(pattern, text string) string {
	match := append([]string{"NOT IN THE ADVICE"}, regexp.MustCompile(pattern).FindStringSubmatch(text)...)
	return match[len(match)-1]
}

type warning struct {
	Name, Subject, File, Message string
	Line                         int
	Details                      []string
}

func strictLint(t *testing.T, opt autowire.Option) []warning {
	t.Helper()
	var out bytes.Buffer
	code := kernel.Run(t.Context(), []string{"lint", "--strict", "--format", "json"}, &out, &out, opt)
	var report struct{ Problems, Warnings []warning }
	if err := json.Unmarshal(out.Bytes(), &report); err != nil || len(report.Problems) > 0 || code != min(len(report.Warnings), 1) {
		t.Fatalf("lint exits with %d: %v\n%s", code, err, &out)
	}
	return report.Warnings
}

type voter struct{}

func (voter) VoteOnAccess(context.Context, string, any) (bool, error) { return true, nil }

type store struct{ cookies *sessions.CookieStore }

func newStore() store { return store{sessions.NewCookieStore([]byte("key"))} }

func (s *store) Get(r *http.Request, name string) (*sessions.Session, error) {
	return s.cookies.Get(r, name)
}
func (s *store) New(r *http.Request, name string) (*sessions.Session, error) {
	return s.cookies.New(r, name)
}
func (s *store) Save(r *http.Request, w http.ResponseWriter, session *sessions.Session) error {
	return s.cookies.Save(r, w, session)
}

type (
	prices   struct{}
	misspelt struct{ prices }
	listed   struct{ prices }
)

func (prices) Money() string            { return "free" }
func (misspelt) HelperMethod() []string { return []string{"Money"} }
func (listed) HelperMethods() []string  { return []string{"Money"} }

func helperIn(attributes map[string]string, service any) autowire.Option {
	return autowire.Value(service, autowire.Name("prices"), autowire.Tag("helper", attributes))
}

func TestEachWarningHasAFixThatWorks(t *testing.T) {
	const here = "warnings_test.go"
	const cats = "cats = { one = 'a cat', other = '{{.N}} cats' }"
	ownStore := autowire.Value(new(newStore()))
	for title, test := range map[string]struct {
		app
		name, subject, place, words string
		fix                         func(a app, advice string) app
		shows                       string // the home page, once it is mended
	}{
		"htm": {has("templates/page.htm", "x"),
			"unread-file", "templates/page.htm", "templates/page.htm:1", "does not read", rename("templates/page.htm"), "x"},
		"twig": {has("templates/page.html.twig", "x"),
			"unread-file", "templates/page.html.twig", "templates/page.html.twig:1", "does not read", rename("templates/page.html.twig"), "x"},
		"capitals": {has("templates/page.HTML", "x"),
			"unread-file", "templates/page.HTML", "templates/page.HTML:1", "does not read", rename("templates/page.HTML"), "x"},
		"a text editor's extension": {has(page, "{{locales}}", de+".txt", ""),
			"unread-file", de + ".txt", de + ".txt:1", "does not read", rename(de + ".txt"), "[en de]"},
		"gettext": {has(page, "{{locales}}", "translations/de.po", ""),
			"unread-file", "translations/de.po", "translations/de.po:1", "syntax", rename("translations/de.po"), "[en de]"},
		"folder in the singular": {has("translation/de.toml", ""),
			"unread-folder", "translation", "translation/de.toml:1", "name it translations", become(has(page, "{{locales}}", de, "")), "[en de]"},
		"folder with a capital": {has("Public/a.css", ""),
			"unread-folder", "Public", "Public/a.css:1", "name it public", become(has("public/a.css", "")), ""},

		"override for a misspelt bundle": {has(page, `{{template "@blog/list.html"}}`, "templates/bundles/blgo/list.html", "mine"),
			"unused-override", "templates/bundles/blgo/list.html", "templates/bundles/blgo/list.html:1", "overrides nothing", rename("templates/bundles/blgo/list.html"), "mine"},
		"override under bundle": {has(page, `{{template "@blog/list.html"}}`, "templates/bundle/blog/list.html", "mine"),
			"unused-override", "templates/bundle/blog/list.html", "templates/bundle/blog/list.html:1", "overrides nothing", rename("templates/bundle/blog/list.html"), "mine"},
		"override with an at sign": {has(page, `{{template "@blog/list.html"}}`, "templates/bundles/@blog/list.html", "mine"),
			"unused-override", "templates/bundles/@blog/list.html", "templates/bundles/@blog/list.html:1", "overrides nothing", rename("templates/bundles/@blog/list.html"), "mine"},
		"override of a misspelt asset": {has("public/bundles/blog/blogs.css", ""),
			"unused-override", "public/bundles/blog/blogs.css", "public/bundles/blog/blogs.css:1", "name it public/bundles/blog/blog.css", rename("public/bundles/blog/blogs.css"), ""},

		"no extends": {has(page, "\n"+`{{define "content"}}x{{end}}`),
			"unshown-block", page, page + ":2", `"content" is never shown`, paste(page, "\n", `{{extends .*}}`), "[x]"},
		"block that nothing calls": {has(page, "\n"+`{{define "side"}}x{{end}}`),
			"unshown-block", page, page + ":2", "nothing calls it", paste(page, "\n", `{{template .*}}`), "x"},
		"misspelt block of an included layout": {has(page, `{{template "layout.html" .}}{{define "contnet"}}x{{end}}`),
			"unshown-block", page, page + ":1", "check its name", edit(page, "contnet", "content"), "[x]"},
		"file wrapped in its own name": {has(page, `{{define "page.html"}}x{{end}}`),
			"unshown-block", page, page + ":1", "remove this {{define}}", edit(page, `{{define "page.html"}}`, "", "{{end}}", ""), "x"},
		"include without the dot": {has(page, `{{template "a.html" .}}`+"\n"+`{{template "a.html"}}`, "templates/a.html", "{{.Title}}"),
			"missing-data", page, page + ":2", "reads .Title in templates/a.html", paste(page, `{{template "a.html"}}`, `{{template .*}}`), "T\nT"},
		"block without the dot": {has("templates/a.html", `{{template "b"}}`, page, `{{extends "a.html"}}{{define "b"}}{{if .Title}}x{{end}}{{end}}`),
			"missing-data", "templates/a.html", "templates/a.html:1", "reads .Title in " + page, paste("templates/a.html", `{{template "b"}}`, `{{template .*}}`), "x"},

		"too many arguments": {has(page, "\n"+`{{locale "de"}}`),
			"wrong-argument-count", page, page + ":2", "func() string", edit(page, ` "de"`, ""), "\nen"},
		"too few arguments": {has(page, `{{is_granted}}`),
			"wrong-argument-count", page, page + ":1", "func(string, ...interface {})", edit(page, "}}", ` "a"}}`), "false"},
		"one more down the pipe": {has(page, `{{.Title | low "x"}}`).with(autowire.Value(template.FuncMap{"low": strings.ToLower})),
			"wrong-argument-count", page, page + ":1", "low gets the wrong number of arguments, 2", edit(page, ` "x"`, ""), "t"},
		"misspelt optional placeholder": {has(page, `{{path "post" "id" .N "pgae" 2}}`),
			"misspelt-placeholder", page, page + ":1", "goes into the query", paste(page, `"pgae"`, `write (".*")`), "/posts/1/2"},
		"locale for _locale": {has(page, `{{path "local" "locale" "de"}}`),
			"misspelt-placeholder", page, page + ":1", "has no {locale}", paste(page, `"locale"`, `write (".*")`), "/in/de"},
		"value against the requirement": {has(page, `{{path "post" "id" "new"}}`),
			"invalid-route-value", page, page + ":1", `does not match \d+`, edit(page, "new", "7"), "/posts/7"},

		"no value for a message": {has(page, `{{t "hi"}}`, en, "hi = 'Hi {{.Name}}'"),
			"missing-value", page, page + ":1", "uses {{.Name}}", edit(page, "}}", ` "Name" "A"}}`), "Hi A"},
		"misspelt value in a translation": {has(page, `{{t "hi" "Name" "A"}}`, en, "hi = 'Hi {{.Name}}'", de, "hi = 'Hallo {{.Naem}}'"),
			"missing-value", page, page + ":1", de + " uses {{.Naem}}", edit(de, "Naem", "Name"), "Hi A"},
		"misspelt value in a plural form": {has(page, `{{t "c" "Count" 1}}`, en, "c = { one = '{{.Cuont}} cat', other = 'cats' }"),
			"missing-value", page, page + ":1", "uses {{.Cuont}}", edit(en, "Cuont", "Count"), "1 cat"},
		"plural without Count": {has(page, `{{t "cats" "N" 1}}`, en, cats),
			"missing-value", page, page + ":1", `add "Count"`, edit(page, "}}", ` "Count" 1}}`), "a cat"},
		"Symfony's placeholder": {has(page, `{{t "hi" "name" "A"}}`, en, "hi = 'Hi %name%'"),
			"unused-value", page, page + ":1", "shows %name% as it is", paste(en, "%name%", `{{.*}}`), "Hi A"},
		"ICU's placeholder": {has(page, `{{t "hi" "name" "A"}}`, en, "hi = 'Hi {name}'"),
			"unused-value", page, page + ":1", "shows {name} as it is", paste(en, "{name}", `{{.*}}`), "Hi A"},
		"zero in English": {has(en, "[cats]\nzero = 'no cat'\nother = 'cats'"),
			"unused-plural-form", en, en + ":2", "the forms of en are one, other", edit(en, "zero = 'no cat'", ""), ""},
		"misspelt id in a translation": {has(en, "hello = 'Hello'", de, "\nhelo = 'Hallo'"),
			"stray-message", de, de + ":2", "the messages: hello", edit(de, "helo", "hello"), ""},

		"default locale without a file": {has(page, "{{locale}}", en, "", routes, home+"defaults = { _locale = 'de' }"),
			"unknown-locale", "de", routes + ":1", "or add " + de, edit(de), "de"},
		"required locale without a file": {has(de, "", routes, "[home]\npath = '/{_locale<en|de|german>}'\ncontroller = 'pages:Show'"),
			"unknown-locale", "german", routes + ":1", "write one of en, de", edit(routes, "|german", ""), ""},
		"misspelt default _locale": {has(page, "{{locale}}", de, "", routes, home+"defaults = { _local = 'de' }"),
			"misspelt-locale-key", "_local", routes + ":1", "chooses no locale", paste(routes, "_local", `write (\w+)`), "de"},
		"misspelt placeholder _locale": {has(de, "", routes, "[home]\npath = '/{_Locale}'\ncontroller = 'pages:Show'"),
			"misspelt-locale-key", "_Locale", routes + ":1", "chooses no locale", paste(routes, "_Locale", `write (\w+)`), ""},

		"cross_origin without its underscore": {has(routes, home+"defaults = { cross_origin = true }"),
			"ignored-cross-origin", "home", routes + ":1", "still refuses", paste(routes, "cross_origin = true", `write (_.*)`), ""},
		"misspelt _cross_origin": {has(routes, home+"defaults = { _cros_origin = true }"),
			"ignored-cross-origin", "home", routes + ":1", "still refuses", paste(routes, "_cros_origin = true", `write (_.*)`), ""},
		"_cross_origin with an origin": {has(routes, home+"defaults = { _cross_origin = '*' }"),
			"ignored-cross-origin", "home", routes + ":1", "trusted_origins", paste(routes, "_cross_origin = '*'", `write (_.*)`), ""},
		"origin with capitals": {has(services, "[session]\ntrusted_origins = ['https://Shop.test']"),
			"unmatched-origin", "session", services + ":1", "lower case", edit(services, "Shop", "shop"), ""},
		"origin with the default port": {has(services, "[session]\ntrusted_origins = ['https://shop.test:443']"),
			"unmatched-origin", "session", services + ":1", "without the port", edit(services, ":443", ""), ""},
		"secret beside a store": {has(services, "[session]\nsecret = 'abc'").with(ownStore),
			"unused-secret", "session", services + ":1", "never gets it", edit(services, "secret = 'abc'", ""), ""},
		"store by value": {has().with(autowire.Service(newStore, autowire.Name("store"))),
			"unused-store", "store", here, "return a pointer", become(has().with(ownStore)), ""},

		"guard on no route": {has(services, "[access]\nguards = ['admin']", routes, home+"#").with(autowire.Value(voter{})),
			"unused-guard", "access.admin", services + ":1", "protects nothing", paste(routes, "#", `middleware = .*`), ""},
		"guard without voters": {has(services, "[access]\nguards = ['admin']", routes, home+"middleware = ['access.admin']"),
			"no-voter", "access", services + ":1", "VoteOnAccess(", func(a app, _ string) app { return a.with(autowire.Value(voter{})) }, ""},

		"set in no broker": {has(services, "#").with(helperIn(map[string]string{"set": "money"}, prices{})),
			"unused-helper-set", "money", here, "no broker takes", func(a app, advice string) app {
				a.files[page] = "{{Money}}"
				return paste(services, "#", `(?s)\[helper.*`)(a, advice)
			}, "free"},
		"misspelt broker": {has().with(helperIn(map[string]string{"broker": "mial"}, prices{})),
			"unused-broker", "helper.mial", here, `add "mial" to [helper] templates`, func(a app, _ string) app {
				return has(services, "[helper]\ntemplates = ['mial']", page, "{{Money}}").with(a.option)
			}, "free"},
		"misspelt HelperMethods": {has().with(helperIn(nil, misspelt{})),
			"misspelt-helper-methods", "prices", here, "name it HelperMethods", become(has(page, "{{Money}}").with(helperIn(nil, listed{}))), "free"},
	} {
		t.Run(title, func(t *testing.T) {
			testkit.App(t, test.options()) // it boots
			got := strictLint(t, test.options())
			if len(got) != 1 {
				t.Fatalf("got %+v, want one warning", got)
			}
			w := got[0]
			place, advice := fmt.Sprint(w.File, ":", w.Line), w.Message+"\n"+strings.Join(w.Details, "\n")
			t.Logf("%s: %s", place, advice)
			if w.Name != test.name || w.Subject != test.subject || place != test.place && w.File != test.place || !strings.Contains(advice, test.words) {
				t.Errorf("got %+v\nwant %s about %s at %s, with %q", w, test.name, test.subject, test.place, test.words)
			}

			mended := test.fix(test.app, advice).options()
			if got := strictLint(t, mended); len(got) > 0 {
				t.Errorf("after the fix: %+v", got)
			}
			client := testkit.App(t, mended)
			if test.shows != "" {
				if got := client.Get("/").Expect(http.StatusOK).Body; got != test.shows {
					t.Errorf("after the fix, the page is %q, want %q", got, test.shows)
				}
			}
		})
	}
}

func TestAViewWithoutFiles(t *testing.T) {
	bare := autowire.Options(autowire.Use(view.Bundle()), kernel.Config(files{"routes.toml": "[view]\nresource = '@view/routes.toml'"}.fs()))
	if got := strictLint(t, bare); len(got) != 1 || got[0].Name != "no-view-files" || got[0].File != "warnings_test.go" {
		t.Errorf("got %+v", got)
	}
	if got := strictLint(t, autowire.Options(bare, view.Files(files{page: ""}.fs()))); len(got) > 0 {
		t.Errorf("after the fix: %+v", got)
	}
}

func TestWhatMayBeMeantHasNoWarning(t *testing.T) {
	shipped := autowire.Bundle{Name: "shop", Options: []autowire.Option{helperIn(map[string]string{"set": "a", "broker": "b"}, prices{})}}
	for title, sound := range map[string]app{
		"other files":                     has("templates/notes.md", "", "templates/mail.txt", "", "templates/a.html.bak", "", "translations/doc.go", ""),
		"sources of files that are read":  has(page, "", page+".twig", "", de, "", "translations/de.po", ""),
		"a Go package":                    has("translation/translation.go", "", "translation/de.toml", ""),
		"a bundle of another environment": has("templates/bundles/debug/list.html", "", "public/bundles/debug/blog.css", ""),
		"more assets for a bundle": has(page, `{{asset "@blog/blogs.css"}}`,
			"public/bundles/blog/blogs.css", "", "public/bundles/blog/icon2.png", "", "public/bundles/blog/icon12.png", ""),
		"a file of blocks":             has(page, `{{template "a.html"}}{{template "x" .}}`, "templates/a.html", `{{define "x"}}{{.Title}}{{end}}{{define "y"}}{{end}}`),
		"an included layout":           has(page, `{{template "layout.html" .}}{{define "content"}}x{{end}}`),
		"optional data":                has(page, `{{template "a.html"}}{{template "a.html" .}}`, "templates/a.html", `{{if .Title}}{{.Title}}{{end}}`),
		"data with a fallback":         has(page, `{{template "a.html"}}`, "templates/a.html", `{{or .Title "none"}}`),
		"supplied and piped arguments": has(page, `{{flashes}}{{flashes "a" "b"}}{{"a" | is_granted}}{{if eq locale "en"}}{{end}}`),
		"a query":                      has(page, `{{path "post" "id" .N "page" 2 "pages" 3 "sort" "new"}}`),
		"values in a map":              has(page, `{{t "hi" .}}`, en, "hi = '{{.Title}}'"),
		"a value for some cases":       has(page, `{{t "hi" "A" false}}`, en, "hi = '{{if and .A .B}}{{.C}}{{end}}'"),
		"a plural as a heading":        has(page, `{{t "c"}}`, en, "c = { one = '{{.Count}} cat', other = 'Cats' }"),
		"a message that falls back":    has(page, `{{t "hi"}}`, en, "hi = 'Hi'", de, ""),
		"a regional default":           has(services, "[view]\ndefault_locale = 'en-GB'", en, "hi = 'Hi'", de, "hi = 'Hallo'"),
		"each language's plural forms": has(en, "c = 'c'",
			"translations/ar.toml", "c = { zero = '0', one = '1', two = '2', few = 'f', many = 'm', other = 'o' }",
			"translations/br.toml", "c = { one = '1', two = '2', few = 'f', many = 'm', other = 'o' }",
			"translations/cs.toml", "c = { one = '1', few = 'f', many = 'm', other = 'o' }",
			"translations/cy.toml", "c = { zero = '0', one = '1', two = '2', few = 'f', many = 'm', other = 'o' }",
			"translations/kw.toml", "c = { zero = '0', one = '1', two = '2', few = 'f', many = 'm', other = 'o' }",
			"translations/fr.toml", "c = { one = '1', many = 'm', other = 'o' }",
			"translations/ja.toml", "c = { one = 'o', other = 'o' }"),
		"a locale near enough":          has(de, "", routes, home+"defaults = { _locale = 'de_AT' }"),
		"a locale without translations": has(routes, home+"defaults = { _locale = 'de' }"),
		"defaults of the application's": has(de, "", routes, home+"defaults = { locale = 'de', _local = true, cross_order = true }"),
		"a route that stays closed":     has(routes, home+"defaults = { _cross_origin = false }"),
		"an origin with a port":         has(services, "[session]\ntrusted_origins = ['http://localhost:443', 'https://a.test:8443']"),
		"a global guard":                has(services, "[access]\nguards = ['a']\n[kernel]\nmiddleware = ['access.a']").with(autowire.Value(voter{})),
		"a bundle's set and broker":     has().with(autowire.Use(shipped)),
		"a broker that a service takes": has(routes, home+"[mail]\npath = '/mail'\ncontroller = 'mailer'").with(helperIn(map[string]string{"broker": "mail"}, prices{}),
			autowire.Service(func(*helper.Broker) http.Handler { return http.NotFoundHandler() }, autowire.Name("mailer"), autowire.Arg("0", "@helper.mail"))),
	} {
		t.Run(title, func(t *testing.T) {
			if got := strictLint(t, sound.options()); len(got) > 0 {
				t.Errorf("got %+v", got)
			}
		})
	}
}
