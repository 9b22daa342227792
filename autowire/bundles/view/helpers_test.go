package view_test

import (
	"bytes"
	"log/slog"
	"net/http"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/view"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/testkit"
)

type files map[string]string

func (f files) fs() fstest.MapFS {
	fsys := fstest.MapFS{}
	for name, text := range f {
		fsys[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return fsys
}

const routes = `
[view]
resource = "@view/routes.toml"

[page]
path = "/page"
controller = "pages:Show"

[post]
path = "/posts/{id<\\d+>}"
controller = "pages:Show"

[local]
path = "/{_locale}/page"
controller = "pages:Show"

[german]
path = "/seite"
controller = "pages:Show"
defaults = { _locale = "de" }
`

type pages struct{}

// Show renders the template that the query names, page.html by default, with the query as its data.
func (*pages) Show(r *http.Request) http.Handler {
	data := map[string]string{"template": "page.html"}
	for name := range r.URL.Query() {
		data[name] = r.URL.Query().Get(name)
	}
	return view.Render(data["template"], data)
}

// site is an application without files for the view.
func site(services string) autowire.Option {
	return autowire.Options(
		autowire.Use(view.Bundle()),
		autowire.Value(&pages{}, autowire.Name("pages")),
		kernel.Config(files{"routes.toml": routes, "services.toml": services}.fs()),
	)
}

func serve(t *testing.T, f files, opts ...autowire.Option) *testkit.Client {
	t.Helper()
	return testkit.App(t, site(""), view.Files(f.fs()), autowire.Options(opts...))
}

func blog(f files) autowire.Option {
	return autowire.Use(autowire.Bundle{Name: "blog", Files: f.fs()})
}

func logTo(log *bytes.Buffer) autowire.Option {
	return autowire.Value(slog.New(slog.NewTextHandler(log, nil)))
}

func wantPage(t *testing.T, client *testkit.Client, target, want string) {
	t.Helper()
	if got := client.Get(target).Expect(http.StatusOK).Body; got != want {
		t.Errorf("%s\n got: %s\nwant: %s", target, got, want)
	}
}

func wantText(t *testing.T, got string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(got, want) {
			t.Errorf("%q is missing from:\n%s", want, got)
		}
	}
}

// bootError returns why the boot fails, for which lint must fail too.
func bootError(t *testing.T, opts ...autowire.Option) string {
	t.Helper()
	all := autowire.Options(autowire.Environment("prod"), autowire.Options(opts...))
	app, err := kernel.New(all)
	if err == nil {
		_ = app.Close(t.Context())
		t.Fatal("the application boots")
	}
	t.Log(err)
	if code, out := run(t, all, "lint"); code != 1 || !strings.Contains(out, err.Error()) {
		t.Errorf("lint exits with %d:\n%s", code, out)
	}
	return err.Error()
}

func run(t *testing.T, opt autowire.Option, args ...string) (code int, output string) {
	var out bytes.Buffer
	return kernel.Run(t.Context(), args, &out, &out, opt), out.String()
}
