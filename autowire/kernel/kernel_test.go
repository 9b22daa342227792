package kernel_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"reflect"
	"testing"
	"testing/fstest"

	"github.com/gorilla/mux"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
	"github.com/wireloom/wireloom/testkit"
)

const meRoute = "[me]\npath = '/me'\ncontroller = 'blog.Posts:Me'\n"

func TestServing(t *testing.T) {
	client := testkit.App(t, blog(meRoute+"[search]\npath = '/search'\ncontroller = 'Posts:search'", ""), discovered(NewUsers, NewUser))
	client.Header.Set("User", "reader")
	equal(t, client.Get("/posts/7").Body, "post 7")
	equal(t, client.Get("/me").Body, "reader of post 1")
	equal(t, client.Get("/search?q=a").Body, "apost 0")
	client.Get("/search").Expect(http.StatusUnprocessableEntity)
	client.Get("/posts/x").Expect(http.StatusNotFound)
	client.Send("POST", "/posts/7", nil).Expect(http.StatusMethodNotAllowed)
}

func TestEveryProblemInOneRun(t *testing.T) {
	err := bootError(
		discovered(NewPosts, NewMemory, NewPostgres), autowire.Provide(func() *User { t.Error("a constructor ran"); return nil }),
		config(`[list]
path = "/posts/{id}"
controller = "blog.Posts:Show"

[typo]
path = "/typo"
controller = "blog.Posts:Shw"

[nobody]
path = "/nobody"
controller = "blog.Post:Show"

[rate]
path = "/rate/{id}"
method = "POST"
controller = "blog.Posts:Rate"
`, "[kernel]\nmiddleware = ['cors']\nbase_url = 'example.com'"))
	golden(t, "problems", fmt.Sprintln(err))
}

func TestMistakesWithTheFolder(t *testing.T) {
	for words, files := range map[string]fs.FS{
		"the folder nowhere does not exist":     os.DirFS("nowhere"),
		`pass fs.Sub(files, "config")`:          fstest.MapFS{"config/routes.toml": {}},
		"config/routes.yaml: this file is not":  folder("routes.yaml", ""),
		"config/service.toml: this file is not": folder("service.toml", ""),
		"file system is nil":                    nil,
	} {
		mentions(t, bootError(kernel.Config(files)), "1 problem", words)
	}
	testkit.App(t, kernel.Config(fstest.MapFS{})).Get("/").Expect(http.StatusNotFound)
	testkit.App(t).Get("/").Expect(http.StatusNotFound)
}

type worker struct {
	log *journal
	err error
}

func (w *worker) OnStart(context.Context) error { w.log.add("start"); return w.err }
func (w *worker) OnStop(context.Context) error  { w.log.add("stop"); return nil }
func (w *worker) Close() error                  { w.log.add("close"); return nil }

func TestBootAndClose(t *testing.T) {
	log := new(journal)
	app, err := kernel.New(discovered(func() *worker { return &worker{log: log} }))
	equal(t, err, nil)
	equal(t, app.Close(t.Context()), nil)
	equal(t, log.String(), "start, stop, close")
}

func TestAFailedBootClosesWhatItBuilt(t *testing.T) {
	boom := errors.New("boom")
	for want, opt := range map[string]func(*journal) autowire.Option{
		"start, close": func(log *journal) autowire.Option {
			return autowire.Provide(NewMemory, func() *worker { return &worker{log, boom} })
		},
		"close": func(log *journal) autowire.Option {
			return autowire.Provide(func() *worker { return &worker{log: log} }, func(*worker) (Store, error) { return nil, boom })
		},
	} {
		log := new(journal)
		equal(t, errors.Is(bootError(blog("", ""), opt(log)), boom), true)
		equal(t, log.String(), want)
	}
}

func TestTheBootBuildsWhatPerRequestServicesNeed(t *testing.T) {
	mentions(t, bootError(at("/a", func(*greeter) {}), discovered(
		func(*http.Request, *Memory) *greeter { return nil },
		func() (*Memory, error) { return nil, errors.New("boom") },
	)), "boom", `needed by route "/a"`)
}

func TestAMissingVariableFailsTheBoot(t *testing.T) {
	err := bootError(blog("", "bind.Store = 'Postgres'\nparameters.dsn = '%env(WL_UNSET)%'"), discovered(NewPostgres))
	mentions(t, err, "WL_UNSET is not set", `needed by route "show"`)
}

func TestAVariableThatOnlyACommandNeedsDoesNotStopServing(t *testing.T) {
	app := autowire.Options(discovered(NewPostgres), blog("", "bind.Store = 'Memory'\nservices.Postgres.arguments.dsn = '%env(WL_UNSET)%'"))
	command := autowire.Provide(func(*Postgres) task { return nil })
	equal(t, testkit.App(t, app, command).Get("/posts/1").Body, "post 1")
	mentions(t, bootError(app, command, autowire.Provide(func(*Postgres) *worker { return nil })), "WL_UNSET is not set")
	mentions(t, bootError(app, command, at("/a", func(*Postgres) {})), "WL_UNSET is not set")
}

func TestABindingThatNothingUsesIsReported(t *testing.T) {
	mentions(t, bootError(blog("", "bind.'mail.Sender' = 'Memory'")), "config/services.toml:2", "no constructor or action takes")
}

// registry can answer Supports only once it is built.
type registry struct{ types map[reflect.Type]any }

func (g *registry) Supports(arg resolver.Argument) bool { return g.types[arg.Type] != nil }

func (g *registry) Resolve(_ *http.Request, arg resolver.Argument) (any, error) {
	return g.types[arg.Type], nil
}

func newRegistry() *registry {
	return &registry{map[reflect.Type]any{reflect.TypeFor[*User](): &User{"registered"}}}
}

func TestAResolverThatNeedsItsState(t *testing.T) {
	for _, entity := range []autowire.Option{nil, discovered(NewUser)} {
		app := autowire.Options(blog(meRoute, ""), discovered(newRegistry), entity)
		equal(t, testkit.App(t, app).Get("/me").Body, "registered")
		out, code := console(t, "lint", app)
		mentions(t, out, "only the boot can tell")
		equal(t, code, 0)
	}
	mentions(t, bootError(blog("[rate]\npath = '/{id}'\ncontroller = 'Posts:Rate'", ""), discovered(newRegistry)), "stars")
}

type account struct {
	Admin bool `json:"admin"`
}

type accounts struct{}

func (accounts) Supports(arg resolver.Argument) bool {
	return arg.Type == reflect.TypeFor[*account]() && arg.Route.Name == "/own"
}

func (accounts) Resolve(*http.Request, resolver.Argument) (any, error) { return &account{}, nil }

func TestAClientNeverSuppliesAServiceOrAnEntityByAccident(t *testing.T) {
	isAdmin := func(a *account) bool { return a.Admin }
	newAccount := func() *account { return &account{} }
	app := at("/a", isAdmin)
	mentions(t, bootError(app, autowire.Provide(newAccount)), "from the request's body, but it is also the service", `= "service" }`)
	mentions(t, bootError(app, discovered(newAccount), autowire.Provide(func(*account) *greeter { return nil })), "also the service")
	mentions(t, bootError(app, at("/own", isAdmin), autowire.Value(accounts{})), `kernel_test.accounts supplies it for route "/own"`)

	// An entity's constructor that nothing uses makes no service of it.
	equal(t, testkit.App(t, app, discovered(newAccount)).Send("POST", "/a", account{true}).Body, "true\n")
	for pin, want := range map[string]string{"input": "true\n", "service": "false\n"} {
		client := testkit.App(t, autowire.Provide(newAccount), autowire.Value(isAdmin, autowire.Name("f")),
			kernel.Routes(routeloader.Route{Name: "a", Path: "/a", Controller: "f", Arguments: []string{"a"}, Resolvers: map[string]string{"a": pin}}))
		equal(t, client.Send("POST", "/a", account{true}).Body, want)
	}
}

type visitor struct{ name string }

func (v *visitor) Supports(arg resolver.Argument) bool { return arg.Type == reflect.TypeFor[*User]() }

func (v *visitor) Resolve(*http.Request, resolver.Argument) (any, error) { return &User{v.name}, nil }

func (v *visitor) Middleware(next http.Handler) http.Handler { return mark(v.name)(next) }

func (v *visitor) Greet(other *visitor, user *User) string {
	return fmt.Sprint(v.name, " ", user.name, " ", v == other)
}

func TestPerRequestServices(t *testing.T) {
	log := new(journal)
	newVisitor := func(r *http.Request) (*visitor, func()) {
		log.add("hello", r.PathValue("name"))
		return &visitor{r.PathValue("name")}, func() { log.add("bye") }
	}
	client := testkit.App(t, discovered(newVisitor),
		config("[greet]\npath = '/{name}'\ncontroller = 'visitor:Greet'", "kernel.middleware = ['visitor']"))
	for _, name := range []string{"a", "b"} {
		response := client.Get("/" + name)
		equal(t, response.Body, name+" "+name+" true")
		equal(t, response.Header.Get("Via"), name)
	}
	equal(t, log.String(), "hello a, bye, hello b, bye")
}

type greeter struct{ path string }

func (g *greeter) Hello() string { return g.path }

func TestAForwardToAServiceThatTheBootDidNotSee(t *testing.T) {
	cleaned := make(chan bool, 1)
	client := testkit.App(t, at("/a", func() http.Handler { return resolver.Forward("greeter:Hello", nil) }),
		discovered(func(r *http.Request) (*greeter, func()) { return &greeter{r.URL.Path}, func() { cleaned <- true } }))
	equal(t, client.Get("/a").Body, "/a")
	<-cleaned
}

func TestGlobalMiddleware(t *testing.T) {
	tagged := func(name, priority string) autowire.Option {
		return autowire.Value(mark(name), autowire.Name(name), autowire.Tag("kernel.middleware", map[string]string{"priority": priority}))
	}
	client := testkit.App(t, blog("", "kernel.middleware = ['b', '@a']"), tagged("last", "-1"), tagged("first", "1"), tagged("b", "9"), tagged("zero", "0"),
		autowire.Value(mark("a"), autowire.Name("a")))
	for _, request := range [][2]string{{"GET", "/posts/1"}, {"GET", "/none"}, {"PUT", "/posts/1"}, {"OPTIONS", "/posts/1"}} {
		equal(t, fmt.Sprint(client.Send(request[0], request[1], nil).Header["Via"]), "[first b a zero last]")
	}
	mentions(t, bootError(blog("", "kernel.middleware = ['Memory']")), "config/services.toml:2", "middleware is a func")
}

func TestAPanicOutsideAnActionIsALogged500(t *testing.T) {
	t.Setenv("WL_KEY", "hunter2")
	panics := http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic("hunter2") })
	service := autowire.Service(func(string) func(http.Handler) http.Handler {
		return func(http.Handler) http.Handler { return panics }
	}, autowire.Name("m"), autowire.Arg("0", "%env(WL_KEY)%"))
	for _, opt := range []autowire.Option{
		blog("", "kernel.middleware = ['m']"), blog("middleware = ['m']", ""),
		kernel.Routes(routeloader.Route{Name: "go", Path: "/posts/1", Handler: panics}),
	} {
		log := new(journal)
		response := testkit.App(t, opt, service, log.logger()).Get("/posts/1").Expect(http.StatusInternalServerError)
		equal(t, response.Body, `{"title":"Internal Server Error","status":500}`+"\n")
		mentions(t, log, "panic: ***")
	}
}

type muxSetup struct{}

func TestTheMuxRouter(t *testing.T) {
	t.Run("a service takes it", func(t *testing.T) {
		client := testkit.App(t, blog("", ""), autowire.Provide(func(m *mux.Router) muxSetup {
			equal(t, m.Get("show") != nil, true)
			m.Use(mark("mux"))
			return muxSetup{}
		}))
		equal(t, client.Get("/posts/1").Header.Get("Via"), "mux")
	})
	t.Run("the application supplies it", func(t *testing.T) {
		m := mux.NewRouter()
		m.HandleFunc("/own", func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "own") })
		client := testkit.App(t, blog("", ""), autowire.Value(m))
		m.Use(mark("mux"))
		equal(t, client.Get("/own").Body, "own")
		equal(t, client.Get("/posts/1").Header.Get("Via"), "mux")
	})
	t.Run("it is got after the boot", func(t *testing.T) {
		client := testkit.App(t, blog("", ""))
		testkit.Get[*mux.Router](t, client.Container()).Use(mark("mux"))
		equal(t, client.Get("/posts/1").Header.Get("Via"), "mux")
	})
	t.Run("an action takes it", func(t *testing.T) {
		client := testkit.App(t, blog("", ""), at("/a", func(m *mux.Router) string { return m.Get("show").GetName() }))
		equal(t, client.Get("/a").Body, "show")
	})
}

type crud struct{ urls *routeloader.URLGenerator }

func (crud) LoadRoutes(resource string) ([]routeloader.Route, error) {
	return []routeloader.Route{{Name: resource, Path: "/" + resource + "/{id}", Controller: "Posts:Show"}}, nil
}

func TestWhereRoutesComeFrom(t *testing.T) {
	bundle := autowire.Bundle{Name: "extra", Files: folder("routes.toml", "[b]\npath = '/%section%/{id}'\ncontroller = 'Posts:Show'")}
	client := testkit.App(t, autowire.Use(bundle), discovered(func(urls *routeloader.URLGenerator) crud { return crud{urls} }), blog(`
[custom]
type = "crud"
resource = "books"
[bundles]
resource = "@*/routes.toml"
[directives]
type = "directives"
resource = "kernel_test"
["when@test".only]
path = "/test/{id}"
controller = "Posts:Show"`, "parameters.section = 'news'\nkernel.base_url = 'https://example.test'"))
	for _, path := range []string{"/books/1", "/news/1", "/annotated/1", "/test/1"} {
		equal(t, client.Get(path).Body, "post 1")
	}
	url, err := testkit.Get[crud](t, client.Container()).urls.URL(nil, "books", map[string]any{"id": 3})
	equal(t, err, nil)
	equal(t, url, "https://example.test/books/3")
	mentions(t, bootError(blog("[x]\ntype = 'Memory'\nresource = 'x'", "")), "config/routes.toml:", "is no route loader")
}

func TestABundleDefinesAControllerForEachEntry(t *testing.T) {
	type pages struct{ Texts map[string]string }
	bundle := autowire.Section("pages", pages{}, func(p pages) autowire.Option {
		var opts []autowire.Option
		for name, text := range p.Texts {
			opts = append(opts,
				autowire.Service(func(text string) *greeter { return &greeter{text} }, autowire.Name("page."+name), autowire.Arg("0", autowire.Literal(text))),
				kernel.Routes(routeloader.Route{Name: name, Path: "/" + name, Controller: "page." + name + ":Hello"}))
		}
		return autowire.Options(opts...)
	})
	client := testkit.App(t, autowire.Use(autowire.Bundle{Name: "pages", Options: []autowire.Option{bundle}}), at("/own", func() string { return "own" }),
		config("", "pages.texts = { about = '@us', terms = 'none' }"))
	equal(t, client.Get("/about").Body+client.Get("/terms").Body+client.Get("/own").Body, "@usnoneown")
}

type plainErrors struct{ _ *resolver.Resolver }

func (plainErrors) RenderError(w http.ResponseWriter, _ *http.Request, p *resolver.Problem) {
	http.Error(w, "sorry: "+p.Title, p.Status)
}

func TestTheErrorRendererIsFound(t *testing.T) {
	renderer := discovered(func(*resolver.Resolver) plainErrors { return plainErrors{} })
	equal(t, testkit.App(t, renderer).Get("/").Body, "sorry: Not Found\n")
	mentions(t, bootError(renderer, autowire.Value(&plainErrors{})), "rendering of errors", "2 services implement")
}

func TestLimitsAreConfigured(t *testing.T) {
	type input struct {
		Text string `json:"text"`
	}
	client := testkit.App(t, at("/a", func(in input) string { return in.Text }), config("", "kernel.body_limit = 12"))
	equal(t, client.Send("POST", "/a", input{"a"}).Body, "a")
	client.Send("POST", "/a", input{"ab"}).Expect(http.StatusRequestEntityTooLarge)
	mentions(t, bootError(config("", "kernel.body_limit = 0")), "must be above zero")
}

func TestAPlainContainerReadsTheApplicationsConfiguration(t *testing.T) {
	c := testkit.Container(t, blog("", "kernel.drain_delay = '1s'"))
	path, err := testkit.Get[*routeloader.URLGenerator](t, c).Path("show", map[string]any{"id": 1})
	equal(t, err, nil)
	equal(t, path, "/posts/1")
}
