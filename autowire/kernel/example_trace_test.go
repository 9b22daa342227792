package kernel_test

import (
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/routeloader"
)

func ExampleTrace() {
	follow := func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			kernel.Trace{Logged: func(line slog.Record) { fmt.Println(r.URL.Path, line.Level, line.Message) }}.Follow(r.Context())
			next.ServeHTTP(w, r)
		})
	}
	home := func(ctx context.Context, log *slog.Logger) { log.DebugContext(ctx, "the cache is cold") }
	for _, environment := range []string{"dev", "prod"} {
		fmt.Println("in", environment)
		app, err := kernel.New(
			autowire.Environment(environment),
			autowire.Decorate(kernel.TraceLogs),
			autowire.Value(follow, autowire.Tag("kernel.middleware", nil)),
			autowire.Value(home, autowire.Name("home")),
			kernel.Routes(routeloader.Route{Name: "home", Path: "/", Controller: "home"}),
		)
		if err != nil {
			fmt.Println(err)
			return
		}
		app.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, "/", nil))
		_ = app.Close(context.Background())
	}
	// Output:
	// in dev
	// / DEBUG the cache is cold
	// in prod
}
