package kernel_test

import (
	"flag"
	"fmt"
	"io/fs"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"go.uber.org/goleak"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/discovery"
	"github.com/wireloom/wireloom/routeloader"
)

func TestMain(m *testing.M) {
	if services := os.Getenv(servicesVariable); services != "" {
		program(services)
		return
	}
	goleak.VerifyTestMain(m)
}

var update = flag.Bool("update", false, "rewrite the golden files")

func golden(t *testing.T, name, got string) {
	t.Helper()
	path := filepath.Join("testdata", name+".golden")
	if *update {
		equal(t, os.WriteFile(path, []byte(got), 0o644), nil)
	}
	want, err := os.ReadFile(path)
	equal(t, err, nil)
	equal(t, got, string(want))
}

func equal[T comparable](t testing.TB, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

// mentions fails unless the text of v has every one of the words.
func mentions(t testing.TB, v any, words ...string) {
	t.Helper()
	for _, word := range words {
		if !strings.Contains(fmt.Sprint(v), word) {
			t.Errorf("%q is not in:\n%v", word, v)
		}
	}
}

func folder(pairs ...string) fs.FS {
	all := fstest.MapFS{}
	for i := 0; i < len(pairs); i += 2 {
		all["config/"+pairs[i]] = &fstest.MapFile{Data: []byte(pairs[i+1])}
	}
	sub, _ := fs.Sub(all, "config")
	return sub
}

func config(routes, services string) autowire.Option {
	return kernel.Config(folder("routes.toml", routes, "services.toml", services))
}

func discovered(constructors ...any) autowire.Option {
	return discovery.Register(catalog(constructors...))
}

// blog is a working application, with more routes and services.
func blog(routes, services string) autowire.Option {
	return autowire.Options(discovered(NewPosts, NewMemory), config(
		"[show]\npath = '/posts/{id}'\nmethods = 'GET'\ncontroller = 'blog.Posts:Show'\n"+routes,
		"parameters.page_size = 20\n"+services))
}

// at serves a function, which is analysed like any action, at a path.
func at(path string, action any) autowire.Option {
	return autowire.Options(autowire.Value(action, autowire.Name(path)), kernel.Routes(routeloader.Route{Name: path, Path: path, Controller: path}))
}

func bootError(opts ...autowire.Option) error {
	_, err := kernel.New(opts...)
	return err
}

// journal records what happened, in order. It is also a log.
type journal struct {
	mu    sync.Mutex
	lines []string
}

func (j *journal) add(words ...any) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.lines = append(j.lines, strings.TrimSpace(fmt.Sprintln(words...)))
}

func (j *journal) Write(line []byte) (int, error) {
	j.add(string(line))
	return len(line), nil
}

func (j *journal) logger() autowire.Option {
	return autowire.Value(slog.New(slog.NewTextHandler(j, nil)))
}

func (j *journal) String() string {
	j.mu.Lock()
	defer j.mu.Unlock()
	return strings.Join(j.lines, ", ")
}

// mark is middleware that adds its name to a response header.
func mark(name string) func(http.Handler) http.Handler {
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			w.Header().Add("Via", name)
			next.ServeHTTP(w, r)
		})
	}
}
