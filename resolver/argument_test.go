package resolver_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/netip"
	"reflect"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/wireloom/wireloom/resolver"
)

func placeholder[T any](t *testing.T, good map[string]string, bad ...string) {
	t.Helper()
	var calls atomic.Int64
	s := setup{pattern: "/s/{v}", action: func(v T) string { calls.Add(1); return fmt.Sprint(v) }}.start(t)
	for text, want := range good {
		s.get("/s/"+text).is(200, want)
	}
	for _, text := range bad {
		s.get("/s/"+text).has(404, "v must be")
	}
	if int(calls.Load()) != len(good) {
		t.Errorf("%s: the action ran %d times for %d good values", reflect.TypeFor[T](), calls.Load(), len(good))
	}
}

func TestPlaceholderTypes(t *testing.T) {
	type texts = map[string]string
	placeholder[int64](t, texts{"9223372036854775807": "9223372036854775807", "-7": "-7", "010": "10"}, "9223372036854775808", "1.5", "0x10", "x")
	placeholder[int](t, nil, "9223372036854775808")
	placeholder[uint8](t, texts{"255": "255"}, "300", "-1")
	placeholder[float32](t, texts{"1.5": "1.5"}, "1e39", "NaN", "Inf")
	placeholder[bool](t, texts{"on": "true", "0": "false"}, "maybe")
	placeholder[string](t, texts{"a%2Fb%2520": "a/b%20"})
	placeholder[time.Duration](t, texts{"90s": "1m30s"}, "90")
	placeholder[time.Time](t, texts{"2026-12-20": "2026-12-20 00:00:00 +0000 UTC"}, "2026-02-30")
	placeholder[netip.Addr](t, texts{"192.0.2.1": "192.0.2.1"}, "192.0.2")
}

type repos struct{}

func (repos) Show(_ context.Context, repo, owner string) string { return owner + " owns " + repo }

// catalog adds parameter names to ready-made services, and records questions by type.
type catalog struct {
	resolver.Services
	params map[string][]string
	asked  []reflect.Type
	edit   func(*resolver.Service)
}

func (c *catalog) ByID(id, neededBy string) (resolver.Service, error) {
	s, err := c.Services.ByID(id, neededBy)
	s.Params = func(method string) []string { return c.params[method] }
	if c.edit != nil {
		c.edit(&s)
	}
	return s, err
}

func (c *catalog) ByType(t reflect.Type, neededBy string) (resolver.Service, error) {
	c.asked = append(c.asked, t)
	return c.Services.ByType(t, neededBy)
}

func TestArgumentsGoByName(t *testing.T) {
	for _, names := range [][]string{{"ctx", "repo", "owner"}, {"repo", "owner"}, {"Re_Po", "OWNER"}} {
		route := resolver.Route{Controller: "action::show", Arguments: names}
		setup{pattern: "/{owner}/{repo}", action: repos{}, route: route}.start(t).get("/reader/loom").is(200, "reader owns loom")
	}
	services := &catalog{Services: resolver.Instances(map[string]any{"repos": repos{}}), params: map[string][]string{"Show": {"_", "repoName", "ownerID"}}}
	setup{pattern: "/{owner_id}/{repo_name}", route: resolver.Route{Controller: "repos:Show"}, config: resolver.Config{Services: services}}.
		start(t).get("/reader/loom").is(200, "reader owns loom")
}

func TestAbsentPlaceholdersAndDefaults(t *testing.T) {
	action := func(page int, tag *string, size resolver.Optional[uint8], wait time.Duration, ids ...int) string {
		text := fmt.Sprint(page, tag == nil, size, wait, ids)
		ids[0] = 99 // the next request must not see this
		return text
	}
	route := named("page", "tag", "size", "wait", "ids")
	route.Defaults = map[string]any{"page": "1", "tag": nil, "wait": "2s", "ids": []int{3, 4}}
	s := setup{pattern: "/{page}/{tag}/{size}", action: action, route: route}.start(t)
	s.get("/").is(200, "1 true {0 false} 2s [3 4]")
	s.get("/5/go/0").is(200, "5 false {0 true} 2s [3 4]")

	route.Defaults = map[string]any{"page": int64(7), "wait": "1s", "ids": []any{int64(1), "2"}}
	setup{action: action, route: route}.start(t).get("/").is(200, "7 true {0 false} 1s [1 2]")
}

type user struct {
	Name string `json:"name"`
}

func attributes(values map[string]any) func(http.Handler) http.Handler {
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			for name, value := range values {
				r = resolver.WithAttribute(r, name, value)
			}
			next.ServeHTTP(w, r)
		})
	}
}

func TestAttributes(t *testing.T) {
	route := named("id", "owner", "theme", "limit", "roles")
	route.Defaults, route.Resolvers = map[string]any{"theme": "light"}, map[string]string{"owner": "attribute"}
	s := setup{pattern: "/{id}", route: route, action: func(id int, owner *user, theme string, limit *int, roles ...string) string {
		return fmt.Sprintln(id, owner.Name, theme, limit != nil && *limit == 5, roles)
	}}
	s.wrap = attributes(map[string]any{"id": 9, "owner": &user{"Reader"}, "theme": "dark", "limit": "5", "roles": []string{"a", "b"}})
	s.start(t).get("/1").is(200, "1 Reader dark true [a b]")
	s.wrap = attributes(map[string]any{"owner": &user{"Reader"}})
	s.start(t).get("/1").is(200, "1 Reader light false []")
	route.Resolvers["limit"], route.Resolvers["roles"] = "attribute", "attribute"
	s.start(t).get("/1").is(200, "1 Reader light false []")

	for want, owner := range map[string]any{"had no value": (*user)(nil), "must be a resolver_test.user, not a string": "Reader"} {
		s.wrap = attributes(map[string]any{"owner": owner})
		site := s.start(t)
		site.get("/1").is(500, serverError)
		site.logged(want)
	}
}

func TestValueResolversGoByPriority(t *testing.T) {
	name := func(u *user) string { return u.Name }
	reader, editor := &user{"Reader"}, &user{"Editor"}
	for want, config := range map[string]resolver.Config{
		"Editor": resolvers(gives[*user]("a", 0, reader, nil), gives[*user]("b", 1, editor, nil)),
		"Reader": resolvers(gives[*user]("z", 0, editor, nil), gives[*user]("c", 0, reader, nil),
			gives[*user]("a", 5, nil, fmt.Errorf("no session: %w", resolver.ErrSkip)), gives[*user]("b", 5, (*user)(nil), nil)),
	} {
		setup{action: name, config: config}.start(t).get("/").is(200, want)
	}

	route := named("u")
	route.Resolvers = map[string]string{"u": "auth.Low"}
	config := resolvers(gives[*user]("example.com/auth.Low", -9, reader, nil), gives[*user]("example.com/auth.High", 9, editor, nil))
	setup{action: name, config: config, route: route}.start(t).get("/").is(200, "Reader")

	// Built-in resolvers have their places in the same order.
	for priority, want := range map[int]string{101: "user's", 99: "path"} {
		setup{pattern: "/{v}", action: echo[string], route: named("v"), config: resolvers(gives[string]("mine", priority, "user's", nil))}.
			start(t).get("/path").is(200, want)
	}
	route = resolver.Route{Arguments: []string{"v"}, Defaults: map[string]any{"v": "default"}}
	setup{action: echo[string], route: route, config: resolvers(gives[string]("mine", 0, nil, resolver.ErrSkip))}.start(t).get("/").is(200, "default")
}

func TestSkipFallsThroughToNeitherServiceNorBody(t *testing.T) {
	config := resolvers(gives[*user]("session", 0, nil, resolver.ErrSkip))
	services := &catalog{Services: resolver.Instances(map[string]any{
		"user":     &user{"service"},
		"required": echo[*user],
		"optional": func(u resolver.Optional[*user]) string { return fmt.Sprint(u) },
	})}
	config.Services = services
	s := setup{config: config, route: resolver.Route{Controller: "required"}}.start(t)
	s.post("/", jsonType, `{"name":"admin"}`).is(500, serverError)
	s.logged("session had no value")
	setup{config: config, route: resolver.Route{Controller: "optional"}}.start(t).post("/", jsonType, `{"name":"admin"}`).is(200, "{<nil> false}")
	if len(services.asked) > 0 {
		t.Errorf("the container was asked for %v", services.asked)
	}
}

func TestValueResolverFailures(t *testing.T) {
	type note struct {
		Text string `json:"text"`
	}
	// The refusal comes before the body is read, whatever the order of parameters.
	setup{action: func(note, *user) {}, config: resolvers(gives[*user]("auth", 0, nil, resolver.Errorf(401, "sign in")))}.
		start(t).post("/", jsonType, "{").has(401, "sign in")
	s := setup{action: echo[*user], config: resolvers(gives[*user]("auth", 0, "Reader", nil))}.start(t)
	s.get("/").is(500, serverError)
	s.logged("auth gave a string")
}

type greeter interface{ Greet(names ...string) string }

type english struct{ built int }

func (e *english) Greet(names ...string) string { return fmt.Sprint("hello ", names, " ", e.built) }

func TestServicesAndControllers(t *testing.T) {
	setup{action: func(g greeter, e *english) string { return g.Greet("a") + e.Greet() }, services: map[string]any{"en": &english{}}}.
		start(t).get("/").is(200, "hello [a] 0hello [] 0")

	plain := func(w http.ResponseWriter, r *http.Request) { fmt.Fprint(w, r.PathValue("id")) }
	for _, handler := range []any{plain, http.HandlerFunc(plain), struct{ http.Handler }{http.HandlerFunc(plain)}} {
		setup{pattern: "/{id}", action: handler}.start(t).get("/7").is(200, "7")
	}

	for shared, want := range map[bool]string{true: "hello [x] 1", false: "hello [x] 2"} {
		var built atomic.Int64
		services := &catalog{Services: resolver.Instances(map[string]any{"en": &english{}}), edit: func(s *resolver.Service) {
			s.Type, s.Shared = reflect.TypeFor[greeter](), shared
			s.Get = func(*http.Request) (any, error) { return &english{int(built.Add(1))}, nil }
		}}
		route := resolver.Route{Controller: "en:greet", Arguments: []string{"names"}, Defaults: map[string]any{"names": []any{"x"}}}
		s := setup{config: resolver.Config{Services: services}, route: route}.start(t)
		if built.Load() != 0 {
			t.Error("analysis built the controller")
		}
		s.get("/")
		s.get("/").is(200, want)
	}

	broken := &catalog{Services: resolver.Instances(map[string]any{"action": plain}), edit: func(s *resolver.Service) {
		s.Get = func(*http.Request) (any, error) { return nil, errors.New("no database") }
	}}
	s := setup{config: resolver.Config{Services: broken}}.start(t)
	s.get("/").is(500, serverError)
	s.logged("no database")
}

func TestActionDescribesItself(t *testing.T) {
	type filter struct {
		Page int `query:"page"`
	}
	action, err := setup{
		pattern: "/{id}", route: named("ctx", "id", "u", "f", "g"), services: map[string]any{"en": &english{}},
		action: func(context.Context, int, resolver.Optional[*user], filter, greeter) ([]int, error) { return nil, nil },
		config: resolvers(gives[*user]("token", 0, nil, nil), gives[*user]("cookie", 0, nil, nil)),
	}.analyse()
	if err != nil {
		t.Fatal(err)
	}
	got := []string{action.String(), action.Result.String()}
	for _, arg := range action.Arguments {
		got = append(got, fmt.Sprintf("%s %s %t %v %q %q %d", arg.Name, arg.Type, arg.Optional, arg.Resolvers, arg.Placeholder, arg.Service, len(arg.Fields)))
	}
	want := []string{
		"action", "[]int", `ctx context.Context false [request] "" "" 0`, `id int false [attribute] "id" "" 0`,
		`u *resolver_test.user true [cookie token] "" "" 0`, `f resolver_test.filter false [input] "" "" 1`,
		`g resolver_test.greeter false [service] "" "en" 0`,
	}
	if !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func TestRequestsShareNothing(t *testing.T) {
	type input struct {
		Tags []string `query:"t"`
		N    *int     `json:"n"`
	}
	s := setup{pattern: "/{id}", action: func(id int, in input) string { return fmt.Sprint(id, in.Tags, in.N == nil) }}.start(t)
	var wg sync.WaitGroup
	for worker := range 4 {
		wg.Go(func() {
			for i := range 25 {
				id := strconv.Itoa(worker*100 + i)
				s.post("/"+id+"?t="+id, jsonType, `{"n":1}`).is(200, id+" ["+id+"] false")
				s.post("/"+id, jsonType, `{"n":"x"}`).has(400)
				s.post("/"+id, jsonType, `{}`).is(200, id+" [] true")
			}
		})
	}
	wg.Wait()
}
