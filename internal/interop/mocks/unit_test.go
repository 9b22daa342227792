package mocks

import (
	"fmt"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"go.uber.org/mock/gomock"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/testkit"
)

func app() autowire.Option { return autowire.Provide(NewBlog, NewPublisher) }

var generated = testkit.AutoMock(gomock.NewController, NewMockStore, NewMockTitles, NewMockQueue[string], NewMockQueue[int])

func TestUnitWithGomock(t *testing.T) {
	t.Parallel()
	publisher := testkit.Unit[*Publisher](t, app(), generated)
	testkit.Mocked[*MockStore](t).EXPECT().Title(7).Return("Hello")
	testkit.Mocked[*MockQueue[string]](t).EXPECT().Push("Hello")
	testkit.Mocked[*MockStore](t).EXPECT().Close() // by the cleanup

	assert.NoError(t, publisher.Publish(t.Context(), 7))
	assert.Equal(t, []Published{{"Hello"}}, testkit.Events[Published](t))
}

func TestUnitWithMockery2(t *testing.T) {
	t.Parallel()
	publisher := testkit.Unit[*Publisher](t, app(), testkit.AutoMock(NewV2Store, NewV2Queue[string]))
	testkit.Mocked[*V2Store](t).On("Title", 7).Return("Hello").On("Close").Return(nil)
	testkit.Mocked[*V2Queue[string]](t).EXPECT().Push("Hello").Return(assert.AnError)

	assert.ErrorIs(t, publisher.Publish(t.Context(), 7), assert.AnError)
	assert.Empty(t, testkit.Events[Published](t))
}

func TestUnitWithMockery3(t *testing.T) {
	t.Parallel()
	publisher := testkit.Unit[*Publisher](t, app(), testkit.AutoMock(NewV3Store, NewV3Queue[string]))
	store := testkit.Mocked[*V3Store](t)
	store.EXPECT().Title(7).Return("Hello")
	store.EXPECT().Close().Return(nil)
	testkit.Mocked[*V3Queue[string]](t).EXPECT().Push("Hello").Return(nil)

	assert.NoError(t, publisher.Publish(t.Context(), 7))
}

// spy is a test whose failures are only written down.
type spy struct {
	testing.TB
	failed   bool
	output   string
	cleanups []func()
}

func (s *spy) Cleanup(f func())                  { s.cleanups = append(s.cleanups, f) }
func (s *spy) Failed() bool                      { return s.failed }
func (s *spy) Log(args ...any)                   { s.output += fmt.Sprintln(args...) }
func (s *spy) Logf(format string, args ...any)   { s.Log(fmt.Sprintf(format, args...)) }
func (s *spy) Error(args ...any)                 { s.failed = true; s.Log(args...) }
func (s *spy) Errorf(format string, args ...any) { s.Error(fmt.Sprintf(format, args...)) }
func (s *spy) Fatal(args ...any)                 { s.Error(args...); runtime.Goexit() }
func (s *spy) Fatalf(format string, args ...any) { s.Fatal(fmt.Sprintf(format, args...)) }

func failureOf(t *testing.T, test func(testing.TB)) string {
	s := &spy{TB: t}
	var running sync.WaitGroup
	running.Go(func() { test(s) })
	running.Wait()
	for _, cleanup := range slices.Backward(s.cleanups) {
		cleanup()
	}
	assert.True(t, s.failed)
	return s.output
}

func TestAnUnmetExpectationListsWhatWasLeftZero(t *testing.T) {
	unit := autowire.Provide(func(posts Store, _ *Publisher) *Blog { return NewBlog(posts) })
	for words, test := range map[string]func(testing.TB){
		"missing call(s)": func(t testing.TB) {
			testkit.Unit[*Blog](t, unit, generated)
			testkit.Mocked[*MockStore](t).EXPECT().Title(7)
		},
		"0 out of 1 expectation(s) were met": func(t testing.TB) {
			testkit.Unit[*Blog](t, unit, testkit.AutoMock(NewV3Store))
			testkit.Mocked[*V3Store](t).EXPECT().Title(7)
		},
		"Unexpected call": func(t testing.TB) {
			testkit.Unit[string](t, autowire.Provide(func(posts Store, _ *Publisher) string { return posts.Title(1) }), generated)
		},
	} {
		output := failureOf(t, test)
		assert.Contains(t, output, words)
		assert.Contains(t, output, "testkit.Mock[*Publisher](new(Publisher)),")
	}
}

func TestGomockNeedsItsController(t *testing.T) {
	output := failureOf(t, func(t testing.TB) { testkit.Unit[*Blog](t, app(), testkit.AutoMock(NewMockStore)) })
	assert.Contains(t, output, "add gomock.NewController to the list")
}

func TestTwoMocksFitOneInterface(t *testing.T) {
	unit := autowire.Provide(func(titles Titles) []Titles { return []Titles{titles} })
	output := failureOf(t, func(t testing.TB) { testkit.Unit[[]Titles](t, unit, generated) })
	assert.Contains(t, output, "autowire.Bind[Titles, *MockStore](),")
	assert.Contains(t, output, "autowire.Bind[Titles, *MockTitles](),")

	got := testkit.Unit[[]Titles](t, unit, generated, autowire.Bind[Titles, *MockTitles]())
	assert.Same(t, testkit.Mocked[*MockTitles](t), got[0])
}
