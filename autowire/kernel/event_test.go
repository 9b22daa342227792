package kernel_test

import (
	"bufio"
	"context"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
	"github.com/wireloom/wireloom/testkit"
)

// listener is a service that listens to E.
type listener[E any] func(context.Context, E) error

func (l listener[E]) OnEvent(ctx context.Context, event E) error { return l(ctx, event) }

func on[E any](priority int, listen func(E) error) autowire.Option {
	return autowire.Value(listener[E](func(_ context.Context, event E) error { return listen(event) }), autowire.Priority(priority))
}

type published struct{ title string }

func TestDispatcher(t *testing.T) {
	log, boom := new(journal), errors.New("boom")
	hear := func(name string) func(published) error {
		return func(e published) error {
			log.add(name, e.title)
			return map[string]error{name + " stops": kernel.ErrStopPropagation, name + " fails": boom}[e.title]
		}
	}
	c := testkit.App(t, on(-1, hear("low")), on(1, hear("high"))).Container()
	dispatch := testkit.Get[kernel.Dispatcher[published]](t, c)
	equal(t, dispatch(t.Context(), published{"a"}), nil)
	equal(t, dispatch(t.Context(), published{"high stops"}), nil)
	equal(t, dispatch(t.Context(), published{"high fails"}), boom)
	equal(t, log.String(), "high a, low a, high high stops, high high fails")
	equal(t, testkit.Get[kernel.Dispatcher[int]](t, c)(t.Context(), 1), nil)
}

type publisher struct{ dispatch kernel.Dispatcher[published] }

type indexer struct{ path string }

func (i *indexer) OnPublished(_ context.Context, e published) error {
	return resolver.Errorf(http.StatusConflict, "%s at %s", e.title, i.path)
}

type careless struct{}

func (careless) OnPublished(context.Context, *published) error { return nil }
func (careless) OnRequest(*kernel.RequestEvent)                {}

func TestListenersAreRootsOfTheirDispatcher(t *testing.T) {
	app := autowire.Options(
		discovered(func(d kernel.Dispatcher[published]) *publisher { return &publisher{d} }),
		at("/a", func(ctx context.Context, p *publisher) error { return p.dispatch(ctx, published{"news"}) }),
	)
	// The listener belongs to the request, and needs the service that dispatches.
	client := testkit.App(t, app, discovered(func(r *http.Request, _ *publisher) *indexer { return &indexer{r.URL.Path} }))
	mentions(t, client.Get("/a").Expect(http.StatusConflict).Body, "news at /a")

	broken := discovered(func(*Postgres) *indexer { return nil })
	testkit.App(t, broken)
	mentions(t, bootError(app, broken), "Postgres", "needed by the listeners of kernel_test.published")
	mentions(t, bootError(app, autowire.Value(careless{})), "2 problems", "OnPublished would never be called", "OnRequest would never be called")
}

func TestTheKernelsEvents(t *testing.T) {
	log := new(journal)
	route := func(r *http.Request) string {
		if m := routeloader.Matched(r); m.Route != nil {
			return m.Route.Name
		}
		return "none"
	}
	client := testkit.App(t, blog("", ""),
		on(0, func(e *kernel.RequestEvent) error { log.add("request", route(e.Request)); return nil }),
		on(0, func(e *kernel.ActionEvent) error { log.add("action", e.Action.Method, e.Arguments[1]); return nil }),
		on(0, func(e *kernel.ErrorEvent) error { log.add("error", route(e.Request)); return nil }),
		on(0, func(e *kernel.ResponseEvent) error { log.add("response", e.Status); return nil }),
		on(0, func(e *kernel.TerminateEvent) error {
			log.add("terminate", route(e.Request), e.Status, e.Err != nil)
			return nil
		}),
	)
	client.Get("/posts/7")
	client.Get("/none")
	equal(t, log.String(), "request show, action Show 7, response 200, terminate show 200 false, "+
		"request none, error none, response 404, terminate none 404 true")
}

func TestListenersChangeTheAnswer(t *testing.T) {
	teapot := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusTeapot) })
	refusal := resolver.Errorf(http.StatusTeapot, "no")
	for name, test := range map[string]struct {
		path string
		opt  autowire.Option
	}{
		"a response before the route": {"/posts/1", autowire.Options(
			on(1, func(e *kernel.RequestEvent) error { e.Response = teapot; return nil }),
			on(0, func(*kernel.RequestEvent) error { return errors.New("too late") }))},
		"another request":            {"/posts/1", on(0, func(e *kernel.RequestEvent) error { e.Request.URL.Path = "/teapot"; return nil })},
		"an error before the route":  {"/posts/1", on(0, func(*kernel.RequestEvent) error { return refusal })},
		"an error before the action": {"/posts/1", on(0, func(*kernel.ActionEvent) error { return refusal })},
		"another status":             {"/posts/1", on(0, func(e *kernel.ResponseEvent) error { e.Status = http.StatusTeapot; return nil })},
		"another error":              {"/none", on(0, func(e *kernel.ErrorEvent) error { e.Err = refusal; return nil })},
		"a response to an error":     {"/none", on(0, func(e *kernel.ErrorEvent) error { e.Response = teapot; return nil })},
	} {
		t.Run(name, func(t *testing.T) {
			testkit.App(t, blog("", ""), at("/teapot", teapot), test.opt).Get(test.path).Expect(http.StatusTeapot)
		})
	}
}

func TestLateListenersCannotFailARequest(t *testing.T) {
	log := new(journal)
	client := testkit.App(t, blog("", ""), log.logger(),
		on(0, func(*kernel.ResponseEvent) error { return errors.New("boom") }), on(0, func(*kernel.TerminateEvent) error { panic("bang") }))
	equal(t, client.Get("/posts/1").Body, "post 1")
	mentions(t, log, "response event failed", "boom", "terminate event panicked", "bang")
}

func TestTerminateDoesNotHoldUpTheResponse(t *testing.T) {
	log, received := new(journal), make(chan bool)
	app, err := kernel.New(at("/a", func(g *greeter) string { return g.path }),
		discovered(func(r *http.Request) (*greeter, func()) { return &greeter{r.URL.Path}, func() { log.add("cleanup") } }),
		on(0, func(e *kernel.TerminateEvent) error {
			<-received
			log.add("terminate", e.Request.Context().Err())
			return nil
		}))
	equal(t, err, nil)
	server := httptest.NewServer(app)
	equal(t, fetch(t, server.URL+"/a"), "/a")
	server.Close()
	close(received)
	equal(t, app.Close(t.Context()), nil)
	equal(t, log.String(), "terminate <nil>, cleanup")
}

func TestStreamsAndUpgradesPassThroughTheKernel(t *testing.T) {
	read := make(chan bool)
	server := httptest.NewServer(testkit.App(t,
		on(0, func(e *kernel.ResponseEvent) error { e.Header.Set("Seen", "yes"); return nil }),
		at("/stream", func(w http.ResponseWriter, _ *http.Request) {
			_, _ = io.WriteString(w, "data: 1\n")
			w.(http.Flusher).Flush()
			<-read
		}),
		at("/upgrade", func(w http.ResponseWriter) error {
			conn, _, err := w.(http.Hijacker).Hijack()
			if err != nil {
				return err
			}
			_, err = io.WriteString(conn, "HTTP/1.1 200 OK\r\nConnection: close\r\n\r\nraw")
			return errors.Join(err, conn.Close())
		})))
	defer server.Close()
	response, err := server.Client().Get(server.URL + "/stream")
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	line, _ := bufio.NewReader(response.Body).ReadString('\n')
	close(read)
	equal(t, line+response.Header.Get("Seen"), "data: 1\nyes")
	equal(t, fetch(t, server.URL+"/upgrade"), "raw")
}

type lastWords chan *kernel.TerminateEvent

func (heard lastWords) OnTerminate(_ context.Context, event *kernel.TerminateEvent) error {
	heard <- event
	return nil
}

// The race detector is what fails this test.
func TestAnActionMayFailAfterItsTimeout(t *testing.T) {
	heard, failed := make(lastWords, 1), make(chan bool)
	timeout := func(next http.Handler) http.Handler {
		return http.TimeoutHandler(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			defer close(failed)
			next.ServeHTTP(w, r)
		}), time.Millisecond, "too late")
	}
	client := testkit.App(t, autowire.Value(heard), autowire.Value(timeout, autowire.Tag("kernel.middleware", nil)),
		at("/slow", func(ctx context.Context) error {
			<-ctx.Done()
			time.Sleep(20 * time.Millisecond)
			return errors.New("late")
		}))
	client.Get("/slow").Expect(http.StatusServiceUnavailable)
	<-failed
	equal(t, (<-heard).Status, http.StatusServiceUnavailable)
}
