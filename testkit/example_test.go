package testkit_test

import (
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/routeloader"
	"github.com/wireloom/wireloom/testkit"
)

var t *testing.T // that of the test in which an example stands

// app is all the options of an application, as its main has them.
func app() autowire.Option { return autowire.Provide(NewBlog, NewEditor, NewPostgres, NewDB) }

type Editor struct {
	published kernel.Dispatcher[Published]
}

func NewEditor(posts Store, log *slog.Logger, published kernel.Dispatcher[Published]) *Editor {
	return &Editor{published}
}

func (e *Editor) Publish(ctx context.Context, id int) error { return e.published(ctx, Published{id}) }

func ExampleUnit() {
	blog := testkit.Unit[*Blog](t, app(), testkit.Mock[Store](fake("Hello")))
	if title := blog.Show(); title != "Hello" {
		t.Errorf("got %q", title)
	}
}

func ExampleEvents() {
	err := testkit.Unit[*Editor](t, app()).Publish(t.Context(), 7)
	if events := testkit.Events[Published](t); len(events) != 1 || err != nil {
		t.Errorf("got %v, %v", events, err)
	}
}

func ExampleAutoMock() {
	// With gomock: testkit.AutoMock(gomock.NewController, NewMockStore)
	blog := testkit.Unit[*Blog](t, app(), testkit.AutoMock(NewMockStore))

	t.Log(blog.Show())
}

func ExampleMocked() {
	blog := testkit.Unit[*Blog](t, app(), testkit.AutoMock(NewMockStore))
	testkit.Mocked[*MockStore](t).fake = "Hello" // or EXPECT().Title().Return("Hello")

	if title := blog.Show(); title != "Hello" {
		t.Errorf("got %q", title)
	}
}

func ExampleContainer() {
	c := testkit.Container(t, autowire.Provide(NewBlog), testkit.Mock[Store](fake("Hello")))

	if title := testkit.Get[*Blog](t, c).Show(); title != "Hello" {
		t.Errorf("got %q", title)
	}
}

func ExampleMock() {
	// NewPostgres and NewDB are neither checked nor run.
	c := testkit.Container(t, autowire.Provide(NewBlog, NewPostgres, NewDB), testkit.Mock[Store](fake("Hello")))

	t.Log(testkit.Get[*Blog](t, c).Show())
}

func ExampleGet() {
	c := testkit.Container(t, autowire.Value(fake("Hello")))

	t.Log(testkit.Get[Store](t, c).Title())
}

func ExampleApp() {
	client := testkit.App(t,
		autowire.Provide(NewBlog), testkit.Mock[Store](fake("Hello")),
		kernel.Routes(routeloader.Route{Name: "home", Path: "/", Controller: "Blog:Show"}),
	)

	if body := client.Get("/").Expect(http.StatusOK).Body; body != "Hello" {
		t.Errorf("got %q", body)
	}
}

func ExampleCompare() {
	old := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "Hello") })
	moved := testkit.App(t, autowire.Provide(NewBlog), testkit.Mock[Store](fake("Hello")),
		kernel.Routes(routeloader.Route{Name: "posts", Path: "/posts", Controller: "Blog:Show"}))

	testkit.Compare(t, old, moved, []*http.Request{
		httptest.NewRequest("GET", "/posts?page=2", nil),
		httptest.NewRequest("POST", "/posts", strings.NewReader(`{"title": "Hello"}`)),
	}, "Date", "X-Content-Type-Options", "body.items[*].id")
}
