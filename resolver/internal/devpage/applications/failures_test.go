package applications_test

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"reflect"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/profiler"
	"github.com/wireloom/wireloom/autowire/bundles/view"
	"github.com/wireloom/wireloom/resolver"
)

type (
	user     struct{ Name string }
	cart     struct{}
	users    struct{ panics bool }
	base     struct{}
	embedder struct{ base }
	lister   interface{ List() error }
)

func panics(id int) string {
	panic(fmt.Sprint("no post ", id)) // in the action
}

func dereferences() string {
	var u *user
	return u.Name // through nil
}

func panicsInALibrary() string {
	return strings.Repeat("x", -len(errFull.Error())) // into the library
}

func plain(http.ResponseWriter, *http.Request) {
	panic("plain") // in the handler
}

var errFull = errors.New("the disk is full")

func returns(id int) error { return errFull }

func wraps() error {
	return fmt.Errorf("saving: %w", errors.Join(&fs.PathError{Op: "open", Path: "a.txt", Err: errFull}, io.EOF))
}

func (*base) List() error { return errFull }

func jams(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/_profiler" {
			panic("jammed") // in the middleware
		}
		next.ServeHTTP(w, r)
	})
}

func refuses(res *resolver.Resolver) func(http.Handler) http.Handler {
	return func(http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			res.Error(w, r, errFull) // from the middleware
		})
	}
}

func (users) Supports(arg resolver.Argument) bool { return arg.Type == reflect.TypeFor[*user]() }

func (u users) Resolve(*http.Request, resolver.Argument) (any, error) {
	if u.panics {
		panic("no users") // in the value resolver
	}
	return nil, errFull
}

func takesUser(*user) string { return "" }

func newPanickingCart() *cart {
	if errFull != nil {
		panic("no carts") // in the constructor
	}
	return &cart{}
}

func newFailingCart() (*cart, error) { return nil, errFull }

func takesCart(*cart) string { return "" }

func renders() http.Handler { return view.Render("it.html", map[string]*user{"User": nil}) }

func templates(files fstest.MapFS) []autowire.Option {
	return []autowire.Option{autowire.Use(view.Bundle()), view.Files(files)}
}

func with(opts ...autowire.Option) []autowire.Option { return opts }

func TestKindsOfFailure(t *testing.T) {
	global := autowire.Tag("kernel.middleware", nil)
	ok := func() string { return "" }
	const here = "resolver/internal/devpage/applications/failures_test.go"
	for name, c := range map[string]struct {
		site
		detail, marked string
		shows          string // anywhere on the page
		file           string // if not this one
	}{
		"a panic in an action": {site: site{action: panics}, detail: "panic: no post 7", marked: "// in the action", shows: "Action act Arguments id 7"},
		"a nil dereference":    {site: site{action: dereferences}, detail: "nil pointer dereference", marked: "// through nil"},
		"a panic in a library": {site: site{action: panicsInALibrary}, detail: "negative", marked: "// into the library", shows: "1 more frame in strings"},
		"a panic in a handler": {site: site{action: plain}, detail: "panic: plain", marked: "// in the handler"},
		"a returned error":     {site: site{action: returns}, detail: "the disk is full", marked: "func returns(", shows: "Arguments id 7"},
		"wrapped and joined errors": {
			site: site{action: wraps}, detail: "saving: open a.txt: the disk is full\nEOF", marked: "func wraps(",
			shows: "saving *fmt.wrapError 2 errors *errors.joinError open a.txt *fs.PathError the disk is full *errors.errorString EOF",
		},
		"an embedded method": {site: site{action: &embedder{}, controller: "act:List"}, detail: "full", marked: "func (*base) List("},
		"a controller behind an interface": {
			site:   site{action: 0.5, controller: "lister:List", options: with(autowire.Service(func() lister { return &base{} }, autowire.Name("lister")))},
			detail: "full", marked: "func (*base) List(",
		},
		"a forward": {
			site:   site{action: func() http.Handler { return resolver.Forward("target", nil) }, options: with(autowire.Value(returns, autowire.Name("target")))},
			detail: "full", marked: "func returns(", shows: "Action target Arguments id 7",
		},
		"a panic in global middleware": {site: site{action: ok, options: with(autowire.Value(jams, global))}, detail: "panic: jammed", marked: "// in the middleware"},
		"a panic in a route's middleware": {
			site:   site{action: ok, route: "middleware = ['jam']", options: with(autowire.Value(jams, autowire.Name("jam")))},
			detail: "panic: jammed", marked: "// in the middleware",
		},
		"an error from middleware": {site: site{action: ok, options: with(autowire.Service(refuses, global))}, detail: "full", marked: "// from the middleware"},
		"a panic in a value resolver": {
			site:   site{action: takesUser, options: with(autowire.Value(users{panics: true}))},
			detail: "panic: no users", marked: "// in the value resolver", shows: "act was not called",
		},
		"an error from a value resolver": {
			site: site{action: takesUser, options: with(autowire.Value(users{}))}, detail: "full", marked: "func takesUser(", shows: "act was not called",
		},
		"a panic in a per-request constructor": {
			site:   site{action: takesCart, options: with(autowire.Service(newPanickingCart, autowire.PerRequest()))},
			detail: "no carts", marked: "// in the constructor", shows: "act was not called",
		},
		"an error from a per-request constructor": {
			site: site{action: takesCart, options: with(autowire.Service(newFailingCart, autowire.PerRequest()))}, detail: "full", marked: "func newFailingCart(",
		},
		"a template": {
			site:   site{action: renders, options: templates(fstest.MapFS{"templates/it.html": {Data: []byte("<h1>It</h1>\n<p>{{.User.Name}}</p>\n")}})},
			detail: "nil pointer", marked: "<p>{{.User.Name}}</p>", shows: "func renders(", file: "templates/it.html",
		},
	} {
		t.Run(name, func(t *testing.T) {
			app := c.boot(t, "dev")
			source := page(app, "/it/7")
			wantAll(t, words(markedLine.FindString(source)), c.marked)
			wantAll(t, words(source), "500 Internal Server Error GET /it/7", "Route it routes.toml:5", c.shows)
			wantNone(t, source, "<a ") // there is no profiler to link to

			got := problem(t, app, "/it/7")
			wantAll(t, got.Detail, c.detail)
			if c.file == "" {
				c.file = here
			}
			if got.Route != "it" || got.Action == "" || len(got.Source) == 0 || got.Source[0].File != c.file {
				t.Errorf("route %q, action %q and source %v, want the source in %s", got.Route, got.Action, got.Source, c.file)
			}
			if panicked := strings.HasPrefix(got.Detail, "panic"); panicked != strings.Contains(got.Stack, "failures_test.go") {
				t.Errorf("the detail %q has the stack %q", got.Detail, got.Stack)
			}

			c.options = append(c.options, autowire.Use(profiler.Bundle()))
			for _, environment := range []string{"prod", "test"} {
				app := c.boot(t, environment)
				if got := get(app, "/it/7").Body.String(); got != `{"title":"Internal Server Error","status":500}`+"\n" {
					t.Errorf("%s: %s", environment, got)
				}
				if got := words(page(app, "/it/7")); got != "500 Internal Server Error 500 Internal Server Error" {
					t.Errorf("%s: %s", environment, got)
				}
			}
		})
	}
}

func TestAFailureAfterTheResponseBeganAddsNothingToIt(t *testing.T) {
	for name, action := range map[string]any{
		"a panic":  func(w http.ResponseWriter) { _, _ = io.WriteString(w, "half"); panic("late") },
		"an error": func(w http.ResponseWriter) error { _, _ = io.WriteString(w, "half"); return errors.New("late") },
	} {
		app := site{action: action, options: with(autowire.Use(profiler.Bundle()))}.boot(t, "dev")
		if got := page(app, "/it/7"); got != "half" {
			t.Errorf("%s: the body is %q", name, got)
		}
		wantAll(t, words(profilerPage(app)), "request failed", "late")
	}
}

func TestATemplateThatIsEditedIntoAMistake(t *testing.T) {
	files := fstest.MapFS{"templates/it.html": {Data: []byte("fine")}}
	app := site{action: renders, options: templates(files)}.boot(t, "dev")
	files["templates/it.html"].Data = []byte("one\n{{if}} two\nthree")
	wantAll(t, words(markedLine.FindString(page(app, "/it/7"))), "{{if}} two")
}
