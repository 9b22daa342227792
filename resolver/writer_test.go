package resolver_test

import (
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"reflect"
	"slices"
	"testing"

	"github.com/wireloom/wireloom/resolver"
)

type Stream struct{ w http.ResponseWriter }

func (s *Stream) Send(event string) { fmt.Fprintf(s.w, "data: %s\n\n", event) }

type Streams struct{}

func (Streams) Supports(arg resolver.Argument) bool { return arg.Type == reflect.TypeFor[*Stream]() }

func (Streams) Resolve(_ *http.Request, arg resolver.Argument) (any, error) {
	arg.Writer.Header().Set("Content-Type", "text/event-stream")
	return &Stream{arg.Writer}, nil
}

func ExampleArgument_writer() {
	config := resolver.Config{ValueResolvers: []resolver.Registration{{ID: "streams", Resolver: Streams{}}}}
	try(mount(func(s *Stream) { s.Send("hello") }, config, resolver.Route{}), "GET /", "")
	// Output: 200 data: hello
}

// statuses records every call of WriteHeader.
type statuses struct {
	*httptest.ResponseRecorder
	sent []int
}

func (s *statuses) WriteHeader(status int) { s.sent = append(s.sent, status) }

func TestNoSecondStatusAfterAnArgumentWrote(t *testing.T) {
	const event = "data: a\n\n"
	for i, c := range []struct {
		action any
		sent   []int
		body   string
	}{
		{func(s *Stream) { s.Send("a") }, nil, event},
		{func(s *Stream) { s.w.WriteHeader(http.StatusAccepted) }, []int{202}, ""},
		{func(s *Stream) []int { s.Send("a"); return nil }, nil, event},
		{func(s *Stream) *user { s.Send("a"); return nil }, nil, event},
		{func(s *Stream) error { s.Send("a"); return errors.New("late") }, nil, event},
		{func(*Stream) {}, []int{204}, ""},
		{func(*Stream) string { return "result" }, nil, "result"},
	} {
		config := resolvers(resolver.Registration{ID: "streams", Resolver: Streams{}})
		config.Logger = slog.New(slog.DiscardHandler)
		action, err := setup{action: c.action, config: config}.analyse()
		if err != nil {
			t.Fatal(err)
		}
		w := &statuses{ResponseRecorder: httptest.NewRecorder()}
		action.ServeHTTP(w, httptest.NewRequest(http.MethodGet, "/", nil))
		if !slices.Equal(w.sent, c.sent) || w.Body.String() != c.body {
			t.Errorf("case %d: got %v and %q", i, w.sent, w.Body)
		}
	}
}
