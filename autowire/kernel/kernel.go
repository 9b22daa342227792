// Package kernel makes an application of a container and a route file.
//
//	//go:generate go tool wireloom generate -config config ./internal/...
//	func main() {
//		kernel.Main(discovery.Register(Catalog), kernel.Config(os.DirFS("config")))
//	}
//
// [Main] is the console, whose default command serves; [New] gives the same
// application as an [http.Handler]. Both report every mistake in services,
// routes and actions before the first request.
//
// The kernel finds these services by their methods: [Command], listeners (see
// [Dispatcher]), resolver.ValueResolver and resolver.ErrorRenderer. Those with
// the tag "kernel.middleware" wrap every request, highest priority outermost.
// Workers, which run beside the server, are listed in the setting workers, or have
// the tag "kernel.worker".
//
// Constructors can ask for *slog.Logger, *routeloader.URLGenerator,
// *routeloader.Router, *resolver.Resolver, *mux.Router, *[OpenAPI] and a
// [Dispatcher]. An application's own *slog.Logger or *mux.Router replaces the kernel's.
package kernel

import (
	"context"
	"errors"
	"io/fs"
	"net/http"
	"slices"
	"sync/atomic"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel/internal/logging"
	"github.com/wireloom/wireloom/autowire/kernel/internal/server"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
	"github.com/wireloom/wireloom/routeloader"
)

// App is a booted application.
type App struct {
	kernel   *kernel
	pipeline atomic.Pointer[pipeline]
}

// New boots an application: it checks everything, builds what the routes and
// listeners need, and starts the services as [autowire.Container.Start] does. If
// that fails, it closes what it has built. It runs no worker: see [App.Work].
func New(opts ...autowire.Option) (*App, error) {
	k := newKernel(opts)
	app, err := k.boot(context.Background(), false)
	if err != nil {
		return nil, errors.Join(err, k.Close(context.Background()))
	}
	return app, nil
}

func (a *App) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	a.pipeline.Load().handler.ServeHTTP(w, r)
}

// Container returns the application's services.
func (a *App) Container() *autowire.Container { return (*autowire.Container)(a.kernel.container) }

// Work runs the named workers, or all, and returns when they have ended. The
// first that fails or panics ends the others, and its error is returned. When ctx
// ends, or on [App.Close], they get shutdown_timeout to return.
func (a *App) Work(ctx context.Context, workers ...string) error {
	k := a.kernel
	chosen, err := k.chooseWorkers(workers)
	if err != nil {
		return err
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	done := k.background.add(stop)
	defer done()
	if err := k.buildWorkers(chosen); err != nil {
		return err
	}
	return k.runWorkers(ctx, stop, chosen)
}

// Close ends the workers, waits for them and for the listeners of
// [TerminateEvent], and closes the container. Stop sending requests first. If ctx
// has no deadline, the waiting and the closing each get shutdown_timeout.
func (a *App) Close(ctx context.Context) error { return a.kernel.Close(ctx) }

// Draining returns, for the context of a request, a channel that is closed when
// the server begins to drain. A stream or a WebSocket should end then, or the
// shutdown waits for it. Outside the command serve, the channel is nil.
func Draining(ctx context.Context) <-chan struct{} { return server.Draining(ctx) }

// RequestID returns the id of the request that ctx belongs to. It is empty unless
// the setting request_id is on.
func RequestID(ctx context.Context) string { return logging.RequestID(ctx) }

// Config reads routes.toml and services.toml, each optional, from the root of
// files. For an embed.FS that holds the folder, pass fs.Sub(files, "config").
func Config(files fs.FS) autowire.Option {
	config := wiring.Config{Files: files, Pos: problem.Caller()}
	return func(r *wiring.Registry) {
		kernelOf(r)
		r.Configs = append(r.Configs, config)
		if err := problem.Place(config.Pos, "kernel.Config: ", checkFolder(files)); err != nil {
			r.Problems, r.Unreadable = append(r.Problems, problem.Of(err).AsCauses()...), true
		}
	}
}

// checkFolder catches the mistakes that would otherwise give an application
// without routes.
func checkFolder(files fs.FS) error {
	if files == nil {
		return nil // the container reports that
	}
	if _, err := fs.Stat(files, "."); errors.Is(err, fs.ErrNotExist) {
		return errors.New("the folder " + sourceName(files, ".") + " does not exist\nrun the program from the folder above it, or embed the files")
	}
	exists := func(name string) bool {
		_, err := fs.Stat(files, name)
		return err == nil
	}
	var problems problem.List
	for _, name := range []string{"routes", "services"} {
		if exists(name + ".toml") {
			continue
		}
		for _, other := range []string{name + ".yaml", name + ".yml", name + ".toml.txt", name[:len(name)-1] + ".toml"} {
			if exists(other) {
				problems.Add(problem.Pos{File: sourceName(files, other)}, "this file is not read").With("write it in TOML, as " + name + ".toml")
			}
		}
		if exists("config/"+name+".toml") && !exists("routes.toml") && !exists("services.toml") {
			return errors.New(name + ".toml is not at the root of the files, but in config/\npass fs.Sub(files, \"config\")")
		}
	}
	return problems.Err()
}

// Routes adds routes that are built in Go. At equal priority, those of the
// route file are tried first.
func Routes(routes ...routeloader.Route) autowire.Option {
	pos := problem.Caller()
	routes = slices.Clone(routes)
	for i := range routes {
		if routes[i].File == "" {
			routes[i].File, routes[i].Line = pos.File, pos.Line
		}
	}
	list := wiring.Service{Kind: wiring.Given, Source: routeList(func() []routeloader.Route { return routes }), Pos: pos}
	return func(r *wiring.Registry) { r.Services = append(r.Services, list) }
}

// routeList carries Go routes through the container, so that bundles and
// passes can add them too. Services of a function type never override each other.
type routeList func() []routeloader.Route
