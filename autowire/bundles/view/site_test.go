package view_test

import (
	"encoding/binary"
	"net/http"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/view"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/testkit"
)

func encoded(order binary.ByteOrder, bits int, text string) string {
	var units any = []rune("\uFEFF" + text)
	if bits == 16 {
		units = utf16.Encode([]rune("\uFEFF" + text))
	}
	data, _ := binary.Append(nil, order, units)
	return string(data)
}

func TestByteOrderMarksAreFollowed(t *testing.T) {
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		for _, bits := range []int{16, 32} {
			wantPage(t, serve(t, files{
				"templates/page.html":  encoded(order, bits, `{{t "hi"}} 😀`),
				"translations/en.toml": encoded(order, bits, `hi = "Grüße"`),
			}), "/page", "Grüße 😀")
		}
	}
}

func TestOtherEncodingsAreRefused(t *testing.T) {
	wantText(t, bootError(t, site(""), view.Files(files{
		"templates/legacy.html":   "a\nGr\xfc\xdfe",
		"templates/unmarked.html": "a\x00b\x00",
		"templates/cut.html":      encoded(binary.LittleEndian, 16, "\n\n😀")[:8],
		"translations/en.toml":    "\nhi = 'Gr\xfc\xdfe'",
	}.fs())), "legacy.html:2: the text is not UTF-8", "unmarked.html:1: the text is not", "cut.html:3: the text is not", "en.toml:2: the text is not")
}

func TestAssetsOnTheirOwnHost(t *testing.T) {
	client := testkit.App(t, autowire.Use(view.Bundle()), autowire.Value(&pages{}, autowire.Name("pages")),
		kernel.Config(files{"routes.toml": "[page]\npath = '/'\ncontroller = 'pages:Show'\n[view]\nresource = '@view/routes.toml'\nhost = 'cdn.localhost'"}.fs()),
		view.Files(files{"templates/page.html": `{{asset "a.css"}}`, "public/a.css": "body{}"}.fs()))
	address := client.Get("/").Body
	wantText(t, address, "https://cdn.localhost/assets/a.css?v=")
	wantPage(t, client, address, "body{}")
}

type errorPages struct{}

func (errorPages) RenderError(w http.ResponseWriter, r *http.Request, p *resolver.Problem) {
	view.Render("error.html", p).ServeHTTP(w, r)
}

func TestErrorPageAfterAPanicInMiddleware(t *testing.T) {
	jam := func(http.Handler) http.Handler {
		return http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic("jammed") })
	}
	client := serve(t, files{"templates/error.html": "Oops {{.Status}}"}, autowire.Value(errorPages{}),
		autowire.Value(jam, autowire.Tag("kernel.middleware", map[string]string{"priority": "5000"})))
	wantText(t, client.Get("/page").Expect(http.StatusInternalServerError).Body, "Oops 500")
}

func TestTranslationsMayHaveAnyLineEnds(t *testing.T) {
	for _, end := range []string{"\r", "\r\n", "\r\r\n"} {
		text := strings.ReplaceAll("# note\na = \"one\"\nb = \"\"\"\ntwo\nthree\"\"\"\n", "\n", end)
		for _, saved := range []string{text, "\uFEFF\uFEFF" + text, encoded(binary.LittleEndian, 16, text)} {
			client := serve(t, files{"templates/page.html": "{{t `a`}}\r\n{{t `b`}}", "translations/en.toml": saved})
			wantPage(t, client, "/page", "one\r\ntwo\nthree")
		}
		for _, mistake := range []string{"c = ", "c = '\xe9'"} {
			wantText(t, bootError(t, site(""), view.Files(files{"translations/en.toml": text + mistake}.fs())), "en.toml:6:")
		}
	}
}
