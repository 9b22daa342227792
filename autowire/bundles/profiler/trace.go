package profiler

import (
	"context"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/routeloader"
)

// A record is what the page shows of one request. It holds only masked text of
// bounded length, and nothing of the request itself.
type record struct {
	Began                       time.Time
	Duration                    time.Duration
	Status                      int
	Method, Path, Route, Action string
	Query                       []value
	Calls                       []call // more than one after a forward
	Error                       string
}

type call struct {
	Action    string
	Arguments []value
}

const (
	mostRows     = 60
	longestValue = 300
	longestError = 6000
)

// history keeps the latest records.
type history struct {
	settings     settings
	container    *autowire.Container
	router       func() (*routeloader.Router, error)
	serviceTypes func() map[string]string

	mu      sync.Mutex
	records []record // oldest first
	total   int
}

func newHistory(s settings, c *autowire.Container, router func() (*routeloader.Router, error)) *history {
	return &history{settings: s, container: c, router: router, serviceTypes: sync.OnceValue(func() map[string]string {
		ids := map[string]string{}
		for _, service := range c.Services() {
			if _, several := ids[service.Type]; service.Used && several {
				ids[service.Type] = service.Type
			} else if service.Used {
				ids[service.Type] = service.ID
			}
		}
		return ids
	})}
}

func (h *history) masker() *masker { return newMasker(h.container.Mask, h.settings.SecretNames) }

func (h *history) add(r record) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if len(h.records) == h.settings.Requests {
		h.records = slices.Delete(h.records, 0, 1)
	}
	h.records = append(h.records, r)
	h.total++
}

// latest returns the records, newest first, and how many there have been.
func (h *history) latest() ([]record, int) {
	h.mu.Lock()
	defer h.mu.Unlock()
	records := slices.Clone(h.records)
	slices.Reverse(records)
	return records, h.total
}

// A trace follows one request through the kernel's events.
type trace struct {
	history *history

	mu     sync.Mutex // an action may outlive its request, as under http.TimeoutHandler
	masker *masker
	match  routeloader.Match
	calls  []call
}

func newTrace(h *history) *trace { return &trace{history: h, masker: h.masker()} }

type traceKey struct{}

// Middleware lets OnAction find the trace.
func (t *trace) Middleware(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		next.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), traceKey{}, t)))
	})
}

// OnAction reads the arguments before the action can change them. A listener
// that is per-request would fail a request whose context was replaced.
func (h *history) OnAction(ctx context.Context, e *kernel.ActionEvent) error {
	t, ok := ctx.Value(traceKey{}).(*trace)
	if !ok {
		return nil
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(t.calls) == 0 {
		t.match = routeloader.Matched(e.Request) // global middleware may have led to another route
	}
	f := flattener{masker: t.masker, services: h.serviceTypes()}
	for i, arg := range e.Action.Arguments {
		f.argument(i, arg, e.Arguments[i])
	}
	t.calls = append(t.calls, call{e.Action.String(), f.rows})
	return nil
}

// OnTerminate masks what was seen, now that all of the request's secrets are known.
func (t *trace) OnTerminate(_ context.Context, e *kernel.TerminateEvent) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	r, m := e.Request, t.masker
	if t.match.Route == nil {
		t.match = routeloader.Matched(r)
	}
	if t.match.Route != nil && t.match.Route.Controller == pageID {
		return nil
	}
	router, err := t.history.router()
	if err != nil {
		return err
	}
	t.learnHeaders(r)
	query, path := t.query(r.URL.RawQuery), t.path(r, router)
	rec := record{
		Began: time.Now().Add(-e.Duration), Duration: e.Duration, Status: e.Status,
		Method: clip(r.Method, 20), Path: clip(m.text(path), longestValue), Query: t.finish(query),
	}
	if route := t.match.Route; route != nil {
		rec.Route = route.Name
		if action := router.Action(route.Name); action != nil && t.match.Status == http.StatusOK {
			rec.Action = action.String()
		}
	}
	for _, c := range t.calls {
		rec.Calls = append(rec.Calls, call{c.Action, t.finish(c.Arguments)})
	}
	if e.Err != nil {
		rec.Error = clip(m.text(fmt.Sprint(e.Err)), longestError)
	}
	t.history.add(rec)
	return nil
}

// learnHeaders finds the secrets that are never shown, but that an error or an
// argument may repeat.
func (t *trace) learnHeaders(r *http.Request) {
	for name, values := range r.Header {
		if !t.masker.secret(name) {
			continue
		}
		for _, v := range values {
			_, credentials, _ := strings.Cut(v, " ")
			t.masker.learn(v)
			t.masker.learn(credentials)
		}
	}
	_, password, _ := r.BasicAuth()
	t.masker.learn(password)
	for _, cookie := range r.Cookies() {
		// Browsers send localhost the cookies of every project, such as theme=dark.
		if len(cookie.Value) >= 12 || t.masker.secret(cookie.Name) {
			t.masker.learn(cookie.Value)
		}
	}
}

// query keeps the order, and the pairs that url.ParseQuery would drop.
func (t *trace) query(raw string) []value {
	unescape := func(text string) string {
		if plain, err := url.QueryUnescape(text); err == nil {
			return plain
		}
		return text
	}
	var rows []value
	for pair := range strings.SplitSeq(raw, "&") {
		name, text, _ := strings.Cut(pair, "=")
		switch name, text = unescape(name), unescape(text); {
		case t.masker.secret(name):
			t.masker.learn(text)
			rows = append(rows, value{name, masked, kindSecret})
		case pair != "":
			rows = append(rows, value{name, text, kindText})
		}
	}
	return rows
}

// path hides the placeholders with secret names, also where the router
// answered with a redirect or a 405.
func (t *trace) path(r *http.Request, router *routeloader.Router) string {
	match := t.match
	for hops := 0; match.Status != http.StatusOK && hops < 3; hops++ {
		probe := r.Clone(r.Context())
		if len(match.Allow) > 0 {
			probe.Method = match.Allow[0]
		} else if next, err := r.URL.Parse(match.Location); err == nil && match.Location != "" {
			probe.URL = next
		} else {
			break
		}
		if next := router.Match(probe); next.Status == http.StatusOK || len(next.Values) >= len(match.Values) {
			match = next
		}
	}
	path := t.masker.environment(r.URL.Path)
	for _, name := range slices.Sorted(maps.Keys(match.Values)) {
		if v := match.Values[name]; v != "" && t.masker.secret(name) {
			if t.masker.learn(v); len(v) < shortestSecret {
				path = strings.ReplaceAll(path, v, masked)
			}
		}
	}
	return path
}

// finish masks rows and bounds them.
func (t *trace) finish(rows []value) []value {
	var done []value
	for _, row := range rows[:min(len(rows), mostRows)] {
		if row.Kind == kindText || row.Kind == kindLiteral {
			row.Text = t.masker.text(row.Text)
		}
		done = append(done, value{clip(t.masker.text(row.Name), longestValue), clip(row.Text, longestValue), row.Kind})
	}
	if len(rows) > mostRows {
		done = append(done, value{"…", "the rest is left out", kindNote})
	}
	return done
}
