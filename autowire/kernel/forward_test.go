package kernel_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/testkit"
)

// table is a route's table, named as its path.
func table(path, controller string, keys ...string) string {
	return fmt.Sprintf("[%q]\npath = %[1]q\ncontroller = %q\n%s\n", path, controller, strings.Join(keys, "\n"))
}

func service(id string, value any) autowire.Option { return autowire.Value(value, autowire.Name(id)) }

func around(id string, f func(http.ResponseWriter, *http.Request, http.Handler)) autowire.Option {
	return service(id, func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { f(w, r, next) })
	})
}

func forwardTo(controller string, attributes map[string]any) autowire.Option {
	return at("/forward", func() http.Handler { return resolver.Forward(controller, attributes) })
}

type badge struct {
	Name string `json:"name"`
}

type desk struct{}

func (*desk) Who(b *badge) string   { return b.Name }
func (*desk) Other(b *badge) string { return b.Name }

func pinnedTo(path, id string) string {
	return table(path, "desk:Who", "arguments = ['badge']", "resolvers = { badge = '"+id+"' }")
}

func TestForwardKeepsTheBodyFromWhatIsNotInput(t *testing.T) {
	guest := around("guest", func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		next.ServeHTTP(w, resolver.WithAttribute(r, "badge", &badge{"guest"}))
	})
	inUse, passed := autowire.Value(&badge{"service"}), map[string]any{"badge": &badge{"passed"}}
	for name, c := range map[string]struct {
		routes, target string
		attributes     map[string]any
		option         autowire.Option
		want, logged   string
	}{
		"service pin":         {routes: pinnedTo("/a", "service"), target: "Who", option: inUse, want: "service"},
		"attribute pin":       {routes: pinnedTo("/a", "attribute"), target: "Who", want: "guest"},
		"input pin":           {routes: pinnedTo("/a", "input"), target: "Who", option: inUse, want: "client"},
		"plain input":         {target: "Who", want: "client"},
		"passed over a pin":   {routes: pinnedTo("/a", "service"), target: "Who", attributes: passed, option: inUse, want: "passed"},
		"pins disagree":       {routes: pinnedTo("/a", "input") + pinnedTo("/b", "attribute"), target: "Who", logged: "from the resolver attribute"},
		"pinned elsewhere":    {routes: pinnedTo("/a", "attribute"), target: "Other", logged: "desk:Who has it from the resolver attribute"},
		"service, no route":   {target: "Other", option: inUse, logged: "it is also the service"},
		"passed, but unnamed": {target: "Other", attributes: passed, logged: "no argument is known by the name"},
	} {
		t.Run(name, func(t *testing.T) {
			var log journal
			opts := []autowire.Option{config(c.routes, "kernel.middleware = ['guest']"), guest, service("desk", &desk{}), log.logger(), forwardTo("desk:"+c.target, c.attributes)}
			if c.option != nil {
				opts = append(opts, c.option)
			}
			got := testkit.App(t, opts...).Send("POST", "/forward", badge{"client"})
			if c.logged == "" {
				equal(t, got.Expect(200).Body, c.want)
				return
			}
			got.Expect(500)
			mentions(t, &log, "from the request's body", c.logged)
		})
	}
}

func TestForgottenPinStopsTheBoot(t *testing.T) {
	mentions(t, bootError(service("desk", &desk{}), config(pinnedTo("/a", "attribute")+table("/b", "desk:Who"), "")),
		`route "/b"`, `attribute supplies it for route "/a"`)

	type paging struct {
		Page int `query:"page"`
	}
	other := table("/b", "both", "arguments = ['paging', 'badge']", "resolvers = { paging = 'input' }")
	mentions(t, bootError(service("desk", &desk{}), service("both", func(paging, *badge) {}), config(pinnedTo("/a", "attribute")+other, "")),
		`route "/b"`, "from the request's body")
}

func TestFailedForwardDropsTheResponsesHeaders(t *testing.T) {
	client := testkit.App(t, service("via", mark("outer")), config("", "kernel.middleware = ['via']"),
		service("target", func(r *http.Request) error {
			if r.URL.Query().Has("fail") {
				return resolver.Errorf(404, "gone")
			}
			return nil
		}),
		at("/a", func() http.Handler {
			return resolver.Response[any]{
				Header: http.Header{"set-cookie": {"paid=1"}, "Via": {"inner"}},
				Body:   resolver.Response[any]{Header: http.Header{"Cache-Control": {"public"}}, Body: resolver.Forward("target", nil)},
			}
		}))
	headers := func(r *testkit.Response) string {
		return fmt.Sprint(r.Header["Set-Cookie"], r.Header["Cache-Control"], r.Header["Via"])
	}
	equal(t, headers(client.Get("/a").Expect(204)), "[paid=1] [public] [inner]")
	equal(t, headers(client.Get("/a?fail").Expect(404)), "[] [] [outer]")
}

type unitOfWork struct{ id string }

type clerk struct{ unit *unitOfWork }

func (c *clerk) Show(u *unitOfWork) string { return fmt.Sprint(c.unit == u, " ", u.id) }
func (*clerk) Never(*http.Request) bool    { return false }
func (*clerk) Again() http.Handler         { return resolver.Forward("clerk:Show", nil) }

func clerks(log *journal) autowire.Option {
	return autowire.Options(
		autowire.Service(func(r *http.Request) (*unitOfWork, func()) {
			id := r.PathValue("id")
			log.add("open", id)
			return &unitOfWork{id}, func() { log.add("close", id) }
		}, autowire.PerRequest()),
		autowire.Service(func(u *unitOfWork) *clerk { return &clerk{u} }, autowire.PerRequest(), autowire.Name("clerk")))
}

func TestForwardsShareOneScope(t *testing.T) {
	var log journal
	client := testkit.App(t, clerks(&log), forwardTo("clerk:Again", map[string]any{"id": 7}))
	equal(t, client.Get("/forward").Body, "true 7")
	equal(t, log.String(), "open 7, close 7")
}

func TestConditionHasItsOwnScope(t *testing.T) {
	var log journal
	client := testkit.App(t, clerks(&log), config(table("/{id}/{x}", "clerk:Show", "condition = 'clerk:Never'")+table("/posts/{id}", "clerk:Show"), ""))
	equal(t, client.Get("/posts/7").Body, "true 7")
	equal(t, log.String(), "open posts, close posts, open 7, close 7")
}
