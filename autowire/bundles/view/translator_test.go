package view_test

import (
	"bytes"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/view"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/testkit"
)

func TestTheLocaleOfARequest(t *testing.T) {
	fromProfile := func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			next.ServeHTTP(w, resolver.WithAttribute(r, "_locale", r.URL.Query().Get("profile")))
		})
	}
	client := serve(t, files{"templates/page.html": "{{locale}} {{locales}}", "translations/de.toml": "", "translations/app.pt_BR.toml": ""},
		blog(files{"translations/fr.toml": `a = "b"`}), autowire.Value(fromProfile, autowire.Tag("kernel.middleware", nil)))
	for _, test := range []struct {
		path, accept, want string
		varies             bool
	}{
		{"/page", "", "en", true},
		{"/page", "de-AT", "de", true},
		{"/page", "ja, pt;q=0.9, de;q=0.5", "pt-BR", true},
		{"/page", "fr", "en", true}, // only a bundle has it
		{"/page", ";;=", "en", true},
		{"/page", "xx, pt;q=high, de;q=0.5", "de", true},
		{"/page", "de," + strings.Repeat("ja;q=0.1,", 500), "de", true},
		{"/de/page", "en", "de", false},
		{"/pt_br/page", "en", "pt-BR", false},
		{"/ja/page", "de", "de", true},
		{"/seite", "en", "de", false},
		{"/seite?profile=en", "de", "en", false},
		{"/de/page?profile=en", "en", "de", false},
	} {
		client.Header.Set("Accept-Language", test.accept)
		page := client.Get(test.path).Expect(http.StatusOK)
		if page.Body != test.want+" [en de pt-BR]" || page.Header.Get("Content-Language") != test.want ||
			(page.Header.Get("Vary") == "Accept-Language") != test.varies {
			t.Errorf("%s with %.30q: got %q %v, want %s", test.path, test.accept, page.Body, page.Header, test.want)
		}
	}
}

func TestTranslationsAreEscaped(t *testing.T) {
	client := serve(t, files{
		"templates/page.html":  `{{t "hi" "Name" .name}}`,
		"translations/en.toml": `hi = "<b>{{.Name}}</b>"`,
	})
	wantPage(t, client, "/page?name=<i>{{.}}", "&lt;b&gt;&lt;i&gt;{{.}}&lt;/b&gt;")
}

func TestTranslate(t *testing.T) {
	c := testkit.Container(t, site(""), blog(files{"translations/en.toml": "blog.a = \"theirs\"\nblog.b = \"theirs\""}), view.Files(files{
		"translations/en.toml":    "blog.a = \"mine\"\nmonth = \"January\"\nhi = \"Hi {{.Name}}\"\ncats = { one = \"a cat\", other = \"{{.Count}} cats\" }",
		"translations/de.toml":    "month = \"Januar\"\nhi = \"Hallo {{.Name}}\"\ncats = \"Katzen: {{.Count}}\"",
		"translations/de-AT.toml": `month = "Jänner"`,
		"translations/pl.toml":    `cats = { one = "kot", few = "koty", many = "kotów", other = "kota" }`,
	}.fs()))
	translator := testkit.Get[*view.Translator](t, c)
	for _, test := range []struct {
		locale, id string
		pairs      []any
		want       string
	}{
		{"de-AT", "month", nil, "Jänner"},
		{"de", "month", nil, "Januar"},
		{"de-AT", "hi", []any{"Name", "A"}, "Hallo A"},
		{"pl", "hi", []any{map[string]string{"Name": "A"}}, "Hi A"},
		{"", "blog.a", nil, "mine"},
		{"de", "blog.b", nil, "theirs"},
		{"en", "cats", []any{"Count", uint(1)}, "a cat"},
		{"en", "cats", []any{"Count", 1.5}, "1.5 cats"},
		{"de", "cats", []any{"Count", 1}, "Katzen: 1"},
		{"pl", "cats", []any{"Count", 3}, "koty"},
		{"pl", "cats", []any{"Count", 5}, "kotów"},
	} {
		if got, err := translator.Translate(test.locale, test.id, test.pairs...); got != test.want || err != nil {
			t.Errorf("%v: got %q, %v", test, got, err)
		}
	}
	for want, call := range map[string][]any{
		`there is no message "nope"`: {"nope"},
		`no entry for key "Name"`:    {"hi"},
		"values come in pairs":       {"hi", "Name"},
		"invalid plural count":       {"cats", "Count", "many"},
	} {
		_, err := translator.Translate("en", call[0].(string), call[1:]...)
		wantText(t, fmt.Sprint(err), want)
	}
}

func TestEachLocaleKeepsItsOwnMessages(t *testing.T) {
	locales := strings.Fields("en en-US en-GB pt pt-BR pt-PT de de-DE zh zh-CN zh-Hans zh-Hans-CN zh-Hant zh-TW sr sr-Latn no nb")
	translations := files{"templates/page.html": `{{t "whose"}}`}
	for _, locale := range locales {
		translations["translations/"+locale+".toml"] = fmt.Sprintf("whose = %q\nonly_%s = %[1]q", locale, locale)
	}
	for _, fallback := range []string{"en", "en-US", "pt-BR"} {
		client := testkit.App(t, logTo(new(bytes.Buffer)), site(fmt.Sprintf("[view]\ndefault_locale = %q", fallback)), view.Files(translations.fs()))
		for _, locale := range locales {
			client.Header["Accept-Language"] = []string{"ja;q=0.1", locale}
			wantPage(t, client, "/page", locale)
		}
		translator := testkit.Get[*view.Translator](t, client.Container())
		for locale, parent := range map[string]string{
			"pt": "pt", "pt-BR": "pt", "pt-PT": "pt", "en-US": "en", "de-DE": "de", "zh-CN": "zh", "zh-Hans-CN": "zh-Hans", "zh-TW": "zh-Hant",
		} {
			if got, err := translator.Translate(locale, "only_"+parent); got != parent || err != nil {
				t.Errorf("%s, with the default %s: got %q, %v; want %q", locale, fallback, got, err, parent)
			}
		}
	}
}
