package testkit_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/url"
	"runtime"
	"slices"
	"strings"
	"testing"

	"go.uber.org/dig"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/routeloader"
	"github.com/wireloom/wireloom/testkit"
)

type Store interface{ Title() string }

type fake string

func (f fake) Title() string { return string(f) }

type DB struct{}

// NewDB can be neither wired nor started.
func NewDB(dsn string) *DB                { return &DB{} }
func (*DB) OnStart(context.Context) error { return errors.New("no database") }

type Postgres struct{ db *DB }

func NewPostgres(db *DB) *Postgres { return &Postgres{db} }
func (*Postgres) Title() string    { return "real" }

type Blog struct{ posts Store }

func NewBlog(posts Store) *Blog { return &Blog{posts} }
func (b *Blog) Show() string    { return b.posts.Title() }

// spy is a test whose failures are only recorded.
type spy struct {
	testing.TB
	failures, logs []string
	cleanups       []func()
}

func (s *spy) Cleanup(f func())  { s.cleanups = append(s.cleanups, f) }
func (s *spy) Failed() bool      { return len(s.failures) > 0 }
func (s *spy) Log(args ...any)   { s.logs = append(s.logs, fmt.Sprint(args...)) }
func (s *spy) Error(args ...any) { s.failures = append(s.failures, fmt.Sprint(args...)) }
func (s *spy) Fatal(args ...any) { s.Error(args...); runtime.Goexit() }

func (s *spy) Errorf(format string, args ...any) { s.Error(fmt.Sprintf(format, args...)) }
func (s *spy) Fatalf(format string, args ...any) { s.Fatal(fmt.Sprintf(format, args...)) }

func watch(t *testing.T, test func(testing.TB)) *spy {
	s, done := &spy{TB: t}, make(chan bool)
	go func() {
		defer close(done)
		test(s)
	}()
	<-done
	for _, cleanup := range slices.Backward(s.cleanups) {
		cleanup()
	}
	return s
}

func TestAMockReplacesTheRealServiceAndItsNeeds(t *testing.T) {
	mock := testkit.Mock[Store](fake("mock"))
	show := kernel.Routes(routeloader.Route{Name: "show", Path: "/", Controller: "Blog:Show"})
	for name, app := range map[string]autowire.Option{
		"nothing":   autowire.Provide(NewBlog),
		"real":      autowire.Provide(NewBlog, NewPostgres, NewDB),
		"bound":     autowire.Options(autowire.Provide(NewBlog, NewPostgres, NewDB), autowire.Value(fake("other")), autowire.Bind[Store, *Postgres]()),
		"ambiguous": autowire.Options(autowire.Provide(NewBlog, NewPostgres, NewDB), autowire.Value(fake("other"))),
		"by id":     autowire.Options(autowire.Service(NewBlog, autowire.Arg("0", "@Postgres")), autowire.Provide(NewPostgres, NewDB)),
		"decorated": autowire.Options(autowire.Provide(NewBlog, NewPostgres, NewDB), autowire.Decorate(func(s Store, _ *DB) Store { return fake("decorated") })),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if got := testkit.App(t, app, show, mock).Get("/").Body; got != "mock" {
				t.Errorf("got %q", got)
			}
		})
	}
}

func TestMocksOfConcreteTypesAndInCollections(t *testing.T) {
	stand := &Postgres{}
	c := testkit.Container(t, autowire.Provide(NewBlog, NewPostgres, NewDB), testkit.Mock(stand))
	if got := testkit.Get[*Blog](t, c).posts; got != Store(stand) {
		t.Errorf("the interface got %v", got)
	}
	for _, real := range []autowire.Option{nil, autowire.Options(autowire.Provide(NewPostgres), autowire.Value(fake("other")))} {
		c = testkit.Container(t, real, testkit.Mock[Store](fake("mock")))
		if list, table := testkit.Get[[]Store](t, c), testkit.Get[map[string]Store](t, c); fmt.Sprint(list) != "[mock]" || len(table) == 0 {
			t.Errorf("the collections are %v and %v", list, table)
		}
	}
	c = testkit.Container(t, autowire.Provide(NewBlog), testkit.Mock(fake("supplied")))
	if got := testkit.Get[*Blog](t, c).Show(); got != "supplied" {
		t.Errorf("got %q", got)
	}
}

type Search struct{ db *DB }

func TestWhatAMockedServiceSharesIsStillStarted(t *testing.T) {
	c := testkit.Container(t, autowire.Service(NewDB, autowire.Arg("0", "")), testkit.Mock[Store](fake("mock")),
		autowire.Provide(NewBlog, NewPostgres, func(db *DB) *Search { return &Search{db} }))
	if err := c.Start(t.Context()); err != nil {
		t.Fatal(err)
	}
	if _, err := autowire.Get[*Search](c); err == nil || !strings.Contains(err.Error(), "no database") {
		t.Errorf("got %v, want the error of OnStart", err)
	}
}

func TestAMockReplacesNamedResults(t *testing.T) {
	type results struct {
		dig.Out
		Store Store `name:"replica"`
	}
	c := testkit.Container(t, autowire.Provide(func(*DB) results { return results{} }), testkit.Mock[Store](fake("mock")))
	got := testkit.Get[struct {
		dig.In
		Store Store `name:"replica"`
	}](t, c)
	if got.Store.Title() != "mock" {
		t.Errorf("got %v", got.Store)
	}
}

func TestWhatFailsATest(t *testing.T) {
	mock := testkit.Mock[Store](fake("mock"))
	for words, test := range map[string]func(testing.TB){
		"    testkit.Mock[Store](struct{ Store }{}),": func(t testing.TB) { testkit.Container(t, autowire.Provide(NewBlog)) },
		"nothing used the mock of testkit_test.Store": func(t testing.TB) { testkit.Container(t, mock) },
		"nothing used the mock of testkit_test.fake":  func(t testing.TB) { testkit.App(t, testkit.Mock(fake(""))) },
		"mocked twice":                                  func(t testing.TB) { testkit.Container(t, mock, mock) },
		"cannot be nil":                                 func(t testing.TB) { testkit.Container(t, testkit.Mock[Store](nil)) },
		"Get needs *testkit_test.Blog":                  func(t testing.TB) { testkit.Get[*Blog](t, testkit.Container(t, mock)) },
		"position 0":                                    func(t testing.TB) { testkit.App(t, autowire.Provide(NewDB)) },
		"GET /a?b: status 404, want 200\n{":             func(t testing.TB) { testkit.App(t).Get("/a?b").Expect(http.StatusOK) },
		"cannot unmarshal object into Go value of type": func(t testing.TB) { testkit.App(t).Get("/").Decode(new(int)) },
		"cleaning up": func(t testing.TB) {
			newDB := func() (*DB, func() error) { return &DB{}, func() error { return errors.New("boom") } }
			testkit.Get[*DB](t, testkit.Container(t, autowire.Provide(newDB)))
		},
	} {
		if got := watch(t, test).failures; len(got) != 1 || !strings.Contains(got[0], words) {
			t.Errorf("want one failure with %q, got %q", words, got)
		}
	}
}

func TestTheEnvironmentAndTheLog(t *testing.T) {
	t.Setenv("APP_ENV", "prod")
	s := watch(t, func(t testing.TB) {
		for _, c := range []*autowire.Container{testkit.Container(t), testkit.App(t).Container(), testkit.Container(t, autowire.Environment("dev"))} {
			testkit.Get[*slog.Logger](t, c).Info(c.Environment())
		}
	})
	var got []string
	for _, line := range s.logs {
		got = append(got, line[strings.LastIndex(line, "=")+1:])
	}
	if fmt.Sprint(got, s.failures) != "[test test dev] []" {
		t.Errorf("got %q and %q", s.logs, s.failures)
	}
}

func TestClient(t *testing.T) {
	type input struct {
		Name  string `json:"name" form:"name"`
		Token string `header:"Token"`
		Seen  string `cookie:"seen"`
	}
	echo := func(w http.ResponseWriter, in input) string {
		http.SetCookie(w, &http.Cookie{Name: "seen", Value: in.Name, Secure: true})
		return in.Name + in.Token + in.Seen
	}
	client := testkit.App(t, autowire.Value(echo, autowire.Name("echo")), kernel.Routes(routeloader.Route{Name: "echo", Path: "/", Controller: "echo"}))
	client.Header.Set("Token", "-")
	var got []string
	for _, body := range []any{url.Values{"name": {"a"}}, `{"name":"b"}`, map[string]string{"name": "c"}} {
		got = append(got, client.Send(http.MethodPost, "/", body).Expect(http.StatusOK).Body)
	}
	if fmt.Sprint(got) != "[a- b-a c-b]" {
		t.Errorf("got %v", got)
	}
}

// The examples need a test, so go test does not run them by itself.
func TestExamples(test *testing.T) {
	t = test
	ExampleUnit()
	ExampleEvents()
	ExampleAutoMock()
	ExampleMocked()
	ExampleContainer()
	ExampleMock()
	ExampleGet()
	ExampleApp()
	ExampleCompare()
}
