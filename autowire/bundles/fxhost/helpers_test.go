package fxhost_test

import (
	"context"
	"strings"
	"sync"
	"testing"

	"go.uber.org/fx"
	"go.uber.org/goleak"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/fxhost"
	"github.com/wireloom/wireloom/autowire/kernel"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// A journal records what happens, in order.
type journal struct {
	mu     sync.Mutex
	events []string
}

func (j *journal) note(event string) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.events = append(j.events, event)
	return nil
}

// hook notes +name when it starts, and -name when it stops.
func (j *journal) hook(name string) fx.Hook {
	return fx.StartStopHook(func() error { return j.note("+" + name) }, func() error { return j.note("-" + name) })
}

// take returns what has happened since the last call.
func (j *journal) take() string {
	j.mu.Lock()
	defer j.mu.Unlock()
	defer func() { j.events = nil }()
	return strings.Join(j.events, " ")
}

func (j *journal) want(t *testing.T, want string) {
	t.Helper()
	if got := j.take(); got != want {
		t.Errorf("happened: %s\n    want: %s", got, want)
	}
}

// with returns the options of an application with the bundle and the journal.
func (j *journal) with(opts ...autowire.Option) autowire.Option {
	return autowire.Options(autowire.Use(fxhost.Bundle()), autowire.Value(j), autowire.Options(opts...))
}

// pool and front have hooks of Wireloom's kind.
type (
	pool         struct{ j *journal }
	front[T any] struct{ j *journal }
)

func newPool(j *journal) *pool                   { return &pool{j} }
func (p *pool) OnStart(context.Context) error    { return p.j.note("+pool") }
func (p *pool) OnStop(context.Context) error     { return p.j.note("-pool") }
func (p *pool) Close() error                     { return p.j.note("close-pool") }
func newFront[T any](j *journal, _ T) front[T]   { return front[T]{j} }
func (f front[T]) OnStart(context.Context) error { return f.j.note("+front") }
func (f front[T]) OnStop(context.Context) error  { return f.j.note("-front") }

func always(constructor any) autowire.Option {
	return autowire.Service(constructor, autowire.Start("always"))
}

func boot(t *testing.T, opts ...autowire.Option) *kernel.App {
	t.Helper()
	app, err := kernel.New(opts...)
	must(t, err)
	t.Cleanup(func() { must(t, app.Close(context.Background())) })
	return app
}

// console runs a command line, and returns its exit code and all that it printed.
func console(t *testing.T, line string, opts ...autowire.Option) (int, string) {
	t.Helper()
	var out output
	code := kernel.Run(t.Context(), strings.Fields(line), &out, &out, opts...)
	return code, out.take()
}

type output struct{ journal }

func (o *output) Write(text []byte) (int, error) { return len(text), o.note(string(text)) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("no error, want %q", parts)
	}
	wantText(t, err.Error(), parts...)
}

func wantText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in:\n%s", part, text)
		}
	}
}
