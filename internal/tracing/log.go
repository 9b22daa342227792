package tracing

import (
	"context"
	"log/slog"
	"slices"
)

type observedKey struct{} // marks a record that its follower has seen

// Logs returns a logger that also hands the lines of a request, of every level,
// to its follower.
func Logs(logger *slog.Logger) *slog.Logger {
	return slog.New(observingHandler{logger.Handler(), func(attrs []slog.Attr) []slog.Attr { return attrs }})
}

type observingHandler struct {
	slog.Handler
	// complete puts a record's attributes after those of With, and into the open groups.
	complete func([]slog.Attr) []slog.Attr
}

func followerOf(ctx context.Context) *Follower {
	if ctx.Value(observedKey{}) != nil {
		return nil
	}
	return Of(ctx)
}

func (h observingHandler) Enabled(ctx context.Context, level slog.Level) bool {
	return followerOf(ctx) != nil || h.Handler.Enabled(ctx, level)
}

func (h observingHandler) Handle(ctx context.Context, record slog.Record) error {
	f := followerOf(ctx)
	if f == nil {
		return h.Handler.Handle(ctx, record)
	}
	whole := slog.NewRecord(record.Time, record.Level, record.Message, record.PC)
	whole.AddAttrs(h.complete(slices.Collect(record.Attrs))...)
	f.Logged(whole)
	if ctx = context.WithValue(ctx, observedKey{}, true); !h.Handler.Enabled(ctx, record.Level) {
		return nil
	}
	return h.Handler.Handle(ctx, record)
}

func (h observingHandler) WithAttrs(attrs []slog.Attr) slog.Handler {
	kept := slices.Clone(attrs)
	return observingHandler{h.Handler.WithAttrs(attrs), func(rest []slog.Attr) []slog.Attr { return h.complete(slices.Concat(kept, rest)) }}
}

func (h observingHandler) WithGroup(name string) slog.Handler {
	return observingHandler{h.Handler.WithGroup(name), func(rest []slog.Attr) []slog.Attr {
		return h.complete([]slog.Attr{slog.GroupAttrs(name, rest...)})
	}}
}
