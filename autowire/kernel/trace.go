package kernel

import (
	"cmp"
	"context"
	"log/slog"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/wireloom/wireloom/autowire/kernel/internal/logging"
	"github.com/wireloom/wireloom/internal/request"
)

// A Trace follows one request in the environment dev, for a tool such as the
// profiler. Every field may be left out. The functions may be called from several
// goroutines, also after the response, and nothing that they get is masked.
type Trace struct {
	// Link is where the request's error page sends the reader for more.
	Link string
	// SecretNames are further names whose values that page masks.
	SecretNames []string
	// Logged gets each line, of any level, that is written with the request's
	// context to a logger from [TraceLogs] or, under [Main], to slog's default.
	Logged func(slog.Record)
	// Dispatched gets each event that is sent with the request's context, when its
	// listeners have run. They are those that were called, as "service:Method".
	// The kernel sends its own events only if they have listeners.
	Dispatched func(event any, began time.Time, listeners []string, err error)
}

// Follow attaches t to the rest of the request that ctx belongs to. Outside dev it
// does nothing.
func (t Trace) Follow(ctx context.Context) {
	if all := tracesOf(ctx); all != nil {
		all.mu.Lock()
		defer all.mu.Unlock()
		all.list = append(all.list, t)
	}
}

// TraceLogs returns a logger whose lines also reach [Trace.Logged]. Pass it to
// autowire.Decorate.
func TraceLogs(logger *slog.Logger) *slog.Logger { return logging.Observed(logger) }

// traces are those that follow one request.
type traces struct {
	mu   sync.Mutex
	list []Trace
}

func tracesOf(ctx context.Context) *traces {
	all, _ := ctx.Value(request.TraceKey{}).(*traces)
	return all
}

func (k *kernel) inDev() bool { return k.plan.Env.Name == "dev" }

// tracing returns the middleware that makes room for traces. It is the outermost,
// so that a trace also sees what the kernel does around the application's.
func (k *kernel) tracing() func(http.Handler) http.Handler {
	if k.ownsProcess {
		logging.SetDefault(logging.Observed(slog.Default()), false)
	}
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			next.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), request.TraceKey{}, new(traces))))
		})
	}
}

func (ts *traces) all() []Trace {
	ts.mu.Lock()
	defer ts.mu.Unlock()
	return ts.list
}

// Notes is for the error page.
func (ts *traces) Notes() (notes request.Notes) {
	for _, t := range ts.all() {
		notes.Link, notes.SecretNames = cmp.Or(notes.Link, t.Link), append(notes.SecretNames, t.SecretNames...)
	}
	return notes
}

// Logged is for the logger.
func (ts *traces) Logged(record slog.Record) {
	for _, t := range ts.all() {
		if t.Logged != nil {
			t.Logged(record.Clone())
		}
	}
}

func (ts *traces) dispatched(event any, began time.Time, listeners []string, err error) {
	for _, t := range ts.all() {
		if t.Dispatched != nil {
			t.Dispatched(event, began, slices.Clone(listeners), err)
		}
	}
}
