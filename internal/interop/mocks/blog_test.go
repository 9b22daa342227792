package mocks

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/mock"
	"go.uber.org/mock/gomock"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/routeloader"
	"github.com/wireloom/wireloom/testkit"
)

func TestGomock(t *testing.T) {
	t.Parallel()
	store := NewMockStore(gomock.NewController(t))
	store.EXPECT().Title(7).Return("Hello")

	c := testkit.Container(t, autowire.Provide(NewBlog), testkit.Mock[Store](store))
	assert.Equal(t, "Hello", testkit.Get[*Blog](t, c).Show(7))
}

type testifyStore struct{ mock.Mock }

func (s *testifyStore) Title(id int) string { return s.Called(id).String(0) }
func (s *testifyStore) Close() error        { return s.Called().Error(0) }

func TestTestify(t *testing.T) {
	t.Parallel()
	store := new(testifyStore)
	store.On("Title", 7).Return("Hello").Once()

	client := testkit.App(t, autowire.Provide(NewBlog), testkit.Mock[Store](store),
		kernel.Routes(routeloader.Route{Name: "show", Path: "/{id}", Controller: "Blog:Show"}))
	assert.Equal(t, "Hello", client.Get("/7").Expect(http.StatusOK).Body)
	store.AssertExpectations(t)
}
