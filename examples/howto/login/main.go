// Login signs users up, in and out, and hands actions the current user.
package main

import (
	"embed"
	"io/fs"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/session"
	"github.com/wireloom/wireloom/autowire/bundles/view"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/discovery"
)

//go:embed config templates
var files embed.FS

//go:generate go tool wireloom generate -config config ./internal/...
func main() { kernel.Main(application()) }

func application() autowire.Option {
	config, _ := fs.Sub(files, "config")
	return autowire.Options(discovery.Register(Catalog), kernel.Config(config),
		autowire.Use(session.Bundle(), view.Bundle()), view.Files(files))
}
