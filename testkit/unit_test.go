package testkit_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"go.uber.org/dig"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/session"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/discovery"
	"github.com/wireloom/wireloom/routeloader"
	"github.com/wireloom/wireloom/testkit"
)

// Holder is a unit with one dependency.
type Holder[T any] struct{ got T }

// given returns what a unit gets for its one argument, in a catalog that calls it dep.
func given[T any](t testing.TB, opts ...autowire.Option) T {
	t.Helper()
	return testkit.Unit[*Holder[T]](t, holder[T](), autowire.Options(opts...)).got
}

func holder[T any]() autowire.Option {
	return catalog(discovery.Constructor{Func: func(dep T) *Holder[T] { return &Holder[T]{dep} }, Params: []string{"dep"}})
}

// configured is given for an argument that is configured.
func configured[T any](t testing.TB, value any, opts ...autowire.Option) T {
	t.Helper()
	unit := autowire.Service(func(dep T) *Holder[T] { return &Holder[T]{dep} }, autowire.Arg("0", value))
	return testkit.Unit[*Holder[T]](t, unit, autowire.Options(opts...)).got
}

func catalog(constructors ...discovery.Constructor) autowire.Option {
	return discovery.Register(discovery.Catalog{Format: 1, Packages: []discovery.Package{{Path: "example.com/shop", Name: "testkit_test", Constructors: constructors}}})
}

func config(services, routes string) autowire.Option {
	return kernel.Config(fstest.MapFS{"services.toml": {Data: []byte(services)}, "routes.toml": {Data: []byte(routes)}})
}

// never registers a constructor of T that fails the unit if it runs.
func never[T any](opts ...autowire.ServiceOption) autowire.Option {
	return autowire.Service(func() T { panic("another constructor ran") }, opts...)
}

func equal(t testing.TB, got any, want string) {
	t.Helper()
	if fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func contains(t testing.TB, lines []string, wanted ...string) {
	t.Helper()
	text := strings.Join(lines, "\n")
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in:\n%s", want, text)
		}
	}
}

type (
	Memory  struct{ fake }
	Scoped  = func(context.Context, func(context.Context, Store) error) error
	Lazy    = func() (Store, error)
	Archive interface {
		Store
		Keep()
	}
	Settings struct {
		Host string
		Port int
	}
)

func (*Memory) Keep() {}

func (s Settings) Validate() error {
	if s.Host == "" {
		return errors.New("no host")
	}
	return nil
}

// applications have a Store in each way, none of which a unit may build.
func applications() map[string]autowire.Option {
	return map[string]autowire.Option{
		"none":      nil,
		"one":       never[*Postgres](),
		"interface": never[Store](),
		"ambiguous": autowire.Options(never[*Postgres](), never[*Memory]()),
		"bound":     autowire.Options(never[*Postgres](), never[*Memory](), autowire.Bind[Store, *Memory]()),
		"misbound":  autowire.Bind[Store, *Memory](),
		"decorated": autowire.Options(never[*Postgres](), autowire.Decorate(func(Store) Store { panic("a decorator ran") })),
		"faulty": autowire.Options(autowire.Provide(NewPostgres, NewDB, 42), autowire.Use(session.Bundle()), never[*Search](autowire.Start("always")),
			config("[parameters]\ndsn = '%env(UNSET_IN_TESTS)%'\nx = '%y%'\n[services.nothing]\npriority = 1\n[kernel]\nworkers = ['a:B']", "[a]\npath = 1")),
	}
}

func TestADependencyIsTheMockOrElseZero(t *testing.T) {
	for name, app := range applications() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			equal(t, given[Store](t, app), "<nil>")
			equal(t, given[*Postgres](t, app) == nil, "true")
			equal(t, given[autowire.Optional[Store]](t, app), "{<nil> false}")
			equal(t, given[[]Store](t, app), "[]")
			equal(t, configured[Store](t, "@Postgres", app), "<nil>")
			equal(t, configured[[]Store](t, []string{"@Postgres"}, app), "[]")
			for _, mock := range []autowire.Option{testkit.Mock[Store](fake("mock")), testkit.Mock(fake("mock")), testkit.AutoMock(newFake("mock"))} {
				equal(t, given[Store](t, app, mock), "mock")
				equal(t, given[autowire.Optional[Store]](t, app, mock), "{mock true}")
				equal(t, given[[]Store](t, app, mock), "[mock]")
				equal(t, configured[Store](t, "@Postgres", app, mock), "mock")
				equal(t, configured[Store](t, "@?other", app, mock), "mock")
				equal(t, configured[[]Store](t, autowire.Tagged("stores"), app, mock), "[mock]")
				for _, lazy := range []Lazy{given[Lazy](t, app, mock), configured[Lazy](t, "@Postgres", app, mock), given[[]Lazy](t, app, mock)[0]} {
					equal(t, fmt.Sprint(lazy()), "mock<nil>")
				}
				equal(t, given[Scoped](t, app, mock)(t.Context(), func(_ context.Context, s Store) error { return errors.New(s.Title()) }), "mock")
			}
		})
	}
}

func newFake(title string) func() fake { return func() fake { return fake(title) } }

func TestAMockOfAServiceGoesWhereThatWould(t *testing.T) {
	type needs struct {
		dig.In
		Bound   Store
		Named   Store   `name:"cache"`
		Missing Store   `name:"elsewhere" optional:"true"`
		Group   []Store `group:"fast"`
		ByName  map[string]Store
	}
	postgres, memory := &Postgres{}, &Memory{"memory"}
	app := autowire.Options(never[*Postgres](autowire.Name("main")), never[*Memory](autowire.Name("cache"), autowire.Tag("fast", nil)), autowire.Bind[Store, *Postgres]())

	got := given[needs](t, app, testkit.Mock(postgres), testkit.Mock(memory))
	equal(t, []any{got.Bound == postgres, got.Named == memory, got.Missing, got.Group[0] == memory, got.ByName["main"] == postgres}, "[true true <nil> true true]")
	got = given[needs](t, app, testkit.Mock(memory))
	equal(t, []any{got.Bound, got.Named == memory, len(got.ByName)}, "[<nil> true 1]")
	got = given[needs](t, app, testkit.Mock[Store](fake("mock")))
	equal(t, got, "{{{}} mock mock mock [mock] map[cache:mock main:mock]}")

	equal(t, configured[map[string]Store](t, map[string]string{"a": "@main", "b": "@cache"}, app, testkit.Mock(memory))["b"], "&{memory}")
	equal(t, configured[[]Store](t, autowire.Tagged("fast"), app, testkit.Mock([]Store{fake("a"), fake("b")})), "[a b]")
}

func TestAUnitGetsWhatNeedsNoConstructor(t *testing.T) {
	t.Setenv("SET_IN_TEST", "there")
	app := autowire.Options(autowire.Section("mail", Settings{}, nil), config(`
		parameters.dep = 7
		mail = { host = "%env(UNSET_IN_TESTS)%", port = 25 }
		"when@test".parameters.text = "%env(SET_IN_TEST)%"`, ""))

	equal(t, given[int](t, app), "7")
	equal(t, given[int](t, app, autowire.Param("dep", 3)), "3")
	equal(t, given[time.Duration](t, autowire.Param("dep", "1m")), "1m0s")
	equal(t, given[Settings](t, autowire.Param("dep", map[string]any{"host": "h"})), "{h 0}")
	equal(t, configured[string](t, "%text%", app), "there")
	equal(t, configured[string](t, "%env(UNSET_IN_TESTS)%", app), "")
	equal(t, configured[string](t, "%vault(key)%", never[*Vault](autowire.Name("vault"))), "")
	equal(t, configured[string](t, "%vault(key)%", never[*Vault](autowire.Name("vault")), testkit.Mock(&Vault{})), "secret key")
	equal(t, given[Settings](t, app), "{ 25}")
	equal(t, given[Store](t, autowire.Value(fake("value"))), "value")
	equal(t, given[Store](t, autowire.Value(&Memory{"value"}), testkit.AutoMock(newFake("mock"))), "mock")
	equal(t, given[int](t, autowire.Value(Settings{Port: 25}, autowire.Fields("Port"))), "25")
	equal(t, given[int](t, testkit.Mock(5)), "5")
	// A table with the argument's name is not for the service that was left out.
	equal(t, given[*Settings](t, never[*Settings](), autowire.Param("dep", map[string]any{"other": 1})), "<nil>")
}

type Vault struct{}

func (*Vault) Parameter(_ context.Context, key string) (string, error) { return "secret " + key, nil }

func TestStandIns(t *testing.T) {
	type informer interface{ Info(string, ...any) }
	s := watch(t, func(t testing.TB) {
		given[*slog.Logger](t).Info("one")
		given[*slog.Logger](t, never[*slog.Logger](), config("kernel.request_id = true", "")).Info("two")
		given[informer](t, never[*slog.Logger]()).Info("three")
	})
	contains(t, s.logs, "msg=one", "msg=two", "msg=three")
	equal(t, s.failures, "[]")

	equal(t, given[context.Context](t) == t.Context(), "true")
	equal(t, given[*http.Request](t).URL, "https://localhost/")
	equal(t, given[*routeloader.Router](t) == nil, "true")
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	request := testkit.Mock(httptest.NewRequestWithContext(ended, http.MethodPut, "/", nil))
	testkit.Unit[*DB](t, request, autowire.Provide(func(ctx context.Context, r *http.Request, options ...Store) *DB {
		equal(t, []any{ctx.Err(), r.Method, options}, "[context canceled PUT []]")
		return &DB{}
	}))

	c := given[*autowire.Container](t, never[*Search](), never[*DB](), testkit.Mock[Store](fake("mock")))
	equal(t, testkit.Get[Store](t, c), "mock")
	_, err := autowire.Get[*Search](c)
	contains(t, []string{fmt.Sprint(err)}, "testkit.Mock[*Search](new(Search)),")
	contains(t, []string{fmt.Sprint(c.Start(t.Context()))}, "Unit does not run the constructor of *testkit_test.DB")
}

type Loader struct{}

func (*Loader) LoadRoutes(string) ([]routeloader.Route, error) { return nil, nil }

func TestTheURLsOfAUnit(t *testing.T) {
	const post = "[post]\npath = '/posts/{id}'\ncontroller = 'nothing:Show'\n"
	const madeUp = "/posts/7 /other?id=7 "
	inGo := kernel.Routes(routeloader.Route{Name: "post", Path: "/posts/{id}", Controller: "nothing:Show"})
	for want, apps := range map[string][]autowire.Option{
		"/post?id=7 /other?id=7 https://localhost/post?id=7": {nil, config("", ""), never[*routeloader.URLGenerator]()},
		"/posts/7 error error":                               {config("", post), inGo},
		"/posts/7 error https://shop.test/posts/7":           {config("kernel.base_url = 'https://shop.test'", post)},
		"/posts/7 error https://localhost/posts/7":           {config("kernel.base_url = '%env(UNSET_IN_TESTS)%'", post)},
		madeUp + "error": {
			config("", post+"[other]\npath = '/{'\ncontroller = 'a:B'"),
			autowire.Options(config("", post+"[more]\nresource = 'x'\ntype = 'loader'"), never[*Loader](autowire.Name("loader"))),
		},
	} {
		for _, app := range apps {
			urls, id := given[*routeloader.URLGenerator](t, app), map[string]any{"id": 7}
			orError := func(url string, err error) string { return map[bool]string{true: url, false: "error"}[err == nil] }
			equal(t, orError(urls.Path("post", id))+" "+orError(urls.Link(nil, "other", id))+" "+orError(urls.URL(nil, "post", id)), want)
		}
	}
	path, err := given[*routeloader.URLGenerator](t).Path("api.{v1}/a b?", nil)
	equal(t, []any{path, err}, "[/api.%7Bv1%7D%2Fa%20b%3F <nil>]")
}

type Cached struct{ inner Store }

func NewCached(inner Store) *Cached { return &Cached{inner} }
func (c *Cached) Title() string     { return fmt.Sprint("cached ", c.inner) }

type Factory struct{ prefix string }

func (f *Factory) Make(s Store) *Blog { return &Blog{fake(f.prefix + s.Title())} }
func (b *Blog) Use(s Store)           { b.posts = s }

func TestWhichConstructorRuns(t *testing.T) {
	type results struct {
		dig.Out
		Blog *Blog `name:"main"`
	}
	type site struct{ Blog *Blog }
	mock := testkit.Mock[Store](fake("mock"))
	for name, app := range map[string]autowire.Option{
		"decorated":   autowire.Options(autowire.Provide(NewBlog), autowire.Decorate(func(*Blog) *Blog { panic("a decorator ran") })),
		"per request": autowire.Service(NewBlog, autowire.PerRequest()),
		"transient":   autowire.Service(NewBlog, autowire.Transient()),
		"overriding":  autowire.Options(catalog(discovery.Constructor{Func: func() *Blog { panic("it is overridden") }}), autowire.Provide(NewBlog)),
		"factory":     autowire.Options(never[*Factory](), autowire.Factory("Factory:Make"), testkit.Mock(&Factory{})),
		"result":      autowire.Provide(func(s Store) results { return results{Blog: NewBlog(s)} }),
		"field":       autowire.Service(func(s Store) *site { return &site{NewBlog(s)} }, autowire.Fields("Blog")),
		"setter":      autowire.Options(autowire.Service(func() *Blog { return &Blog{} }, autowire.Call("Use")), never[*Postgres]()),
		"own kind":    autowire.Provide(func(s Store, parent *Blog) *Blog { return NewBlog(s) }),
	} {
		t.Run(name, func(t *testing.T) { equal(t, testkit.Unit[*Blog](t, app, mock).Show(), "mock") })
	}
	equal(t, testkit.Unit[Store](t, autowire.Provide(NewCached), mock).Title(), "cached mock")
	equal(t, testkit.Unit[Store](t, autowire.Provide(NewCached), never[*Postgres](), autowire.Bind[Store, *Cached]()).Title(), "cached <nil>")
	equal(t, testkit.Unit[*Cached](t, autowire.Decorate(NewCached), never[*Postgres](), mock).Title(), "cached mock")
	equal(t, testkit.Unit[Store](t, mock, autowire.Provide(func(all []Store) Store { return fake(fmt.Sprint(all)) })), "[mock]")
	equal(t, testkit.Unit[*struct{ Posts Store }](t, autowire.Struct[*struct{ Posts Store }](), mock), "&{mock}")
}

type closer func() error

func (c closer) Close() error                { return c() }
func (closer) OnStart(context.Context) error { return errors.New("it was started") }

func TestAUnitIsClosedButNoMockIs(t *testing.T) {
	var calls []string
	note := func(call string) closer {
		return func() error {
			calls = append(calls, call)
			return nil
		}
	}
	s := watch(t, func(t testing.TB) {
		testkit.Unit[*DB](t, autowire.Service(func() (*DB, func() error) { return &DB{}, note("cleanup") }))
		testkit.Unit[closer](t, autowire.Provide(func() closer { return note("Close") }))
		given[io.Closer](t, testkit.Mock[io.Closer](note("mock")))
		given[io.Closer](t, testkit.AutoMock(func() closer { return note("generated") }))
		equal(t, calls, "[]")
	})
	equal(t, []any{calls, s.failures}, "[[Close cleanup] []]")
}

func TestALazyFunctionFailsTheTestWhenCalled(t *testing.T) {
	type source func() (string, error)
	for line, call := range map[string]func(t testing.TB) error{
		"testkit.Mock[Store](struct{ Store }{}), // dep": func(t testing.TB) error {
			return given[Scoped](t, never[*Postgres]())(t.Context(), func(context.Context, Store) error { return nil })
		},
		"testkit.Mock[*DB](new(DB)), // dep": func(t testing.TB) error {
			_, err := given[func() (*DB, error)](t, never[*DB]())()
			return err
		},
		"testkit.Mock[source](func() (string, error) {": func(t testing.TB) error {
			_, err := given[source](t)()
			return err
		},
	} {
		var err error
		s := watch(t, func(t testing.TB) { err = call(t) })
		contains(t, s.failures, "was given dep ", "which was called and has no mock", line)
		equal(t, s.failures, fmt.Sprint([]error{err}))
	}
	var late Lazy
	s := watch(t, func(t testing.TB) { late = given[Lazy](t) })
	_, err := late()
	equal(t, []any{err != nil, s.failures}, "[true []]")
}

func TestWhatWasLeftZeroIsListedOnFailure(t *testing.T) {
	type needs struct {
		dig.In
		Posts    Store
		Drafts   Store
		Mocked   *DB
		Later    Lazy
		Maybe    autowire.Optional[*Search]
		Archives []Archive
		PageSize int
		DSN      string
		Mail     Settings
	}
	opts := autowire.Options(testkit.Mock(&DB{}), autowire.Section("mail", Settings{}, nil), autowire.Alias("a", "b"),
		config("parameters.dsn = '%env(UNSET_IN_TESTS)%'\nmail.host = '%env(UNSET_TOO)%'", ""))
	equal(t, watch(t, func(t testing.TB) { given[needs](t, opts) }).logs, "[]")

	logs := watch(t, func(t testing.TB) { given[needs](t, opts); t.Error("wrong") }).logs
	contains(t, logs, `were left zero; to fill one, add its line to the options:
    testkit.Mock[Store](struct{ Store }{}), // Posts; Drafts
    testkit.Mock[*Search](new(Search)), // Maybe
    testkit.Mock[Archive](struct{ Archive }{}), // Archives: it is empty
    autowire.Param("page_size", 0), // PageSize
    autowire.Param("dsn", "..."), // DSN: the environment variable UNSET_IN_TESTS is not set
    // the section [mail]: the environment variable UNSET_TOO is not set
Unit passed over 1 problem`, `alias "a"`)

	s := watch(t, func(t testing.TB) {
		testkit.Unit[*Blog](t, autowire.Provide(func(s Store, _ int) *Blog { return NewBlog(fake(s.Title())) }))
	})
	contains(t, s.failures, "panic at unit_test.go:", "nil pointer")
	contains(t, s.logs, "(struct{ Store }{}), // argument 0", "testkit.Mock[int](0), // argument 1: no catalog gives its name")
}

func TestWhatFailsAUnit(t *testing.T) {
	type maker interface{ Make(Store) *Blog }
	blog, mock := autowire.Provide(NewBlog), testkit.Mock[Store](fake("mock"))
	for words, opts := range map[string][]autowire.Option{
		"Unit needs *testkit_test.Blog, which no service provides": {mock},
		"a constructor must be a function":                         {autowire.Provide(NewBlog(nil))},
		"which has no constructor":                                 {autowire.Value(&Blog{})},
		"give Unit only the constructor that is meant":             {blog, never[*Blog]()},
		"registered twice, each time with settings":                {autowire.Service(NewBlog, autowire.Priority(1)), autowire.Service(NewBlog, autowire.Priority(2))},
		"failed: broken":                                           {autowire.Provide(func() (*Blog, error) { return nil, errors.New("broken") })},
		`has no parameter "1"`:                                     {autowire.Service(NewBlog, autowire.Arg("1", 1))},
		"services.toml:1":                                          {blog, config("[", "")},
		"testkit.Mock[maker](struct{ maker }{}),":                  {never[maker](), autowire.Factory("maker:Make")},
		"remove it: Unit gives mocks only to testkit_test.NewBlog": {blog, autowire.Provide(NewPostgres), testkit.Mock(&DB{})},
		"mocked twice":                                             {blog, mock, mock},
		"cannot be nil":                                            {blog, testkit.Mock[Store](nil)},
		"choose with a mock of this very type":                     {blog, testkit.Mock(fake("a")), testkit.Mock[Archive](&Memory{})},
		"is set twice": {
			catalog(discovery.Constructor{Func: func(int) *Blog { return &Blog{} }, Params: []string{"size"}}), autowire.Param("size", 1), autowire.Param("size", 2),
		},
	} {
		got := watch(t, func(t testing.TB) { testkit.Unit[*Blog](t, opts...) }).failures
		if len(got) != 1 || !strings.Contains(got[0], words) {
			t.Errorf("want one failure with %q, got %q", words, got)
		}
	}
}
