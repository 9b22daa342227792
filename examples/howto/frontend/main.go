// Frontend serves a single-page application and its API, with CORS and a rate limit.
package main

import (
	"embed"
	"io/fs"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/discovery"
)

//go:embed config
var files embed.FS

//go:generate go tool wireloom generate -config config ./internal/...
func main() { kernel.Main(application()) }

func application() autowire.Option {
	config, _ := fs.Sub(files, "config")
	return autowire.Options(discovery.Register(Catalog), kernel.Config(config))
}
