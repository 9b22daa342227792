package testkit

import (
	"cmp"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
)

// records holds a *record for each running test that has called [Unit]. It is the
// project's only global state: [Events] and [Mocked] are given nothing but the
// test, and package testing lets a test carry no value.
var records sync.Map

// A record is what the units of one test share.
type record struct {
	t testing.TB

	mu          sync.Mutex
	ended       bool
	dispatchers []reflect.Type // of their events
	events      []event
	made        map[reflect.Type]reflect.Value // by the constructors given to AutoMock
}

// keyOf tells tests apart. A struct around a test may not be comparable.
func keyOf(t testing.TB) any {
	if reflect.ValueOf(t).Comparable() {
		return t
	}
	return t.Context()
}

// recordOf returns the record of t, which lasts until the test's cleanup.
func recordOf(t testing.TB) *record {
	stored, known := records.LoadOrStore(keyOf(t), &record{t: t, made: map[reflect.Type]reflect.Value{}})
	r := stored.(*record)
	if !known {
		t.Cleanup(func() {
			records.Delete(keyOf(t))
			r.mu.Lock()
			defer r.mu.Unlock()
			r.ended = true
		})
	}
	return r
}

// read calls use with the record of t, and fails the test if there is none, or
// with use's error.
func read(t testing.TB, asker string, use func(*record) error) {
	t.Helper()
	stored, ok := records.Load(keyOf(t))
	if !ok {
		t.Fatalf("%s: this test has not called testkit.Unit\ngive both the same t: a subtest has its own", asker)
		return
	}
	r := stored.(*record)
	r.mu.Lock()
	err := use(r)
	r.mu.Unlock()
	if err != nil {
		t.Fatalf("%s: %v", asker, err)
	}
}

// fail may be called from any goroutine, even one that outlives the test.
func (r *record) fail(err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.ended {
		r.t.Error(err)
	}
}

// listed names types in a message.
func listed(types []reflect.Type) string {
	var names []string
	for _, t := range types {
		names = append(names, t.String())
	}
	slices.Sort(names)
	return cmp.Or(strings.Join(slices.Compact(names), ", "), "none")
}
