package testkit_test

import (
	"errors"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
	"github.com/wireloom/wireloom/testkit"
)

// lenient notes a fatal failure, and goes on.
type lenient struct {
	testing.TB
	failure string
}

func (l *lenient) Fatalf(format string, args ...any) {
	if l.failure == "" {
		l.failure = fmt.Sprintf(format, args...)
	}
}

func clientOf(t testing.TB, handler resolver.HandlerFunc) *testkit.Client {
	return testkit.App(t, kernel.Routes(routeloader.Route{Name: "all", Path: "/{rest<.*>}", Handler: handler}))
}

func TestHalfAnAnswerIsNoSuccess(t *testing.T) {
	for name, end := range map[string]func() error{
		"error": func() error { return errors.New("the cursor broke") },
		"panic": func() error { panic("jammed") },
		"abort": func() error { panic(http.ErrAbortHandler) },
		"short": func() error { return nil },
	} {
		test := &lenient{TB: t}
		got := clientOf(test, func(w http.ResponseWriter, _ *http.Request) error {
			if name == "short" {
				w.Header().Set("Content-Length", "8")
			}
			fmt.Fprint(w, "half")
			return end()
		}).Get("/").Expect(http.StatusOK)
		if got.Status != 0 || got.Body != "half" || !strings.Contains(test.failure, "broke off after 4 bytes") {
			t.Errorf("%s: got %d %q, and the failure %q", name, got.Status, got.Body, test.failure)
		}
	}
}

func TestClientSendsAsABrowserDoes(t *testing.T) {
	test := &lenient{TB: t}
	client := clientOf(test, func(w http.ResponseWriter, r *http.Request) error {
		_, err := fmt.Fprint(w, r.URL.Path, "|", r.FormValue("q"))
		return err
	})
	if got := client.Get("/a b?q=c d#top").Body; got != "/a b|c d" {
		t.Errorf("got %q", got)
	}
	if got := client.Send(http.MethodHead, "/", nil); got.Status != http.StatusOK || got.Body != "" {
		t.Errorf("HEAD: got %d %q", got.Status, got.Body)
	}
	if client.Get("/100%"); !strings.Contains(test.failure, "invalid URL escape") {
		t.Errorf("got the failure %q", test.failure)
	}
}

func TestClientGetsWhatAServerSends(t *testing.T) {
	for _, statuses := range [][]int{{}, {103}, {103, 103, 201}, {100, 102, 404}, {103, 204}, {304}, {201, 103}} {
		for _, end := range []string{"nothing", "page", "typed", "error", "control"} {
			client := clientOf(t, func(w http.ResponseWriter, _ *http.Request) error {
				w.Header().Set("Link", "</a.css>; rel=preload")
				if end == "typed" {
					w.Header().Set("Content-Type", "text/csv")
				}
				for _, status := range statuses {
					w.WriteHeader(status)
				}
				w.Header().Set("X-Late", "1")
				switch control := http.NewResponseController(w); {
				case end == "page", end == "typed":
					fmt.Fprint(w, "<html>")
				case end == "error" && len(statuses) < 2:
					return resolver.Errorf(http.StatusConflict, "no")
				case end == "control":
					return errors.Join(control.SetReadDeadline(time.Time{}), control.SetWriteDeadline(time.Time{}), control.EnableFullDuplex())
				}
				return nil
			})
			server := httptest.NewUnstartedServer(client)
			server.Config.ErrorLog = log.New(io.Discard, "", 0) // of the superfluous status
			server.Start()
			want, err := server.Client().Get(server.URL)
			if err != nil {
				t.Fatal(err)
			}
			body, err := io.ReadAll(want.Body)
			want.Body.Close()
			server.Close()
			want.Header.Del("Date")
			want.Header.Del("Content-Length")
			if got := client.Get("/"); err != nil || got.Status != want.StatusCode || got.Body != string(body) || !reflect.DeepEqual(got.Header, want.Header) {
				t.Errorf("%v, %s: got %d %v %q, want %d %v %q (%v)", statuses, end, got.Status, got.Header, got.Body, want.StatusCode, want.Header, body, err)
			}
		}
	}
}
