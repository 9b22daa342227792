package kernel_test

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"testing/fstest"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/discovery"
	"github.com/wireloom/wireloom/routeloader"
)

// Catalog stands for the one in wireloom_gen.go.
var Catalog = catalog(NewPosts, NewMemory)

func ExampleMain() {
	kernel.Main(discovery.Register(Catalog), kernel.Config(os.DirFS("config")))
}

// show prints an application's answer to a GET request.
func show(path string, opts ...autowire.Option) {
	app, err := kernel.New(opts...)
	if err != nil {
		log.Fatal(err)
	}
	defer app.Close(context.Background())
	w := httptest.NewRecorder()
	app.ServeHTTP(w, httptest.NewRequest("GET", path, nil))
	fmt.Println(w.Code, w.Header()["X-Frame-Options"], w.Body)
}

func ExampleNew() {
	app, err := kernel.New(kernel.Routes(routeloader.Route{Name: "old", Path: "/old", Handler: http.RedirectHandler("/new", http.StatusFound)}))
	if err != nil {
		log.Fatal(err)
	}
	defer app.Close(context.Background())

	w := httptest.NewRecorder()
	app.ServeHTTP(w, httptest.NewRequest("GET", "/old", nil))
	fmt.Println(w.Code, w.Header().Get("Location"))
	// Output: 302 /new
}

func ExampleConfig() {
	files := fstest.MapFS{
		"routes.toml":   {Data: []byte(`post_show = { path = "/posts/{id}", controller = "blog.Posts:Show" }`)},
		"services.toml": {Data: []byte(`parameters.page_size = 20`)},
	}
	show("/posts/7", discovery.Register(Catalog), kernel.Config(files))
	// Output: 200 [] post 7
}

func ExampleRoutes() {
	routes := kernel.Routes(routeloader.Route{Name: "post_show", Path: "/posts/{id}", Controller: "blog.Posts:Show"})
	show("/posts/7", routes, discovery.Register(Catalog), autowire.Param("page_size", 20))
	// Output: 200 [] post 7
}

func ExampleRun() {
	code := kernel.Run(context.Background(), []string{"lint"}, os.Stdout, os.Stderr, autowire.Environment("prod"))
	fmt.Println(code)
	// Output:
	// no problems in 1 service and 0 routes (environment prod)
	// 0
}

type TitleCommand struct {
	store Store
	id    int
}

func NewTitleCommand(store Store) *TitleCommand { return &TitleCommand{store: store} }

func (*TitleCommand) Describe() (usage, summary string) { return "post:title", "Print a post's title" }

func (c *TitleCommand) Flags(flags *flag.FlagSet) { flags.IntVar(&c.id, "id", 1, "the post") }

func (c *TitleCommand) Run(_ context.Context, _ []string, out io.Writer) error {
	_, err := fmt.Fprintln(out, c.store.Title(c.id))
	return err
}

func ExampleCommand() {
	kernel.Run(context.Background(), []string{"post:title", "--id", "7"}, os.Stdout, os.Stderr, autowire.Provide(NewTitleCommand, NewMemory))
	// Output: post 7
}

type OrderPlaced struct{ ID int }

type Shop struct {
	placed kernel.Dispatcher[OrderPlaced]
}

func NewShop(placed kernel.Dispatcher[OrderPlaced]) *Shop { return &Shop{placed} }

func (s *Shop) Order(ctx context.Context) error { return s.placed(ctx, OrderPlaced{ID: 7}) }

type Receipts struct{}

func NewReceipts() *Receipts { return &Receipts{} }

func (*Receipts) OnOrderPlaced(_ context.Context, order OrderPlaced) error {
	fmt.Println("a receipt for order", order.ID)
	return nil
}

func ExampleDispatcher() {
	show("/order", autowire.Provide(NewShop, NewReceipts), kernel.Routes(routeloader.Route{Name: "order", Path: "/order", Controller: "Shop:Order"}))
	// Output:
	// a receipt for order 7
	// 204 []
}

type Headers struct{}

func (Headers) OnResponse(_ context.Context, event *kernel.ResponseEvent) error {
	event.Header.Set("X-Frame-Options", "DENY")
	return nil
}

func ExampleResponseEvent() {
	show("/", autowire.Value(Headers{}))
	// Output: 404 [DENY] {"title":"Not Found","status":404,"detail":"no route matches this address"}
}

func ExampleCheck() {
	namesRoutes := kernel.Check(func(in *kernel.Inspection) error {
		for _, r := range in.Router.Routes() {
			if len(r.Methods) == 0 {
				in.Warn("any-method", r.Name, fmt.Errorf("%s:%d: route %q takes any method\nlist its methods", r.File, r.Line, r.Name))
			}
		}
		return nil
	})
	home := kernel.Routes(routeloader.Route{Name: "home", Path: "/", Handler: http.NotFoundHandler(), File: "routes.go", Line: 7})
	kernel.Run(context.Background(), []string{"lint"}, os.Stdout, os.Stdout, namesRoutes, home, autowire.Environment("prod"))
	// Output:
	// warning: routes.go:7: route "home" takes any method
	//     list its methods
	//     if it is meant, add under [kernel.silence]: "home" = ["any-method"]
	//
	// no problems in 2 services and 1 route (environment prod), but 1 warning
}
