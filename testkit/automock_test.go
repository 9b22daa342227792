package testkit_test

import (
	"io"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/testkit"
)

// The real libraries are tested in internal/interop/mocks.

type MockStore struct {
	fake
	t testing.TB
}

func NewMockStore(t testing.TB) *MockStore { return &MockStore{"generated", t} }

func TestOnlyTheMocksThatFitAreMade(t *testing.T) {
	list := testkit.AutoMock(NewMockStore, NewMockStore, func() io.Reader { panic("it fits nothing") })
	lazy := given[Lazy](t, list, list)
	mock := testkit.Mocked[*MockStore](t) // before anything has called for it
	store, _ := lazy()
	equal(t, []bool{store == mock, mock.t == t, given[Store](t, list) == mock}, "[true true true]")
	equal(t, given[Store](t, list, testkit.Mock[Store](fake("own"))), "own")
	equal(t, given[any](t, list), "<nil>")
}

func TestTwoMocksThatFitNeedABinding(t *testing.T) {
	both := autowire.Options(testkit.AutoMock(NewMockStore, newFake("other")), never[*Postgres](), autowire.Bind[Store, *Postgres]())
	contains(t, watch(t, func(t testing.TB) { given[Store](t, both) }).failures,
		"which 2 services implement", "autowire.Bind[Store, *MockStore](),", "autowire.Bind[Store, fake](),")

	s := watch(t, func(t testing.TB) {
		t.Error(given[Store](t, autowire.Bind[Store, fake](), both), given[Store](t, both, autowire.Bind[Store, *MockStore]()).Title())
	})
	equal(t, []any{s.failures, s.logs}, "[[othergenerated] []]")
}

func TestMistakesWithGeneratedMocks(t *testing.T) {
	with := func(constructors ...any) func(testing.TB) {
		return func(t testing.TB) {
			given[Store](t, testkit.AutoMock(constructors...))
			testkit.Mocked[*Memory](t)
		}
	}
	for words, test := range map[string]func(testing.TB){
		"but this is a *testkit_test.MockStore":       with(NewMockStore(t)),
		"but this is a <nil>":                         with(nil),
		"needs *testkit_test.DB":                      with(NewPostgres),
		"needs *testkit_test.Cached":                  with(func(c *Cached) *Cached { return c }),
		"two constructors of *testkit_test.MockStore": with(NewMockStore, func() *MockStore { return nil }),
		"jammed":                               with(func() fake { panic("jammed") }),
		"it has made: *testkit_test.MockStore": with(NewMockStore),
		"an option of testkit.Unit alone":      func(t testing.TB) { testkit.Container(t, testkit.AutoMock(NewMockStore)) },
	} {
		contains(t, watch(t, test).failures, words)
	}
}
