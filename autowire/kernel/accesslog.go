package kernel

import (
	"io"
	"log/slog"
	"net/http"
	"time"

	"github.com/wireloom/wireloom/internal/request"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

// logAccess writes a line for a request that has been answered. The query is
// left out: it may hold anything.
func (p *pipeline) logAccess(x *exchange) {
	r, k := x.request, p.kernel
	var route string
	if matched, ok := r.Context().Value(request.RouteKey{}).(*resolver.Route); ok {
		route = matched.Name
	}
	if r.Method == http.MethodHead {
		x.written = 0 // the server discards it
	}
	k.logger.LogAttrs(r.Context(), slog.LevelInfo, "request",
		slog.String("method", r.Method), slog.String("path", k.plan.Env.Mask(r.URL.Path)), slog.String("route", route),
		slog.Int("status", x.Status), slog.Int64("bytes", x.written), slog.Float64("duration_ms", float64(time.Since(x.began).Microseconds())/1000),
		slog.String("client", routeloader.ClientIP(r).String()))
}

func (x *exchange) Write(data []byte) (int, error) {
	n, err := x.Writer.Write(data)
	x.written += int64(n)
	return n, err
}

func (x *exchange) WriteString(text string) (int, error) {
	n, err := x.Writer.WriteString(text)
	x.written += int64(n)
	return n, err
}

func (x *exchange) ReadFrom(src io.Reader) (int64, error) {
	n, err := x.Writer.ReadFrom(src)
	x.written += n
	return n, err
}
