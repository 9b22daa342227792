package resolver_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/wireloom/wireloom/resolver"
)

func TestOnlyPlainOrUnnamedScalarsPair(t *testing.T) {
	pointer := func(page *int) string { return fmt.Sprint(page != nil) }
	optional := func(page resolver.Optional[int]) string { return fmt.Sprint(page.Present) }
	for _, action := range []any{pointer, optional} {
		setup{pattern: "/{id}", action: action, route: named("page")}.start(t).get("/7").is(200, "false")
		setup{pattern: "/{id}", action: action}.start(t).get("/7").is(200, "true")
	}
	setup{pattern: "/{id}", action: echo[int], route: named("page")}.start(t).get("/7").is(200, "7")
}

type selfRead struct {
	A int `json:"a"`
}

func (s *selfRead) UnmarshalJSON([]byte) error { return nil }

func TestJSONRulesHoldInOpaqueValues(t *testing.T) {
	s := setup{action: func(struct {
		Any  any             `json:"any"`
		Raw  json.RawMessage `json:"raw"`
		Wait time.Duration   `json:"wait"`
	},
	) {
	}}.start(t)
	deep := strings.Repeat("[", 200) + strings.Repeat("]", 200)
	s.post("/", jsonType, `{"any":[{"a":1},{"a":{"a":[]}}],"raw":{},"wait":"30s"}`).has(204)
	s.post("/", jsonType, `{"any":[{"a":1,"a":2}]}`).has(400, "any[0][a] must be given only once")
	s.post("/", jsonType, `{"any":`+deep+`}`).has(400, "is nested too deeply")
	s.post("/", jsonType, `{"raw":`+deep+`}`).has(400, "is nested too deeply")
	s.post("/", jsonType, `{"wait":30}`).has(400, "wait must be a string with a unit")
	setup{action: func(selfRead) {}}.start(t).post("/", jsonType, `{"a":1,"a":2}`).has(400, "must be given only once")
}

func TestTextMustBeUTF8(t *testing.T) {
	s := setup{pattern: "/{slug}", action: func(string, struct {
		Tags []string `query:"tag"`
		Name string   `form:"name"`
	},
	) {
	}}.start(t)
	const form = "application/x-www-form-urlencoded"
	s.post("/Zo%C3%AB?tag=Zo%C3%AB", form, "name=Zo%C3%AB").has(204)
	s.post("/a", form, "name=Zo%EB").has(400, "name must be text in UTF-8")
	s.post("/a?tag=a&tag=Zo%EB", form, "name=a").has(400, "tag must be text in UTF-8")
	s.post("/Zo%EB", form, "name=a").has(404, "slug must be text in UTF-8")
}

func TestResponsesOwnTheirContentType(t *testing.T) {
	action, err := setup{action: func() []int { return nil }}.analyse()
	if err != nil {
		t.Fatal(err)
	}
	for range 100 {
		w := httptest.NewRecorder()
		action.ServeHTTP(w, httptest.NewRequest(http.MethodGet, "/", nil))
		types := w.Header()["Content-Type"]
		if len(types) != 1 || types[0] != "application/json" {
			t.Fatalf("got %q", types)
		}
		types[0] += "; charset=utf-8"
		w.Header().Add("Content-Type", "text/plain")
	}
}

func TestRedirectKeepsItsFragment(t *testing.T) {
	w := httptest.NewRecorder()
	resolver.Redirect("/app#/a/../é").ServeHTTP(w, httptest.NewRequest(http.MethodGet, "/", nil))
	if got := w.Header().Get("Location"); got != "/app#/a/../%C3%A9" {
		t.Errorf("got %q", got)
	}
}
