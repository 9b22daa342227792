// Package tracing lets the profiler follow a request in the environment dev. The
// kernel begins a trace and tells it of events, a logger of its lines, and the
// error page reads what the follower has noted.
package tracing

import (
	"context"
	"log/slog"
	"sync/atomic"
	"time"
)

// A Follower is told of one request. Its functions may be called from several
// goroutines, also after the response, and nothing that they get is masked.
type Follower struct {
	// Link is where the request's error page sends the reader for more.
	Link string
	// SecretNames are further names whose values that page masks.
	SecretNames []string
	// Logged gets each line, of any level, that is written with the request's
	// context to a logger from [Logs].
	Logged func(slog.Record)
	// Dispatched gets each event that is sent with the request's context, when its
	// listeners have run. They are those that were called, as "service:Method".
	Dispatched func(event any, began time.Time, listeners []string, err error)
}

type placeKey struct{}

// Begin returns a context with a place for a follower, who is then known also
// to those that hold only this context.
func Begin(ctx context.Context) context.Context {
	return context.WithValue(ctx, placeKey{}, new(atomic.Pointer[Follower]))
}

// Follow attaches f to the rest of the request. Without [Begin] it does nothing.
func (f Follower) Follow(ctx context.Context) {
	if place, ok := ctx.Value(placeKey{}).(*atomic.Pointer[Follower]); ok {
		place.Store(&f)
	}
}

// Of returns the follower of the request that ctx belongs to, or nil.
func Of(ctx context.Context) *Follower {
	if place, ok := ctx.Value(placeKey{}).(*atomic.Pointer[Follower]); ok {
		return place.Load()
	}
	return nil
}
