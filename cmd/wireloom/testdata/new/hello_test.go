package hello_test

import (
	"testing"

	"example.com/shop/internal/hello"
	"example.com/shop/internal/home"
	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/testkit"
)

type pirate struct{}

func (pirate) Greet() string { return "Ahoy" }

func TestShow(t *testing.T) {
	c := testkit.Unit[*hello.Controller](t, autowire.Provide(hello.NewController), testkit.Mock[home.Greeter](pirate{}))
	if got := c.Show("Ada"); got != "Ahoy, Ada!" {
		t.Errorf("got %q", got)
	}
}
