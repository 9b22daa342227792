package profiler

import (
	"context"
	"crypto/rand"
	"fmt"
	"log/slog"
	"net/http"
	"sync"
	"time"

	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/internal/redact"
	"github.com/wireloom/wireloom/internal/tracing"
	"github.com/wireloom/wireloom/routeloader"
)

// A trace follows one request through the kernel's events.
type trace struct {
	history *history
	id      string
	began   time.Time

	mu          sync.Mutex // an action may outlive its request, as under http.TimeoutHandler
	masker      *redact.Masker
	match       routeloader.Match
	calls       []call
	log, events timeline
}

// newTrace returns a cleanup too, which runs after the other listeners of the
// terminate event and adds what they have done.
func newTrace(h *history) (*trace, func()) {
	t := &trace{history: h, id: rand.Text()[:10], began: time.Now(), masker: h.masker()}
	return t, func() {
		t.mu.Lock()
		defer t.mu.Unlock()
		h.amend(t.id, t.log.finish(t.masker, t.began), t.events.finish(t.masker, t.began))
	}
}

type traceKey struct{}

// Middleware asks the kernel for the request's lines and events, and lets
// OnAction find the trace.
func (t *trace) Middleware(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		tracing.Follower{
			Link: t.link(), SecretNames: t.history.settings.SecretNames, Dispatched: t.dispatched,
			Logged: func(record slog.Record) { t.logged(record, kernel.RequestID(r.Context())) },
		}.Follow(r.Context())
		next.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), traceKey{}, t)))
	})
}

// link returns the address of the request on the page, or "" if no route leads there.
func (t *trace) link() string {
	router, err := t.history.router()
	if err != nil {
		return ""
	}
	for _, route := range router.Routes() {
		if route.Controller == pageID {
			return route.Path + "#request-" + t.id
		}
	}
	return ""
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
	var rows []redact.Row
	for i, arg := range e.Action.Arguments {
		rows = append(rows, t.masker.Argument(redact.Argument{
			Position: i, Name: arg.Name, Placeholder: arg.Placeholder, Service: arg.Service, Type: arg.Type, IsInput: len(arg.Fields) > 0 && !arg.Optional,
		}, e.Arguments[i], h.serviceOf)...)
	}
	t.calls = append(t.calls, call{e.Action.String(), rows})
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
	m.LearnHeaders(r)
	query, path := m.Query(r.URL.RawQuery), t.path(r, router)
	rec := record{
		ID: t.id, RequestID: m.Text(kernel.RequestID(r.Context())), Log: t.log.finish(m, t.began), Events: t.events.finish(m, t.began),
		Began: t.began, Duration: e.Duration, Status: e.Status,
		Method: redact.Clip(r.Method, 20), Path: redact.Clip(m.Text(path), redact.LongestValue), Query: m.Finish(query),
	}
	if route := t.match.Route; route != nil {
		rec.Route = route.Name
		if action := router.Action(route.Name); action != nil && t.match.Status == http.StatusOK {
			rec.Action = action.String()
		}
	}
	for _, c := range t.calls {
		rec.Calls = append(rec.Calls, call{c.Action, m.Finish(c.Arguments)})
	}
	if e.Err != nil {
		rec.Error = redact.Clip(m.Text(fmt.Sprint(e.Err)), redact.LongestError)
	}
	t.history.add(rec)
	return nil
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
	return t.masker.Path(r.URL.Path, match.Values)
}
