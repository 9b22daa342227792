package shop

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/wireloom/wireloom/resolver"
)

type Item struct {
	N int `json:"n" validate:"max=3"`
}

type Query struct {
	Q resolver.Optional[int] `query:"q"`
}

type Count = int

type Fault struct{}

func (*Fault) Error() string { return "fault" }

// outcome fails in a way of its own for each n above 2.
func outcome(n int) error {
	switch n {
	case 3:
		return errors.New("broken")
	case 4:
		return resolver.Errorf(http.StatusConflict, "taken")
	case 5:
		return (*Fault)(nil)
	case 6:
		panic("boom")
	}
	return nil
}

type base struct{}

func (base) Promoted(n Count) map[string]int { return []map[string]int{nil, {"n": n}}[n%2] }

type Shapes struct{ base }

func NewShapes() *Shapes { return &Shapes{} }

func (*Shapes) Both(_ context.Context, n int, in Query) (*Item, error) {
	return []*Item{nil, {in.Q.Value}}[n%2], outcome(n)
}

func (*Shapes) Value(n int) []Item { return [][]Item{nil, {{n}}}[n%2] }

func (*Shapes) Failure(n int) error { return outcome(n) }

func (*Shapes) Nothing(n int) { _ = outcome(n) }

func (*Shapes) Bare() string { return "bare" }

func (*Shapes) Plain(w http.ResponseWriter, r *http.Request) {
	if n := r.PathValue("n"); n == "6" {
		panic("boom")
	} else if n != "0" {
		fmt.Fprint(w, n)
	}
}

func (*Shapes) Writes(w http.ResponseWriter, n int) error {
	if n == 1 {
		w.WriteHeader(http.StatusAccepted)
	}
	return outcome(n)
}

func (*Shapes) Anything(n int) (any, error) {
	return []any{nil, "text", resolver.Redirect("/"), (*Item)(nil), Item{n}, []byte("b"), errors.New("as a value")}[n%7], nil
}

func (*Shapes) Body(n int, item Item) (resolver.Response[Item], error) {
	return resolver.Response[Item]{Status: http.StatusCreated, Body: item}, outcome(n)
}

//wireloom:route /directive/{n}
func (*Shapes) Directive(n int) int { return n }

func (*Shapes) Unrouted(n int) int { return n }

// Reflection calls the rest.

func (*Shapes) Anonymous(in struct {
	Q int `query:"q"`
},
) int {
	return in.Q
}

type hidden struct{ N int }

func (*Shapes) Hidden(n int) hidden { return hidden{n} }

func (*Shapes) Variadic(n ...int) []int { return n }

func (*Shapes) OwnError(n int) (int, *Fault) { return n, []*Fault{nil, {}}[n%2] }
