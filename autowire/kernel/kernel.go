// Package kernel makes an application of a container and a route file.
//
//	//go:generate go tool wireloom generate ./internal/...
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
//
// Constructors can ask for *slog.Logger, *routeloader.URLGenerator,
// *routeloader.Router, *resolver.Resolver, *mux.Router and a [Dispatcher].
// An application's own *slog.Logger or *mux.Router replaces the kernel's.
package kernel

import (
	"context"
	"errors"
	"io/fs"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
	"github.com/wireloom/wireloom/routeloader"
)

// App is a booted application.
type App struct {
	container *autowire.Container
	pipeline  atomic.Pointer[pipeline]
	// terminating counts the requests whose TerminateEvent is under way.
	terminating sync.WaitGroup
}

// New boots an application: it checks everything, builds what the routes and
// listeners need, and starts the services that have hooks. If that fails, it
// closes what it has built.
func New(opts ...autowire.Option) (*App, error) {
	return newKernel(opts).boot(context.Background())
}

func (a *App) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	a.pipeline.Load().handler.ServeHTTP(w, r)
}

// Container returns the application's services.
func (a *App) Container() *autowire.Container { return a.container }

// Close waits for the listeners of [TerminateEvent], and closes the container.
// Stop sending requests first.
func (a *App) Close(ctx context.Context) error {
	done := make(chan struct{})
	go func() {
		a.terminating.Wait()
		close(done)
	}()
	select {
	case <-done:
	case <-ctx.Done():
	}
	return a.container.Close(ctx)
}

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
