package logging

import (
	"context"
	"crypto/rand"
	"log/slog"
	"maps"
	"net/http"
	"regexp"
	"slices"
)

// Header carries a request's id, in the request and in its response.
const Header = "X-Request-Id"

type (
	idKey     struct{}
	loggedKey struct{} // marks a record that has its id
)

// safeID is what may come from a client and stand in a log and a header.
var safeID = regexp.MustCompile(`^[A-Za-z0-9][\w.:=+/-]{0,127}$`)

// WithRequestID returns a copy of r with an id in its context and its header: the
// one that it came with, if that is safe.
func WithRequestID(w http.ResponseWriter, r *http.Request) *http.Request {
	sent := r.Header[Header]
	id := rand.Text()
	if len(sent) == 1 && safeID.MatchString(sent[0]) {
		id = sent[0]
	}
	header := make(http.Header, len(r.Header)+1)
	maps.Copy(header, r.Header)
	r = r.WithContext(context.WithValue(r.Context(), idKey{}, id))
	r.Header = header
	r.Header.Set(Header, id)
	w.Header().Set(Header, id)
	return r
}

// RequestID returns the id of the request that ctx belongs to, or "".
func RequestID(ctx context.Context) string {
	id, _ := ctx.Value(idKey{}).(string)
	return id
}

// WithRequestIDs returns a logger that adds request_id to the lines of requests.
func WithRequestIDs(logger *slog.Logger) *slog.Logger {
	return slog.New(idHandler{Handler: logger.Handler()})
}

type idHandler struct {
	slog.Handler
	// regroup, once a group is open, returns Handler with an attribute outside it.
	regroup func(slog.Attr) slog.Handler
}

func (h idHandler) Handle(ctx context.Context, record slog.Record) error {
	id := RequestID(ctx)
	if id == "" || ctx.Value(loggedKey{}) != nil {
		return h.Handler.Handle(ctx, record)
	}
	ctx, attr := context.WithValue(ctx, loggedKey{}, true), slog.String("request_id", id)
	if h.regroup != nil {
		return h.regroup(attr).Handle(ctx, record)
	}
	record = record.Clone()
	record.AddAttrs(attr)
	return h.Handler.Handle(ctx, record)
}

func (h idHandler) WithAttrs(attrs []slog.Attr) slog.Handler {
	next := idHandler{Handler: h.Handler.WithAttrs(slices.Clone(attrs))}
	if h.regroup != nil {
		next.regroup = func(id slog.Attr) slog.Handler { return h.regroup(id).WithAttrs(slices.Clone(attrs)) }
	}
	return next
}

func (h idHandler) WithGroup(name string) slog.Handler {
	return idHandler{h.Handler.WithGroup(name), func(id slog.Attr) slog.Handler {
		if h.regroup != nil {
			return h.regroup(id).WithGroup(name)
		}
		return h.Handler.WithAttrs([]slog.Attr{id}).WithGroup(name)
	}}
}
