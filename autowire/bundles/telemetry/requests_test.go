package telemetry_test

import (
	"bufio"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"go.opentelemetry.io/otel/trace"
	tracepb "go.opentelemetry.io/proto/otlp/trace/v1"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/resolver"
)

const (
	traceID     = "0102030405060708090a0b0c0d0e0f10"
	parentID    = "1112131415161718"
	traceparent = "00-" + traceID + "-" + parentID + "-01"
	secret      = "hunter2-secret"
)

// withSecret makes the application read secret from the environment.
func withSecret(t *testing.T) autowire.Option {
	type vault struct{}
	t.Setenv("TOKEN", secret)
	return autowire.Service(func(string) *vault { return new(vault) }, autowire.Arg("0", "%env(TOKEN)%"), autowire.Start("always"))
}

func TestARequestIsNamedByItsRoute(t *testing.T) {
	for name, start := range map[string]func(*testing.T) *collector{"http": startCollector, "grpc": startGRPCCollector} {
		t.Run(name, func(t *testing.T) {
			c, app := start(t), boot(t, "", post(ok))
			app.send("GET", "/posts/7", "Traceparent", traceparent)
			app.close()

			span := c.onlySpan(t)
			if span.Name != "GET /posts/{id}" || span.Kind != tracepb.Span_SPAN_KIND_SERVER || span.Status.GetCode() != tracepb.Status_STATUS_CODE_UNSET {
				t.Errorf("got %v", span)
			}
			wantList(t, []string{hex.EncodeToString(span.TraceId), hex.EncodeToString(span.ParentSpanId)}, traceID, parentID)
			wantAttributes(t, attributes(span.Attributes), map[string]string{"http.route": "/posts/{id}", "url.path": "/posts/7", "http.response.status_code": "200"})
			wantList(t, c.series(), "GET /posts/{id} 200: 1")
		})
	}
}

func TestClientsCannotAddSeries(t *testing.T) {
	c, app := startCollector(t), boot(t, "", post(ok))
	for i := range 3 {
		app.send("GET", fmt.Sprintf("http://host%d.example:800%[1]d/posts/%[1]d", i))
		app.send("GET", fmt.Sprint("/nowhere/", i))
		app.send(fmt.Sprint("BREW", i), "/posts/1")
	}
	app.close()
	wantList(t, c.series(), "GET  404: 3", "GET /posts/{id} 200: 3", "_OTHER  405: 3")
	wantList(t, c.spanNames()[:3], "GET /posts/{id}", "GET", "HTTP")
}

func TestAPathThatIsNotUTF8SpoilsNoBatch(t *testing.T) {
	c, app := startCollector(t), boot(t, "", post(ok))
	app.send("GET", "/nowhere/%ff", "User-Agent", "\xff")
	app.send("GET", "/posts/1")
	app.close()
	wantList(t, c.spanNames(), "GET", "GET /posts/{id}")
}

func TestOtherMiddlewareRunsInsideTheSpan(t *testing.T) {
	var inSpan bool
	c, app := startCollector(t), boot(t, "", post(ok), globalMiddleware(func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
		inSpan = trace.SpanFromContext(r.Context()).IsRecording()
		w.WriteHeader(http.StatusUnauthorized)
	}))
	app.send("GET", "/posts/7")
	app.close()
	if !inSpan {
		t.Error("the middleware saw no span")
	}
	wantList(t, c.series(), "GET /posts/{id} 401: 1")
}

func TestASpanHasNoQuerySecretOrClaimedAddress(t *testing.T) {
	c, app := startCollector(t), boot(t, "", withSecret(t), post(func(_ http.ResponseWriter, r *http.Request) error {
		return resolver.Errorf(http.StatusBadRequest, "%q is no number", r.FormValue("page"))
	}))
	w := app.send("GET", "/posts/"+secret+"?page=private", "X-Forwarded-For", "203.0.113.9")
	app.close()
	wantText(t, w.Body.String(), "private") // the action still gets the query

	span := c.onlySpan(t)
	wantAttributes(t, attributes(span.Attributes), map[string]string{"url.path": "/posts/***", "client.address": "192.0.2.1", "http.response.status_code": "400"})
	if sent := c.String(); span.Status.GetCode() != tracepb.Status_STATUS_CODE_UNSET || strings.Contains(sent, "private") || strings.Contains(sent, secret) {
		t.Errorf("got %s", sent)
	}
}

func wantException(t *testing.T, c *collector, message string) {
	t.Helper()
	span := c.onlySpan(t)
	if span.Status.GetCode() != tracepb.Status_STATUS_CODE_ERROR || len(span.Events) != 1 || attributes(span.Attributes)["error.type"] == "" || strings.Contains(c.String(), secret) {
		t.Fatalf("got %v", span)
	}
	wantAttributes(t, attributes(span.Events[0].Attributes), map[string]string{"exception.message": message})
}

func panickingMiddleware(http.ResponseWriter, *http.Request, http.Handler) { panic("bad " + secret) }

func TestFailuresAreRecordedAndMasked(t *testing.T) {
	for name, test := range map[string]struct {
		fault           autowire.Option
		message, logged string
	}{
		"an action's error":    {post(func(http.ResponseWriter, *http.Request) error { return errors.New("bad " + secret) }), "bad ***", "bad ***"},
		"an action's panic":    {post(func(http.ResponseWriter, *http.Request) error { panic("bad " + secret) }), "panic: bad ***", "requests_test.go"},
		"a middleware's panic": {autowire.Options(post(ok), globalMiddleware(panickingMiddleware)), "panic: bad ***", "panickingMiddleware"},
	} {
		t.Run(name, func(t *testing.T) {
			c, app := startCollector(t), boot(t, "", withSecret(t), test.fault)
			w := app.send("GET", "/posts/7")
			app.close()
			wantText(t, w.Body.String(), `"status":500`)
			wantText(t, app.log.String(), test.logged)
			wantException(t, c, test.message)
			wantList(t, c.series(), "GET /posts/{id} 500: 1")
		})
	}
}

// answerer is a listener that answers every error itself, with its own value as the status.
type answerer int

func (a answerer) OnError(_ context.Context, event *kernel.ErrorEvent) error {
	event.Response = http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(int(a)) })
	return nil
}

func TestTheStatusDecidesWhatIsAFailure(t *testing.T) {
	for status, events := range map[answerer]int{http.StatusNotFound: 0, http.StatusBadGateway: 1} {
		c, app := startCollector(t), boot(t, "", autowire.Value(status), post(func(http.ResponseWriter, *http.Request) error { return io.EOF }))
		app.send("GET", "/posts/7")
		app.close()
		if span := c.onlySpan(t); len(span.Events) != events {
			t.Errorf("with %d, got %v", status, span)
		}
	}
}

// getFromServer requests a post over a real connection. finish waits for the
// handler, and closes the application.
func getFromServer(t *testing.T, app *application) (body io.ReadCloser, finish func()) {
	t.Helper()
	handled := make(chan struct{})
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		defer close(handled)
		app.ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	response, err := server.Client().Get(server.URL + "/posts/7") //nolint:bodyclose // finish does
	if err != nil {
		t.Fatal(err)
	}
	return response.Body, func() {
		response.Body.Close()
		<-handled
		app.close()
	}
}

func TestAStreamIsFlushedAndItsClientMayLeave(t *testing.T) {
	c, app := startCollector(t), boot(t, "", post(func(w http.ResponseWriter, r *http.Request) error {
		if err := http.NewResponseController(w).SetWriteDeadline(time.Time{}); err != nil {
			return err
		}
		fmt.Fprintln(w, "first")
		w.(http.Flusher).Flush()
		<-r.Context().Done()
		return r.Context().Err()
	}))
	body, finish := getFromServer(t, app)
	line, _ := bufio.NewReader(body).ReadString('\n')
	finish()
	wantText(t, line, "first")
	if span := c.onlySpan(t); span.Status.GetCode() != tracepb.Status_STATUS_CODE_UNSET || len(span.Events) > 0 {
		t.Errorf("got %v", span)
	}
	wantList(t, c.series(), "GET /posts/{id} 200: 1")
}

func TestAStreamThatFailsIsCutAndRecorded(t *testing.T) {
	c, app := startCollector(t), boot(t, "", post(func(w http.ResponseWriter, _ *http.Request) error {
		w.(http.Flusher).Flush()
		return errors.New("out of rows")
	}))
	body, finish := getFromServer(t, app)
	if _, err := io.ReadAll(body); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("the body ended with %v", err)
	}
	finish()
	wantException(t, c, "out of rows")
}

func TestAConnectionCanBeHijacked(t *testing.T) {
	c, app := startCollector(t), boot(t, "", post(func(w http.ResponseWriter, _ *http.Request) error {
		conn, _, err := w.(http.Hijacker).Hijack()
		if err != nil {
			return err
		}
		defer conn.Close()
		_, err = io.WriteString(conn, "HTTP/1.0 200 OK\r\n\r\nby hand")
		return err
	}))
	body, finish := getFromServer(t, app)
	text, _ := io.ReadAll(body)
	finish()
	wantText(t, string(text), "by hand")
	wantList(t, c.spanNames(), "GET /posts/{id}")
}
