package kernel_test

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/testkit"
)

type goSyntax struct{}

func (goSyntax) Marshal(value any) ([]byte, error) {
	if value == 0 {
		return []byte("half"), errors.New("no zero")
	}
	return fmt.Appendf(nil, "%#v", value), nil
}

func TestJSONEncoder(t *testing.T) {
	client := testkit.App(t, config("", "kernel.json_encoder = 'encoder'"), autowire.Value(goSyntax{}, autowire.Name("encoder")), new(journal).logger(),
		at("/list", func() []int { return nil }), at("/zero", func() int { return 0 }),
		at("/created", func() resolver.Response[bool] { return resolver.Response[bool]{Status: http.StatusCreated, Body: true} }))
	list := client.Get("/list")
	equal(t, list.Header.Get("Content-Type")+" "+list.Body, "application/json []int{}\n")
	equal(t, client.Get("/created").Expect(http.StatusCreated).Body, "true\n")
	equal(t, strings.Contains(client.Get("/zero").Expect(http.StatusInternalServerError).Body, "half"), false)
}

func TestMistakesInTheJSONEncoder(t *testing.T) {
	encoder := func(opts ...autowire.ServiceOption) autowire.Option {
		return autowire.Service(func() goSyntax { return goSyntax{} }, append(opts, autowire.Name("encoder"))...)
	}
	mentions(t, bootError(encoder(), blog("", "kernel.json_encoder = 'encodr'")), "services.toml:2: [kernel] json_encoder: ", `did you mean "encoder"?`)
	mentions(t, bootError(blog("", "kernel.json_encoder = 'blog.Posts'")), "1 problem", "no method Marshal(any) ([]byte, error)")
	mentions(t, bootError(encoder(autowire.PerRequest()), blog("", "kernel.json_encoder = 'encoder'")), "1 problem", "make it a singleton")
}
