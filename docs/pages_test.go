package docs

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"os"
	"reflect"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/gorilla/sessions"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/session"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/discovery"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
	"github.com/wireloom/wireloom/testkit"
)

// The tests in this file take samples from the pages as they stand, and run them.

// sample returns the first sample of a page in a language that holds some text.
func sample(t *testing.T, page, language, text string) string {
	t.Helper()
	content, err := os.ReadFile(page)
	if err != nil {
		t.Fatal(err)
	}
	for _, s := range samples(string(content), language) {
		if strings.Contains(s, text) {
			return s
		}
	}
	t.Fatalf("%s has no %s sample with %q", page, language, text)
	return ""
}

func config(services, routes string) autowire.Option {
	return kernel.Config(fstest.MapFS{"services.toml": {Data: []byte(services)}, "routes.toml": {Data: []byte(routes)}})
}

func discovered(constructors ...discovery.Constructor) autowire.Option {
	return discovery.Register(discovery.Catalog{Format: 1, Packages: []discovery.Package{{Path: module + "docs", Name: "docs", Constructors: constructors}}})
}

func expectBody(t *testing.T, response *testkit.Response, want string) {
	t.Helper()
	if got := strings.TrimSpace(response.Body); got != want {
		t.Errorf("got %d %s\nwant %s", response.Status, got, want)
	}
}

type Cart struct{}

func (Cart) Add(s *sessions.Session, item string) http.Handler {
	s.Values["item"] = item
	s.AddFlash("Added to your cart.", "success")
	return resolver.RedirectToRoute("cart", nil)
}

func (Cart) Show(s *sessions.Session) string { return fmt.Sprint(s.Values["item"]) }

func TestTheFirstSessionSampleBoots(t *testing.T) {
	shop := autowire.Options(
		autowire.Use(session.Bundle()), autowire.Value(Cart{}), config(sample(t, "bundles/session.md", "toml", ""), ""),
		kernel.Routes(
			routeloader.Route{Name: "add", Path: "/cart/{item}", Controller: "Cart:Add"},
			routeloader.Route{Name: "cart", Path: "/cart", Controller: "Cart:Show"},
		),
	)
	for _, c := range []struct{ name, environment, secret string }{
		{"dev without a secret", "dev", ""},
		{"test without a secret", "test", ""},
		{"prod with one", "prod", strings.Repeat("s", 32)},
	} {
		t.Run(c.name, func(t *testing.T) {
			setSecret(t, c.secret)
			client := testkit.App(t, shop, autowire.Environment(c.environment))
			client.Send("POST", "/cart/tea", nil).Expect(http.StatusSeeOther)
			expectBody(t, client.Get("/cart"), "tea")
		})
	}
	setSecret(t, "")
	if _, err := kernel.New(shop, autowire.Environment("prod")); err == nil || !strings.Contains(err.Error(), "SESSION_SECRET is not set") {
		t.Errorf("in prod without a secret, the boot says: %v", err)
	}
}

// setSecret sets the variable for one test, or unsets it for "".
func setSecret(t *testing.T, secret string) {
	t.Helper()
	t.Setenv("SESSION_SECRET", secret)
	if secret != "" {
		return
	}
	if err := os.Unsetenv("SESSION_SECRET"); err != nil {
		t.Fatal(err)
	}
}

type Settings struct {
	Theme string `json:"theme"`
}

func NewSettings() *Settings { return &Settings{"from the container"} }

type SettingsController struct{}

func NewSettingsController(*Settings) *SettingsController { return &SettingsController{} }

func (*SettingsController) Save(settings *Settings) string { return settings.Theme }

func (*SettingsController) Again() http.Handler {
	return resolver.Forward("SettingsController:Save", nil)
}

func (*SettingsController) Reset() http.Handler {
	return resolver.Forward("SettingsController:Save", map[string]any{"settings": &Settings{"from the forward"}})
}

func TestChoosingAResolver(t *testing.T) {
	const forwards = `
again = { path = "/again", controller = "SettingsController:Again" }
reset = { path = "/reset", controller = "SettingsController:Reset" }
`
	app := func(routes string) autowire.Option {
		return autowire.Options(config("", forwards+routes), discovered(
			discovery.Constructor{Func: NewSettings},
			discovery.Constructor{Func: NewSettingsController, Params: []string{"_"}, Methods: map[string]discovery.Method{"Save": {Params: []string{"settings"}}}},
		))
	}
	const body = `{"theme":"from the body"}`
	toInput := sample(t, "actions.md", "toml", "resolvers")
	toService := strings.Replace(toInput, `"input"`, `"service"`, 1)

	unpinned, _, _ := strings.Cut(toInput, "resolvers")
	_, err := kernel.New(app(unpinned))
	if want := `resolvers = { settings = "service" }, or { settings = "input" }`; err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("without the line, the boot says: %v", err)
	}
	for routes, want := range map[string]string{toInput: "from the body", toService: "from the container"} {
		client := testkit.App(t, app(routes))
		expectBody(t, client.Send("POST", "/settings", body), want)
		expectBody(t, client.Send("POST", "/again", body), want)
		expectBody(t, client.Send("POST", "/reset", body), "from the forward")
	}
	disagreeing := toInput + strings.NewReplacer("[settings_save]", "[other]", "/settings", "/other").Replace(toService)
	testkit.App(t, app(disagreeing)).Send("POST", "/again", body).Expect(http.StatusInternalServerError)
}

type NewPost struct {
	Title string `json:"title" validate:"required,max=80"`
	Draft bool   `query:"draft"`
}

type PostController struct{}

func (c *PostController) Create(ctx context.Context, in NewPost) (string, error) {
	return fmt.Sprint(in), ctx.Err()
}

func TestTheFirstInputSample(t *testing.T) {
	client := testkit.App(t, autowire.Value(&PostController{}), kernel.Routes(routeloader.Route{Name: "create", Path: "/posts", Controller: "PostController:Create"}))
	expectBody(t, client.Send("POST", "/posts?draft=1", `{"title":"Hello"}`), "{Hello true}")
	expectBody(t, client.Send("POST", "/posts", `{}`), strings.TrimSpace(sample(t, "input.md", "json", "")))
}

type Post struct {
	ID    int    `json:"id"`
	Title string `json:"title"`
	Draft bool   `json:"-"`
}

type Posts struct{ byID map[int]*Post }

func (c *Posts) Show(id int) (*Post, error) {
	post := c.byID[id]
	if post != nil && post.Draft {
		return nil, resolver.Errorf(http.StatusForbidden, "post %d is a draft", id)
	}
	return post, nil // 200 with JSON, or 404 for nil
}

func TestTheFirstResultSample(t *testing.T) {
	posts := &Posts{map[int]*Post{1: {ID: 1, Title: "Hello"}, 7: {Draft: true}}}
	client := testkit.App(t, autowire.Value(posts), kernel.Routes(routeloader.Route{Name: "show", Path: "/{id}", Controller: "Posts:Show"}))
	expectBody(t, client.Get("/1"), `{"id":1,"title":"Hello"}`)
	client.Get("/2").Expect(http.StatusNotFound)
	expectBody(t, client.Get("/7"), strings.TrimSpace(sample(t, "results.md", "json", "")))
}

func NewLogger() *slog.Logger { return slog.New(slog.NewJSONHandler(os.Stdout, nil)) }

func TestADiscoveredLoggerReplacesTheKernels(t *testing.T) {
	client := testkit.App(t, discovered(discovery.Constructor{Func: NewLogger}))
	if handler := testkit.Get[*slog.Logger](t, client.Container()).Handler(); reflect.TypeOf(handler) != reflect.TypeFor[*slog.JSONHandler]() {
		t.Errorf("the logger has a %T", handler)
	}
}

type (
	origin  string
	source  interface{ From() string }
	another struct{}
)

func (o origin) From() string { return string(o) }
func (another) From() string  { return "another" }

func byHand() origin    { return "hand" }
func byCatalog() origin { return "catalog" }
func byBundle() origin  { return "bundle" }

func TestReplacingAService(t *testing.T) {
	catalog := discovered(discovery.Constructor{Func: byCatalog})
	bundle := func(settings ...autowire.ServiceOption) autowire.Option {
		return autowire.Use(autowire.Bundle{Name: "b", Options: []autowire.Option{autowire.Service(byBundle, settings...)}})
	}
	for want, opts := range map[string][]autowire.Option{
		"hand [hand]":              {autowire.Provide(byHand), catalog, bundle()},
		"catalog [catalog]":        {catalog, bundle()},
		"catalog [bundle catalog]": {catalog, bundle(autowire.Name("kept"))},
	} {
		c := testkit.Container(t, opts...)
		if got := fmt.Sprintf("%s %s", testkit.Get[origin](t, c), testkit.Get[[]source](t, c)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	_, err := autowire.Get[source](testkit.Container(t, catalog, autowire.Value(another{})))
	if err == nil || !strings.Contains(err.Error(), "2 services implement") {
		t.Errorf("origin chose between two types: %v", err)
	}
}

type Pool struct{ log io.Writer }

func (p *Pool) OnStart(ctx context.Context) error { return p.ping(ctx) }

func (p *Pool) Close() error { return p.release() }

func (p *Pool) ping(context.Context) error { _, err := io.WriteString(p.log, "started "); return err }
func (p *Pool) release() error             { _, err := io.WriteString(p.log, "closed"); return err }

func TestTheLifeOfAService(t *testing.T) {
	var log strings.Builder
	app, err := kernel.New(autowire.Provide(func() *Pool { return &Pool{&log} }))
	if err != nil {
		t.Fatal(err)
	}
	if err := app.Close(t.Context()); err != nil || log.String() != "started closed" {
		t.Errorf("got %q, %v", &log, err)
	}
}
