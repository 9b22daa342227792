package kernel

import (
	"log/slog"
	"net/http"

	"github.com/wireloom/wireloom/autowire/kernel/internal/logging"
	"github.com/wireloom/wireloom/internal/tracing"
)

func (k *kernel) inDev() bool { return k.plan.Env.Name == "dev" }

// beginTrace returns the middleware that begins a trace. It is the outermost, so
// that the profiler also sees what the kernel does around the application's.
func (k *kernel) beginTrace() func(http.Handler) http.Handler {
	if k.ownsProcess {
		logging.SetDefault(tracing.Logs(slog.Default()), false)
	}
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			next.ServeHTTP(w, r.WithContext(tracing.Begin(r.Context())))
		})
	}
}
