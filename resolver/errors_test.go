package resolver_test

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/resolver"
)

type domainError int

func (domainError) Error() string           { return "out of stock" }
func (e domainError) HTTPStatus() int       { return int(e) }
func (domainError) HTTPHeader() http.Header { return http.Header{"Retry-After": {"5"}} }

func fails(t *testing.T, config resolver.Config, err error) *site {
	t.Helper()
	return setup{action: func() (int, error) { return 1, err }, config: config}.start(t)
}

func TestErrors(t *testing.T) {
	none := resolver.Config{}
	s := fails(t, none, fmt.Errorf("table stock_v2: %w", domainError(409)))
	s.get("/").is(409, `{"title":"Conflict","status":409,"detail":"out of stock"}`).with("Retry-After", "5")
	if s.log.String() != "" {
		t.Errorf("a client error was logged: %s", s.log)
	}
	fails(t, none, takenError{}).get("/").has(422, `"errors":[{"field":"name","message":"is reserved"}]`)
	fails(t, none, &http.MaxBytesError{Limit: 5}).get("/").has(413)
	fails(t, none, domainError(503)).get("/").is(503, `{"title":"Service Unavailable","status":503}`)
	for _, err := range []error{errors.New("secret"), domainError(0), domainError(200), domainError(1000), context.Canceled, (*os.PathError)(nil)} {
		s := fails(t, none, err)
		s.get("/").is(500, serverError)
		s.logged("request failed")
	}
	if err := resolver.Errorf(404, "gone: %w", io.EOF); !errors.Is(err, io.EOF) {
		t.Error("Errorf does not wrap")
	}
}

func TestErrorPages(t *testing.T) {
	s := fails(t, resolver.Config{}, resolver.FieldErrors{{Field: "<b>", Message: "<script>"}})
	s.get("/", "Accept", "text/html,application/xhtml+xml,*/*;q=0.8").has(422, "<h1>422 Unprocessable Entity</h1>", "<li>&lt;b&gt; &lt;script&gt;</li>").
		with("Content-Type", "text/html; charset=utf-8").with("Vary", "Accept")
	for _, accept := range []string{"*/*", "application/json, text/html", "text/html;q=0.5, application/problem+json", "text/html;q=0"} {
		s.get("/", "Accept", accept).with("Content-Type", "application/problem+json")
	}
}

func TestDebugAndMask(t *testing.T) {
	config := resolver.Config{Debug: true, Mask: func(text string) string { return strings.ReplaceAll(text, "hunter2", "***") }}
	for _, s := range []*site{
		fails(t, config, errors.New("password hunter2")),
		setup{action: func() { panic("password hunter2") }, config: config}.start(t),
	} {
		if got := s.get("/"); !strings.Contains(got.body, "password ***") || strings.Contains(got.body+s.log.String(), "hunter2") {
			t.Errorf("got %s\nand logged %s", got.body, s.log)
		}
	}
	fails(t, config, resolver.Errorf(404, "no user hunter2")).get("/").has(404, "no user hunter2")
	setup{action: func() { panic(1) }, config: config}.start(t).get("/").has(500, `"stack"`, "errors_test.go")
}

func TestPanics(t *testing.T) {
	panics := func(*http.Request) (any, error) { panic("oops") }
	for _, c := range []setup{
		{action: func() { panic("oops") }},
		{action: func() { panic(resolver.Errorf(404, "oops")) }},
		{action: func(w http.ResponseWriter) { w.Header().Set("Content-Length", "1"); w.WriteHeader(103); panic("oops") }},
		{action: http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic("oops") })},
		{action: echo[*user], config: resolvers(resolver.Registration{Resolver: byType[*user](panics)})},
		{action: func() error { return io.EOF }, config: resolver.Config{OnError: func(*http.Request, error) error { panic("oops") }}},
		{action: func() error { return io.EOF }, config: resolver.Config{
			ErrorRenderer: renderer(func(http.ResponseWriter, *http.Request, *resolver.Problem) { panic("oops") }),
		}},
	} {
		s := c.start(t)
		s.get("/").is(500, serverError)
		s.get("/").is(500, serverError)
		s.logged("panic: oops", "errors_test.go")
	}

	s := serve(t, func() { panic(http.ErrAbortHandler) })
	if got := s.get("/"); got.err == nil || s.log.String() != "" {
		t.Errorf("ErrAbortHandler: got status %d and the log %q, want a broken connection alone", got.status, s.log)
	}
}

func TestFailureAfterTheResponseBegan(t *testing.T) {
	half := func(w http.ResponseWriter) {
		_, _ = io.Copy(w, io.LimitReader(strings.NewReader("half"), 4))
		w.(http.Flusher).Flush()
	}
	for _, action := range []any{
		func(w http.ResponseWriter) { half(w); panic("late") },
		func(w http.ResponseWriter) error { half(w); return errors.New("late") },
		func() http.HandlerFunc {
			return func(w http.ResponseWriter, _ *http.Request) { half(w); panic("late") }
		},
	} {
		s := serve(t, action)
		if got := s.get("/"); got.body != "half" || got.err == nil {
			t.Errorf("got %q and %v, want the first half and a broken connection", got.body, got.err)
		}
		s.logged("late")
	}
	serve(t, func(w http.ResponseWriter) error { http.Error(w, "mine", 400); return io.EOF }).get("/").is(400, "mine")
}

func TestClientThatLeftIsNoServerError(t *testing.T) {
	log := new(logBuffer)
	action, err := setup{action: context.Context.Err, config: resolver.Config{Logger: slog.New(slog.NewTextHandler(log, nil))}}.analyse()
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	w := httptest.NewRecorder()
	if action.ServeHTTP(w, httptest.NewRequestWithContext(ctx, "GET", "/", nil)); w.Code != 499 || log.String() != "" {
		t.Errorf("got %d and the log %q", w.Code, log)
	}
}

type renderer func(http.ResponseWriter, *http.Request, *resolver.Problem)

func (f renderer) RenderError(w http.ResponseWriter, r *http.Request, p *resolver.Problem) {
	f(w, r, p)
}

func TestErrorRenderer(t *testing.T) {
	config := resolver.Config{ErrorRenderer: renderer(func(w http.ResponseWriter, _ *http.Request, p *resolver.Problem) {
		fmt.Fprintf(w, "%q %d %t", p.Detail, len(p.Fields), errors.Is(p.Err, io.EOF)) // and no status
	})}
	fails(t, config, io.EOF).get("/").is(500, `"" 0 true`)
	setup{action: echo[user], config: config}.start(t).post("/", jsonType, `{"name":1}`).is(400, `"name must be a string" 1 false`)

	view := resolver.HandlerFunc(func(http.ResponseWriter, *http.Request) error { return domainError(409) })
	for _, action := range []any{view, func() any { return view }, func() any { return http.StripPrefix("", view) }, view.ServeHTTP} {
		setup{action: action, config: config}.start(t).get("/").is(409, `"out of stock" 0 false`)
	}

	config.ErrorRenderer = renderer(func(w http.ResponseWriter, _ *http.Request, _ *resolver.Problem) { w.WriteHeader(200) })
	fails(t, config, io.EOF).get("/").is(200, "")
	config.ErrorRenderer = renderer(func(http.ResponseWriter, *http.Request, *resolver.Problem) {})
	fails(t, config, domainError(409)).get("/").has(409, "Conflict")
	config.ErrorRenderer = renderer(func(w http.ResponseWriter, r *http.Request, _ *resolver.Problem) { view.ServeHTTP(w, r) })
	fails(t, config, io.EOF).get("/").is(500, serverError)
}

type toLogin struct {
	error
	http.Handler
}

func TestHooks(t *testing.T) {
	config := resolver.Config{
		URLs: paths{},
		OnAction: func(_ *http.Request, action *resolver.Action, arguments []any) error {
			return map[any]error{1: resolver.Errorf(403, "not %s", action), 2: os.ErrNotExist, 3: os.ErrPermission}[arguments[0]]
		},
		OnError: func(_ *http.Request, err error) error {
			return map[error]error{
				os.ErrNotExist:   resolver.Errorf(404, "mapped"),
				os.ErrPermission: toLogin{err, resolver.RedirectToRoute("post", map[string]any{"id": 1})},
			}[err]
		},
	}
	s := setup{pattern: "/{id}", action: echo[int], config: config}.start(t)
	s.get("/0").is(200, "0")
	s.get("/1").has(403, "not action")
	s.get("/2").has(404, "mapped")
	s.get("/3").has(302).with("Location", "/posts/1")
}

func TestEventsAreFlushed(t *testing.T) {
	stream := func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprint(w, "data: first\n\n")
		if err := http.NewResponseController(w).Flush(); err != nil {
			t.Error(err)
		}
		<-r.Context().Done()
	}
	for _, action := range []any{
		stream,
		func() any { return resolver.Response[any]{Status: 200, Body: stream} },
		func() any { return resolver.Forward("stream", nil) },
	} {
		s := setup{action: action, services: map[string]any{"stream": stream}}.start(t)
		response, err := s.Client().Get(s.URL)
		if err != nil {
			t.Fatal(err)
		}
		if line, err := bufio.NewReader(response.Body).ReadString('\n'); line != "data: first\n" {
			t.Errorf("got %q, %v", line, err)
		}
		response.Body.Close()
	}
}
