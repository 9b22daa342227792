package resolver_test

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"net/http"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/resolver"
)

var update = flag.Bool("update", false, "rewrite testdata/problems.golden")

type (
	badTags struct {
		ID     int            `path:"id"`
		Page   int            `query:"page" default:"first"`
		Both   string         `query:"b" header:"B"`
		Filter map[string]any `query:"filter"`
		Labels map[string]int `header:"Labels"`
		Owner  user           `form:"owner"`
		Inner  struct {
			Token string `header:"Token"`
		} `query:"inner"`
		Again   int             `query:"page"`
		Name    string          `query:"name" binding:"required"`
		Orphan  string          `default:"x"`
		secret  string          `query:"secret"` //nolint:unused // the mistake under test
		Place   struct{ X int } `json:"place"`
		Stream  io.Reader       `json:"stream"`
		Options listOptions
	}
	listOptions struct {
		Limit int `query:"limit"`
	}
	oddValidate struct {
		Name string `query:"name"`
	}
	mailer struct{ Host string }
)

func (oddValidate) Validate() bool { return false }

// unbuilt is a value resolver whose Supports needs what its constructor sets.
type unbuilt struct{ resolver.ValueResolver }

func TestBootProblems(t *testing.T) {
	controller := func(name string) resolver.Route { return resolver.Route{Controller: name} }
	pinned := func(argument, id string) resolver.Route {
		return resolver.Route{Arguments: []string{"u"}, Resolvers: map[string]string{argument: id}}
	}
	auth := resolvers(gives[*user]("a/auth.Current", 0, nil, nil), gives[*user]("b/auth.Current", 0, nil, nil), gives[*mailer]("mail", 0, nil, nil))
	var got strings.Builder
	for _, c := range []struct {
		title string
		setup
	}{
		{"no such service", setup{route: controller("acton:Show"), action: repos{}}},
		{"no such method", setup{route: controller("action:Shw"), action: repos{}}},
		{"a method of the pointer", setup{route: controller("action:Greet"), action: english{}}},
		{"no method named", setup{action: repos{}}},
		{"half a controller", setup{route: controller("action:"), action: repos{}}},
		{"no names known", setup{pattern: "/{owner}/{repo}", route: controller("action:Show"), action: repos{}}},
		{"too few names", setup{route: named("a"), action: func(int, int, *http.Request) {}}},
		{"a misspelt name", setup{pattern: "/{owner}/{repo}", route: named("owner", "rpeo"), action: func(string, *string) {}}},
		{"two readings of a name", setup{pattern: "/{user_id}/{userid}", route: named("userID"), action: func(int) {}}},
		{"the placeholder is the entity's", setup{pattern: "/{id}", route: named("u", "page"), action: func(*user, int) {}, config: auth}},
		{"the placeholder is the locale", setup{pattern: "/{_locale}", route: named("page"), action: func(int) {}}},
		{"nothing supplies", setup{action: func(*mailer, resolver.Optional[greeter], ...int) {}}},
		{"several services", setup{action: func(greeter) {}, services: map[string]any{"a": &english{}, "b": &english{}}}},
		{"a resolver that is not built", setup{action: echo[*user], config: resolvers(resolver.Registration{ID: "auth", Resolver: unbuilt{}})}},
		{"bad defaults", setup{action: func(uint8, ...int) {}, route: resolver.Route{
			Arguments: []string{"size", "ids"}, Defaults: map[string]any{"size": int64(300), "ids": []any{1, 2.5}},
		}}},
		{"pin of no argument", setup{route: pinned("v", "mail"), action: echo[*user], config: auth}},
		{"pin to no resolver", setup{route: pinned("u", "mial"), action: echo[*user], config: auth}},
		{"pin to two resolvers", setup{route: pinned("u", "auth.Current"), action: echo[*user], config: auth}},
		{"pin to the wrong resolver", setup{route: pinned("u", "mail"), action: echo[*user], config: auth}},
		{"a map of nobody", setup{route: named("doc"), action: func(map[string]any) {}}},
		{"two bodies", setup{route: named("a", "b"), action: func(user, *upload) {}}},
		{"a body on GET", setup{route: resolver.Route{Methods: []string{"GET"}}, action: echo[*user]}},
		{"bad tags", setup{pattern: "/{slug}", route: named("in"), action: func(badTags) {}}},
		{"tags without a validator", setup{action: func(signup) {}}},
		{"a Validate that is never called", setup{action: func(oddValidate) {}}},
		{"field errors of nothing", setup{action: func(resolver.FieldErrors) {}}},
		{"too many results", setup{action: func() (int, string, error) { return 0, "", nil }}},
		{"a result that is no JSON", setup{action: func() chan int { return nil }}},
		{"a reader as a result", setup{action: func() (r resolver.Response[io.Reader]) { return r }}},
	} {
		c.route.Name, c.route.File, c.route.Line = "r", "routes.toml", 3
		action, err := c.analyse()
		if err == nil || action != nil {
			t.Errorf("%s: no problem", c.title)
		}
		fmt.Fprintf(&got, "== %s (unresolved: %t)\n%v\n\n", c.title, errors.Is(err, resolver.ErrUnresolved), err)
	}
	text := regexp.MustCompile(`\S*(argument_test\.go):\d+`).ReplaceAllString(got.String(), "$1:N")
	if *update {
		if err := os.WriteFile("testdata/problems.golden", []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if want, err := os.ReadFile("testdata/problems.golden"); err != nil || text != string(want) {
		t.Errorf("the problems differ from testdata/problems.golden (%v); run with -update and read the difference:\n%s", err, text)
	}
}
