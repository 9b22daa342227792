package resolver_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"mime"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/wireloom/wireloom/resolver"
)

func returns[T any](t *testing.T, result T) *site {
	t.Helper()
	return serve(t, func() (T, error) { return result, nil })
}

type created struct{ ID int }

func (created) HTTPStatus() int { return http.StatusCreated }

func TestResults(t *testing.T) {
	serve(t, func() {}).get("/").is(204, "")
	serve(t, func() error { return nil }).get("/").is(204, "")
	serve(t, func() *os.PathError { return nil }).get("/").is(204, "")
	serve(t, func() resolver.FieldErrors { return resolver.FieldErrors{} }).get("/").is(204, "")
	serve(t, func(http.ResponseWriter, *http.Request) {}).get("/").is(200, "")
	serve(t, func(w http.ResponseWriter) error { w.Header().Set("X-A", "b"); return nil }).get("/").is(204, "").with("X-A", "b")
	serve(t, func(w http.ResponseWriter) *user { w.WriteHeader(202); return nil }).get("/").is(202, "")
	returns(t, &user{"Reader"}).get("/").is(200, `{"name":"Reader"}`).with("Content-Type", jsonType)
	returns(t, 0).get("/").is(200, "0")
	returns(t, []user(nil)).get("/").is(200, "[]")
	returns(t, map[string]int(nil)).get("/").is(200, "{}")
	returns(t, json.RawMessage(`{"a":1}`)).get("/").is(200, `{"a":1}`).with("Content-Type", jsonType)
	returns(t, created{1}).get("/").is(201, `{"ID":1}`)
	returns(t, []byte("<html>")).get("/").is(200, "<html>").with("Content-Type", "application/octet-stream")
	returns(t, "<html>").get("/").is(200, "<html>").with("Content-Type", "text/plain; charset=utf-8").with("X-Content-Type-Options", "nosniff")
	returns[any](t, "text").get("/").is(200, "text")
	returns(t, func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(418) }).get("/").is(418, "")
}

func TestNilResultsAreNotFound(t *testing.T) {
	returns(t, (*user)(nil)).get("/").has(404)
	returns[any](t, nil).get("/").has(404)
	returns[any](t, (*user)(nil)).get("/").has(404)
	returns[http.Handler](t, nil).get("/").has(404)
	returns(t, (*resolver.Response[int])(nil)).get("/").has(404)
	returns(t, resolver.Response[*user]{Status: 201}).get("/").has(404)
}

type panicking struct{}

func (panicking) MarshalJSON() ([]byte, error) { panic("in MarshalJSON") }

func TestBadResultsAreCleanServerErrors(t *testing.T) {
	header := http.Header{"Set-Cookie": {"a=b"}, "Cache-Control": {"max-age=99"}, "Content-Type": {"text/csv"}}
	failing := resolver.HandlerFunc(func(http.ResponseWriter, *http.Request) error { return errors.New("no template") })
	for _, body := range []any{
		[]any{strings.Repeat("x", 10000), math.NaN()}, map[string]any{"c": make(chan int)}, panicking{}, failing,
		iotest.ErrReader(errors.New("no data")), errors.New("a value"), resolver.Response[int]{Body: 1, Status: 42},
	} {
		for _, result := range []any{body, resolver.Response[any]{Header: header, Body: body}} {
			s := returns(t, result)
			s.get("/").is(500, serverError).with("Set-Cookie", "").with("Cache-Control", "").with("Content-Type", "application/problem+json")
			s.logged("request failed")
		}
	}
}

func TestResponse(t *testing.T) {
	header := http.Header{"location": {"/users/1"}, "Content-Type": {"application/hal+json"}}
	returns(t, resolver.Response[user]{Status: 201, Header: header, Body: user{"Reader"}}).get("/").
		is(201, `{"name":"Reader"}`).with("Location", "/users/1").with("Content-Type", "application/hal+json")
	returns(t, resolver.Response[created]{Status: 200}).get("/").is(200, `{"ID":0}`)
	returns(t, resolver.Response[struct{}]{Status: 202}).get("/").is(202, "")
	returns(t, resolver.Response[any]{}).get("/").is(204, "")
	returns(t, resolver.Response[user]{Status: 304}).get("/").is(304, "")
	page := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "page") })
	returns(t, resolver.Response[http.Handler]{Status: 422, Body: page}).get("/").is(422, "page")
	returns(t, resolver.Response[http.Handler]{Status: 201, Body: http.NotFoundHandler()}).get("/").has(404)
	serve(t, func(w http.ResponseWriter) resolver.Response[string] {
		http.SetCookie(w, &http.Cookie{Name: "a", Value: "1"})
		return resolver.Response[string]{Header: http.Header{"Set-Cookie": {"b=2"}}}
	}).get("/").with("Set-Cookie", "a=1 | b=2")
	serve(t, resolver.Response[string]{Status: 503, Body: "closed"}).get("/").is(503, "closed")
}

type paths struct{}

func (paths) Path(name string, values map[string]any) (string, error) {
	if name != "post" {
		return "", errors.New("no such route")
	}
	return fmt.Sprint("/posts/", values["id"]), nil
}

func TestRedirects(t *testing.T) {
	s := returns(t, resolver.Redirect("/next?a=b"))
	s.get("/").has(302).with("Location", "/next?a=b")
	s.post("/", formType, "").has(303)
	returns(t, resolver.Response[http.Handler]{Status: 308, Body: resolver.Redirect("/new")}).get("/").has(308).with("Location", "/new")
	returns(t, resolver.Redirect("/a\r\nSet-Cookie: b=c")).get("/").has(302).with("Set-Cookie", "")

	toPost, config := resolver.RedirectToRoute("post", map[string]any{"id": 7}), resolver.Config{URLs: paths{}}
	for _, action := range []any{
		func() http.Handler { return toPost },
		func(w http.ResponseWriter, r *http.Request) { toPost.ServeHTTP(w, r) },
		func() http.HandlerFunc { // behind a wrapper that hides ours
			return func(w http.ResponseWriter, r *http.Request) { toPost.ServeHTTP(struct{ http.ResponseWriter }{w}, r) }
		},
	} {
		setup{action: action, config: config}.start(t).get("/").has(302).with("Location", "/posts/7")
	}
	s = setup{action: func() http.Handler { return resolver.RedirectToRoute("pots", nil) }, config: config}.start(t)
	s.get("/").is(500, serverError)
	s.logged("pots", "no such route")
	s = returns(t, toPost)
	s.get("/").is(500, serverError)
	s.logged("Config.URLs")
}

func TestARedirectKeepsItsURL(t *testing.T) {
	s := serve(t, func(r *http.Request) http.Handler { return resolver.Redirect(r.FormValue("to")) })
	check := func(to, want string) {
		t.Helper()
		s.get("/posts/7?to="+url.QueryEscape(to)).has(302).with("Location", want)
	}
	for _, to := range []string{
		"?page=2", "#top", "edit", "../a/", ".", "/a//b/../c", "/out/https://a.test/", "/a#b/../c", "/a%2Fb?c=%20#d?e", "//a.test", "myapp:done",
	} {
		check(to, to)
	}
	for to, want := range map[string]string{
		"/é f?é#é": "/%C3%A9%20f?%C3%A9#%C3%A9", "/a\n": "/a", "": "./",
		// net/url finds no host in these, and a browser must not either.
		"///a.test": "/a.test", `\\a.test`: "%5C%5Ca.test", `/\a.test`: "/%5Ca.test", " //a.test": "%20//a.test", "/\t/a.test": "/%09/a.test",
	} {
		check(to, want)
	}
}

type pages struct{}

func (pages) Old(id int) http.Handler {
	return resolver.Forward("pages:middle", map[string]any{"id": id + 1, "author": &user{"Reader"}})
}
func (pages) Middle() http.Handler { return resolver.Forward("pages:New", nil) }
func (pages) New(r *http.Request, id int64, lang string, author *user, body user) string {
	return fmt.Sprintln(id, r.PathValue("id"), lang, author.Name, body.Name)
}
func (pages) Ping() http.Handler { return resolver.Forward("pages:Pong", nil) }
func (pages) Pong(w http.ResponseWriter, r *http.Request) {
	resolver.Forward("pages::ping", nil).ServeHTTP(w, r)
}
func (pages) Lost() http.Handler { return resolver.Forward("pages:Nwe", nil) }

func TestForward(t *testing.T) {
	start := func(method string) *site {
		services := &catalog{
			Services: resolver.Instances(map[string]any{"pages": pages{}}),
			params:   map[string][]string{"Old": {"id"}, "New": {"r", "id", "lang", "author", "body"}},
		}
		return setup{pattern: "/{lang}/{id}", config: resolver.Config{Services: services}, route: resolver.Route{Controller: "pages:" + method}}.start(t)
	}
	s := start("Old")
	s.post("/en/1", jsonType, `{"name":"Editor"}`).is(200, "2 2 en Reader Editor")
	s.post("/fr/5", jsonType, `{"name":"Cy"}`).is(200, "6 6 fr Reader Cy")
	s.post("/fr/5", jsonType, `{`).has(400)

	s = start("Ping")
	s.get("/").is(500, serverError)
	s.logged("loop: pages:Ping -> pages:Pong -> pages:Ping")
	s = start("Lost")
	s.get("/").is(500, serverError)
	s.logged("has no method", "did you mean")

	setup{action: func() any { return resolver.Forward("show", map[string]any{"id": 3}) }, services: map[string]any{"show": echo[int]}}.
		start(t).get("/").is(200, "3")
}

func TestFile(t *testing.T) {
	dir := t.TempDir()
	public := filepath.Join(dir, "public")
	err := errors.Join(os.MkdirAll(filepath.Join(public, "sub"), 0o755),
		os.WriteFile(filepath.Join(public, "a.txt"), []byte("hello"), 0o644), os.WriteFile(filepath.Join(dir, "private"), []byte("x"), 0o644))
	if err != nil {
		t.Fatal(err)
	}
	s := setup{pattern: "/{name}", action: func(name string) http.Handler { return resolver.File(os.DirFS(public), name) }}.start(t)
	got := s.get("/a.txt").is(200, "hello").with("Content-Type", "text/plain; charset=utf-8")
	s.get("/a.txt", "Range", "bytes=1-2").is(206, "el")
	s.get("/a.txt", "If-Modified-Since", got.header.Get("Last-Modified")).is(304, "")
	for _, name := range []string{"missing", "sub", "..%2Fprivate", "a.txt%2Fx", "a%00", "", strings.Repeat("n", 300)} {
		s.get("/"+name).has(404, "no such file")
	}
	returns(t, resolver.Download("b.txt", resolver.File(os.DirFS(public), "gone"))).get("/").has(404).with("Content-Disposition", "")
}

func TestDownloadNames(t *testing.T) {
	for name, want := range map[string]string{
		"report 1.csv":         "report 1.csv",
		"données 100%.csv":     "données 100%.csv",
		`a"; filename="b.exe`:  `a"; filename="b.exe`,
		"a\r\nSet-Cookie: b=c": "a__Set-Cookie: b=c",
		`../dir\name`:          "_dir_name",
		"a\u202etxt.exe":       "a_txt.exe",
		"..":                   "download",
	} {
		header := returns(t, resolver.Download(name, "text")).get("/").is(200, "text").header.Get("Content-Disposition")
		kind, params, err := mime.ParseMediaType(header)
		if err != nil || kind != "attachment" || len(params) != 1 || params["filename"] != want || strings.ContainsFunc(header, func(r rune) bool { return r > 126 }) {
			t.Errorf("%q: the header %s gives %q (%v), want %q", name, header, params, err, want)
		}
	}
}

func rows(n int, err error, row ...string) http.Handler {
	return resolver.CSV("a.csv", func(yield func([]string, error) bool) {
		for range n {
			if !yield(row, nil) {
				return
			}
		}
		if err != nil {
			yield(nil, err)
		}
	})
}

func TestCSV(t *testing.T) {
	returns(t, rows(2, nil, "=1+1", "+a", "-2+3", "@x", "\tx", " =x", "\ufeff=x", "＝x", "-1.5", "-", "a=b", "é,\"")).get("/").
		is(200, strings.TrimSpace(strings.Repeat("'=1+1,'+a,'-2+3,'@x,'\tx,' =x,'\ufeff=x,'＝x,-1.5,'-,a=b,\"é,\"\"\"\n", 2))).
		with("Content-Type", "text/csv; charset=utf-8").with("Content-Disposition", `attachment; filename="a.csv"`)
	returns(t, rows(0, nil)).get("/").is(200, "")
	returns(t, rows(3, errors.New("early"), "a")).get("/").is(500, serverError).with("Content-Disposition", "")
	s := returns(t, rows(10000, errors.New("late"), "a"))
	if got := s.get("/"); got.status != 200 || !errors.Is(got.err, io.ErrUnexpectedEOF) {
		t.Errorf("got status %d and %v, want a 200 that is cut off", got.status, got.err)
	}
	s.logged("late")
}
