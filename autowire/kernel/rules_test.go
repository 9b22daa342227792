package kernel_test

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/testkit"
)

type Handles struct{ taken map[string]bool }

func NewHandles() *Handles { return &Handles{taken: map[string]bool{"admin": true}} }

func (h *Handles) Check(handle string) string {
	if h.taken[handle] {
		return "is taken"
	}
	return ""
}

func Example_validationRule() {
	type Signup struct {
		Handle string `query:"handle" validate:"required,unclaimed"`
	}
	show("/signup?handle=admin", at("/signup", func(Signup) {}),
		autowire.Service(NewHandles, autowire.Tag("kernel.rule", map[string]string{"key": "unclaimed"})))
	// Output:
	// 422 [] {"title":"Unprocessable Entity","status":422,"detail":"handle is taken","errors":[{"field":"handle","in":"query","message":"is taken"}]}
}

func (*Handles) Above(ctx context.Context, n *big.Int, least string) (string, error) {
	switch n.String() {
	case "13":
		return "", errors.New("the database is down")
	case "14":
		return "", resolver.Errorf(http.StatusConflict, "try again")
	case "15":
		panic("a bug")
	}
	if bound, _ := new(big.Int).SetString(least, 10); n.Cmp(bound) <= 0 {
		return "must be above " + least, nil
	}
	return "", ctx.Err()
}

func rule(key string, function any) autowire.Option {
	return autowire.Value(function, autowire.Name(fmt.Sprintf("%s%p", key, function)), autowire.Tag("kernel.rule", map[string]string{"key": key}))
}

func TestOwnRules(t *testing.T) {
	type handle string
	type payment struct {
		Amount *big.Int                  `json:"amount" validate:"omitempty,above=10"`
		To     []handle                  `json:"to" validate:"dive,unclaimed,max=5"`
		From   resolver.Optional[string] `json:"from" validate:"omitempty,unclaimed|eq=admin,lower"`
		Any    any                       `json:"any" validate:"omitempty,lower"`
	}
	var log journal
	app, err := kernel.New(discovered(NewHandles), log.logger(), at("/", func(payment) {}),
		rule("lower", func(s string) string { return map[bool]string{false: "must be lower"}[s == strings.ToLower(s)] }),
		config("", `services.Handles.tags = [{ name = "kernel.rule", key = "unclaimed" }, { name = "kernel.rule", key = "above", method = "Above" }]`))
	if err != nil {
		t.Fatal(err)
	}
	defer app.Close(t.Context())
	for body, want := range map[string]string{
		`{"amount":11,"to":["a"],"from":"admin","any":"a"}`: "204",
		`{"amount":10,"to":["admin","longer"],"from":"A"}`:  `422 "amount must be above 10; to[0] is taken; to[1] must be at most 5 characters long; from must be lower"`,
		`{"any":1}`:     `422 any must be of a type that satisfies`,
		`{"amount":13}`: `500 "status":500}`,
		`{"amount":14}`: `409 "detail":"try again"`,
		`{"amount":15}`: `500 "status":500}`,
	} {
		w := httptest.NewRecorder()
		app.ServeHTTP(w, httptest.NewRequest(http.MethodPost, "/", strings.NewReader(body)))
		status, text, _ := strings.Cut(want, " ")
		equal(t, fmt.Sprint(w.Code), status)
		mentions(t, w.Body, text)
	}
	mentions(t, &log, "the database is down", "a bug")
}

func TestMistakesInOwnRulesStopTheBoot(t *testing.T) {
	type wrong struct {
		A int    `query:"a" validate:"slug"`
		B string `query:"b" validate:"slug=1"`
		C string `query:"c" validate:"slgu"`
	}
	slug := func(string) string { return "" }
	mentions(t, bootError(rule("slug", slug), at("/", func(wrong) {})), "does not fit a int: it takes a string", "it takes no parameter", `did you mean "slug"?`)
	mentions(t, bootError(rule("slug", func(string) bool { return true })), "rules_test.go:", "is a func(string) bool", "(message string)")
	mentions(t, bootError(rule("dive", slug), rule("", slug)), `rule "dive" of`, `rule "" of`, "needs another key")
	mentions(t, bootError(rule("slug", slug), rule("slug", strings.TrimSpace)), "give one of them another key")
	tag := autowire.Tag("kernel.rule", map[string]string{"key": "a"})
	mentions(t, bootError(autowire.Service(NewMemory, tag)), "has no method Check")
	mentions(t, bootError(autowire.Service(NewHandles, tag, autowire.PerRequest())), "must be a singleton")
}

func TestOwnRuleReplacesTheLibrarys(t *testing.T) {
	type contact struct {
		Email string `query:"email" validate:"email"`
	}
	client := testkit.App(t, rule("email", func(string) string { return "is not one of ours" }), at("/", func(contact) {}))
	mentions(t, client.Get("/?email=a@example.com").Body, "email is not one of ours")
}
