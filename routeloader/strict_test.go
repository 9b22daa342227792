package routeloader_test

import (
	"strings"
	"testing"

	"github.com/wireloom/wireloom/routeloader"
)

func TestDirectiveDefaultsCanBeBools(t *testing.T) {
	router := files{"routes.toml": "[all]\nresource = '*'\ntype = 'directives'"}.router(t, routeloader.LoadOptions{Directives: []routeloader.Directive{
		{Controller: "echo", Text: "route /a name=a defaults.on=true defaults.off=false defaults.code=007"},
	}})
	if got := router.Routes()[0].Defaults; got["on"] != true || got["off"] != false || got["code"] != "007" {
		t.Errorf("got %#v", got)
	}
}

func TestHeadersThatCannotMatchAreRefused(t *testing.T) {
	for _, name := range []string{"Host", "transfer-encoding"} {
		_, err := files{"routes.toml": "[a]\npath = '/'\nC\nheaders." + name + " = 'x'"}.check(routeloader.LoadOptions{}, routeloader.Config{})
		if err == nil || !strings.Contains(err.Error(), `routes.toml:4: route "a": headers cannot match `+name) {
			t.Errorf("got %v", err)
		}
	}
}
