// Package testkit builds services, containers and applications for tests, with
// mocks in place of real services.
//
//	func TestShow(t *testing.T) {
//		controller := testkit.Unit[*blog.PostController](t, app(), testkit.Mock[blog.Store](fakeStore{}))
//		...
//	}
//
// [Unit] runs one constructor, [Container] all that a service needs, and [App]
// the whole application. Tests see nothing of each other, so they can run in
// parallel.
package testkit

import (
	"context"
	"log/slog"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

// Container returns a container in the environment "test", which is closed
// when the test ends. A wiring problem fails the test at once.
func Container(t testing.TB, opts ...autowire.Option) *autowire.Container {
	t.Helper()
	var created wiring.Container
	c, err := autowire.New(forTest(t, opts, &created))
	if err != nil {
		t.Fatal(err)
		return nil
	}
	closeWithTest(t, c.Close, created)
	return c
}

// Mock replaces the service of type T with v, or supplies it if there is none.
// The real service, and whatever only it needs, is neither checked nor built.
// A mock is never decorated, started or closed. One that nothing has used by
// the end of the test fails it.
func Mock[T any](v T) autowire.Option {
	mock := wiring.Service{Kind: wiring.Mock, Source: v, Type: reflect.TypeFor[T](), Pos: problem.Caller()}
	return func(r *wiring.Registry) { r.Services = append(r.Services, mock) }
}

// Get is [autowire.Get], but fails the test on an error.
func Get[T any](t testing.TB, c *autowire.Container) T {
	t.Helper()
	service, err := autowire.Get[T](c)
	if err != nil {
		t.Fatal(err)
	}
	return service
}

// forTest sets the environment and a default *slog.Logger that writes to the
// test's log, and captures the container.
func forTest(t testing.TB, opts []autowire.Option, created *wiring.Container) autowire.Option {
	logger := func() *slog.Logger { return slog.New(slog.NewTextHandler(testLog{t}, nil)) }
	code := callingFile()
	return func(r *wiring.Registry) {
		r.Services = append(r.Services, wiring.Service{Kind: wiring.Fallback, Source: logger})
		r.Testing, r.DefaultEnvironment, r.Code = true, "test", code
		r.Created = append(r.Created, func(c wiring.Container) { *created = c })
		autowire.Options(opts...)(r)
	}
}

type testLog struct{ t testing.TB }

func (l testLog) Write(line []byte) (int, error) {
	l.t.Log(strings.TrimSuffix(string(line), "\n"))
	return len(line), nil
}

func closeWithTest(t testing.TB, closeAll func(context.Context) error, created wiring.Container) {
	t.Helper()
	t.Cleanup(func() {
		t.Helper()
		// A test that ended early may not have come to use its mocks.
		if err := created.UnusedMocks().Err(); err != nil && !isFailing(t) && !t.Skipped() {
			t.Error(err)
		}
		if err := closeAll(context.Background()); err != nil {
			t.Error(err)
		}
	})
}

// isFailing is t.Failed for a cleanup. After a panic, package testing runs the
// cleanups first, and only then marks the test as failed.
func isFailing(t testing.TB) bool {
	_, panicking := findCaller(func(f runtime.Frame) bool { return f.Function == "runtime.gopanic" })
	return panicking || t.Failed()
}
