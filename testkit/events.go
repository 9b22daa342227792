package testkit

import (
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/wireloom/wireloom/internal/gotype"
)

// An event is what a stand-in dispatcher was given, and the type that it takes.
type event struct {
	value any
	as    reflect.Type
}

// Events returns, in order, the events of type E that the stand-in dispatchers of
// this test's units have been given. E may be an interface, such as any. If no
// such dispatcher could have been given an E, the test fails.
func Events[E any](t testing.TB) []E {
	t.Helper()
	wanted := reflect.TypeFor[E]()
	var found []E
	read(t, "Events["+wanted.String()+"]", func(r *record) error {
		if !slices.ContainsFunc(r.dispatchers, func(taken reflect.Type) bool { return isA(taken, wanted) || isA(wanted, taken) }) {
			return fmt.Errorf("no unit of this test has a stand-in kernel.Dispatcher[%s]\nthe events that are recorded: %s", wanted, listed(r.dispatchers))
		}
		for _, e := range r.events {
			if value, ok := e.value.(E); ok || isA(e.as, wanted) { // the latter for nil
				found = append(found, value)
			}
		}
		return nil
	})
	return found
}

func isA(t, other reflect.Type) bool {
	return t == other || other.Kind() == reflect.Interface && t.Implements(other)
}

// dispatcher is the Supply of a [wiring.Registry]. If t is a kernel.Dispatcher, it
// returns the constructor of one that only records.
func (r *record) dispatcher(t reflect.Type) any {
	if !gotype.IsOurs(t, "autowire/kernel", "Dispatcher") {
		return nil
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.dispatchers = append(r.dispatchers, t.In(1))
	dispatch := reflect.MakeFunc(t, func(args []reflect.Value) []reflect.Value {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.events = append(r.events, event{args[1].Interface(), t.In(1)})
		return []reflect.Value{reflect.Zero(t.Out(0))}
	})
	return constructorOf(t, func() reflect.Value { return dispatch })
}

// constructorOf returns build as a func() T, for the type t.
func constructorOf(t reflect.Type, build func() reflect.Value) any {
	return reflect.MakeFunc(reflect.FuncOf(nil, []reflect.Type{t}, false), func([]reflect.Value) []reflect.Value {
		return []reflect.Value{build()}
	}).Interface()
}
