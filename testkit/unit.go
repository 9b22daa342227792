package testkit

import (
	"net/http"
	"net/http/httptest"
	"reflect"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

// Unit runs the constructor of T, and no other. opts may be the whole
// application's: what is wrong or unset elsewhere in it does not matter. Each
// argument is the first of these that there is:
//
//   - a [Mock], or one from [AutoMock];
//   - a parameter, a configured argument, a section or an autowire.Value;
//   - a stand-in: a logger that writes to the test's log, a URL generator, a
//     dispatcher that [Events] reads, a GET request and the test's context;
//   - for a lazy function or a scope function, one that fails the test when called;
//   - the zero value.
//
// If the test fails or panics, its log lists what was left zero, with the lines
// that fill it. T is neither decorated nor started. It is closed when the test ends.
func Unit[T any](t testing.TB, opts ...autowire.Option) T {
	t.Helper()
	var service T
	record := recordOf(t)
	unit := &wiring.Unit{
		Type: reflect.TypeFor[T](), Fail: record.fail,
		Request: httptest.NewRequestWithContext(t.Context(), http.MethodGet, "https://localhost/", nil),
	}
	var created wiring.Container
	var problems problem.List
	c, _ := autowire.New(forTest(t, nil, &created), func(r *wiring.Registry) {
		r.Unit, r.Hosted = unit, true // so New leaves the problems to BuildUnit
		kernel.Config(nil)(r)         // for the kernel's services, without its files
		r.Configs, r.Supply = nil, record.dispatcher
		autowire.Options(opts...)(r)
		problems = record.offerMocks(r)
	})
	if err := problems.Err(); err != nil {
		t.Fatal(err)
		return service
	}
	// Cleanups run last to first. Generated mocks check their expectations in one,
	// which must come after the unit is closed, and before we ask for failures.
	t.Cleanup(func() {
		t.Helper()
		if isFailing(t) {
			for _, note := range created.UnitNotes() {
				t.Log(note)
			}
		}
	})
	defer closeWithTest(t, c.Close, created)
	v, err := created.BuildUnit()
	if err != nil {
		t.Fatal(err)
		return service
	}
	reflect.ValueOf(&service).Elem().Set(v)
	return service
}
