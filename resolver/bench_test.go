package resolver_test

import (
	"context"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"strconv"
	"testing"

	"github.com/wireloom/wireloom/resolver"
)

type (
	shelf  struct{}
	paging struct {
		Limit int `query:"limit"`
	}
	item struct {
		ID    int    `json:"id"`
		Limit int    `json:"limit"`
		Name  string `json:"name"`
	}
)

func (*shelf) Show(_ context.Context, id int, in paging) (*item, error) {
	return &item{id, in.Limit, "widget"}, nil
}

func (s *shelf) ByHand(w http.ResponseWriter, r *http.Request) {
	id, err := strconv.Atoi(r.PathValue("id"))
	if err != nil {
		http.NotFound(w, r)
		return
	}
	limit, err := strconv.Atoi(r.URL.Query().Get("limit"))
	if err != nil {
		http.Error(w, "bad limit", http.StatusBadRequest)
		return
	}
	result, _ := s.Show(r.Context(), id, paging{limit})
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(result)
}

// sink is a writer that keeps the last body and allocates nothing.
type sink struct {
	header http.Header
	body   []byte
}

func (s *sink) Header() http.Header { return s.header }
func (s *sink) WriteHeader(int)     {}
func (s *sink) Write(p []byte) (int, error) {
	s.body = append(s.body[:0], p...)
	return len(p), nil
}

// typedWork returns ways to answer one request, each checked to answer alike.
func typedWork(tb testing.TB) map[string]func() {
	action, err := setup{pattern: "/items/{id}", action: &shelf{}, route: resolver.Route{Controller: "action:Show"}}.analyse()
	if err != nil {
		tb.Fatal(err)
	}
	byHand, ours, direct := http.NewServeMux(), http.NewServeMux(), action.Direct(nil)
	byHand.HandleFunc("GET /items/{id}", new(shelf).ByHand)
	ours.Handle("GET /items/{id}", action)
	w, r, values := &sink{header: http.Header{}}, httptest.NewRequest("GET", "/items/42?limit=10", nil), []string{"42"}
	work := map[string]func(){
		"ServeMuxByHand": func() { clear(w.header); byHand.ServeHTTP(w, r) },
		"ServeMuxAction": func() { clear(w.header); ours.ServeHTTP(w, r) },
		"Direct":         func() { clear(w.header); direct(w, r, values) },
	}
	for name, run := range work {
		w.body = nil
		if run(); string(w.body) != `{"id":42,"limit":10,"name":"widget"}`+"\n" || w.header.Get("Content-Type") != jsonType {
			tb.Fatalf("%s answers %s", name, w.body)
		}
	}
	return work
}

func BenchmarkTypedAction(b *testing.B) {
	work := typedWork(b)
	for _, name := range []string{"ServeMuxByHand", "ServeMuxAction", "Direct"} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for run := work[name]; b.Loop(); {
				run()
			}
		})
	}
}

func TestTypedActionAllocations(t *testing.T) {
	// The least of several runs, because the race detector makes pools drop things.
	run, least := typedWork(t)["Direct"], 1000.0
	for range 50 {
		least = min(least, testing.AllocsPerRun(1, run))
	}
	if least > 6 {
		t.Errorf("%v allocations, want at most 6", least)
	}
}

func TestDirectIsOnlyForActionsBlindToTheRequest(t *testing.T) {
	perRequest := &catalog{Services: resolver.Instances(map[string]any{"action": func() {}}), edit: func(s *resolver.Service) { s.Shared = false }}
	for i, c := range []struct {
		direct bool
		setup
	}{
		{true, setup{action: func(context.Context, http.ResponseWriter, user) (r resolver.Response[[]int]) { return r }}},
		{false, setup{action: func(*http.Request) {}}},
		{false, setup{action: http.NotFoundHandler()}},
		{false, setup{action: func() any { return nil }}},
		{false, setup{action: func() (r resolver.Response[http.HandlerFunc]) { return r }}},
		{false, setup{action: func() (r resolver.Response[resolver.Response[any]]) { return r }}},
		{false, setup{action: echo[*user], config: resolvers(gives[*user]("auth", 0, nil, nil))}},
		{false, setup{config: resolver.Config{Services: perRequest}}},
		{false, setup{action: func() {}, config: resolver.Config{OnError: func(*http.Request, error) error { return nil }}}},
		{false, setup{action: func() {}, config: resolver.Config{OnAction: func(*http.Request, *resolver.Action, []any) error { return nil }}}},
		{false, setup{action: func() {}, config: resolver.Config{ErrorRenderer: renderer(nil)}}},
	} {
		if action, err := c.analyse(); err != nil || (action.Direct(nil) != nil) != c.direct {
			t.Errorf("case %d: want direct to be %t (%v)", i, c.direct, err)
		}
	}
}
