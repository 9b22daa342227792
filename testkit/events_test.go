package testkit_test

import (
	"fmt"
	"strconv"
	"sync"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/testkit"
)

type Published struct{ ID int }

func TestEventsAreReadByTypeAndInOrder(t *testing.T) {
	published := given[kernel.Dispatcher[Published]](t, never[kernel.Dispatcher[Published]]())
	stores, _ := given[func() (kernel.Dispatcher[Store], error)](t)()
	equal(t, testkit.Events[Published](t), "[]")

	errs := []error{published(t.Context(), Published{1}), stores(t.Context(), fake("a")), stores(t.Context(), nil), published(t.Context(), Published{2})}
	equal(t, errs, "[<nil> <nil> <nil> <nil>]")
	equal(t, testkit.Events[Published](t), "[{1} {2}]")
	equal(t, testkit.Events[Store](t), "[a <nil>]")
	equal(t, testkit.Events[fake](t), "[a]")
	equal(t, testkit.Events[any](t), "[{1} a <nil> {2}]")
}

func TestEachTestHasItsOwnEvents(t *testing.T) {
	app := holder[kernel.Dispatcher[Published]]()
	dispatch := func(t *testing.T, id int) {
		unit := testkit.Unit[*Holder[kernel.Dispatcher[Published]]](t, app)
		var senders sync.WaitGroup
		for range 2 {
			senders.Go(func() { _ = unit.got(t.Context(), Published{id}) })
		}
		senders.Wait()
		t.Cleanup(func() { equal(t, testkit.Events[Published](t), fmt.Sprintf("[{%d} {%[1]d}]", id)) })
	}
	dispatch(t, -1)
	for id := range 8 {
		t.Run(strconv.Itoa(id), func(t *testing.T) {
			t.Parallel()
			dispatch(t, id)
		})
	}
}

func TestEventsThatNothingCouldRecordFailTheTest(t *testing.T) {
	given[kernel.Dispatcher[Published]](t) // not the spies' own
	for words, setUp := range map[string]func(testing.TB){
		"this test has not called testkit.Unit":     func(t testing.TB) { testkit.Container(t) },
		"are recorded: *testkit_test.Published":     func(t testing.TB) { given[kernel.Dispatcher[*Published]](t) },
		"Dispatcher[testkit_test.Published]\nthe e": func(t testing.TB) { given[int](t) },
		"are recorded: none": func(t testing.TB) {
			given[autowire.Optional[kernel.Dispatcher[Published]]](t, testkit.Mock[kernel.Dispatcher[Published]](given[kernel.Dispatcher[Published]](t.(*spy).TB)))
		},
	} {
		contains(t, watch(t, func(t testing.TB) { setUp(t); testkit.Events[Published](t) }).failures, words)
	}
}

func TestEventsEndWithTheirTest(t *testing.T) {
	type uncomparable struct {
		*spy
		_ []int
	}
	s := watch(t, func(t testing.TB) {
		wrapped := uncomparable{spy: t.(*spy)}
		wrapped.Cleanup(func() { // it runs after those of Unit
			var wait sync.WaitGroup
			wait.Go(func() { testkit.Events[Published](wrapped) })
			wait.Wait()
		})
		_ = given[kernel.Dispatcher[Published]](wrapped)(t.Context(), Published{1})
		equal(t, testkit.Events[Published](wrapped), "[{1}]")
	})
	equal(t, len(s.failures), "1")
	contains(t, s.failures, "has not called testkit.Unit")
}
