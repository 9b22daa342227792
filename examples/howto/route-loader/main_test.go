package main

import (
	"io/fs"
	"net/http"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/examples/howto/route-loader/internal/redirect"
	"github.com/wireloom/wireloom/testkit"
)

func TestRedirects(t *testing.T) {
	client := testkit.App(t, application())
	for old, want := range map[string]string{
		"/about.php":        "/about",
		"/shop/index.php":   "https://shop.example.com/",
		"/press%20kit.html": "/files/press%20kit%202026.pdf",
	} {
		if got := client.Get(old).Expect(http.StatusMovedPermanently).Header.Get("Location"); got != want {
			t.Errorf("%s leads to %q", old, got)
		}
	}
	client.Send("POST", "/about.php", nil).Expect(http.StatusMethodNotAllowed) // the import's methods apply
}

func TestLintFindsAWrongRow(t *testing.T) {
	for rows, want := range map[string]string{
		"/a,/b\n/a,/c":       "redirects.csv:2",
		"/a,/b\n/{open,/c":   "redirects.csv:2",
		"/{any},/b\n/a,/c":   "hidden-route",
		"/a,/b\n/c%20d,/e":   "path-syntax",
		"/a,/b\n/c,":         "line 2 needs",
		"/a,/b\n/c,/d,/more": "line 2",
	} {
		var files fs.FS = fstest.MapFS{"redirects.csv": {Data: []byte(rows)}}
		var out strings.Builder
		code := kernel.Run(t.Context(), []string{"lint", "--strict"}, &out, &out, application(), testkit.Mock(redirect.NewLoader(files)), autowire.Environment("test"))
		if code != 1 || !strings.Contains(out.String(), want) {
			t.Errorf("%q: exit code %d:\n%s", rows, code, &out)
		}
	}
}
