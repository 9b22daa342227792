package testkit_test

import (
	"net/http"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/routeloader"
	"github.com/wireloom/wireloom/testkit"
)

var t *testing.T // that of the test in which an example stands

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
