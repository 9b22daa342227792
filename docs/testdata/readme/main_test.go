package main

import (
	"os"
	"testing"

	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/discovery"
	"github.com/wireloom/wireloom/testkit"
)

func TestGreet(t *testing.T) {
	client := testkit.App(t, discovery.Register(Catalog), kernel.Config(os.DirFS("config")))
	if got := client.Get("/greet/world").Body; got != "Hello, world!" {
		t.Errorf("got %q", got)
	}
}
