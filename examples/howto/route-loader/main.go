// Route-loader makes a route of each row in a table of redirects.
package main

import (
	"embed"
	"io/fs"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/discovery"
	"github.com/wireloom/wireloom/examples/howto/route-loader/internal/redirect"
)

//go:embed config
var files embed.FS

//go:generate go tool wireloom generate -config config ./internal/...
func main() { kernel.Main(application()) }

func application() autowire.Option {
	config, _ := fs.Sub(files, "config")
	return autowire.Options(discovery.Register(Catalog), kernel.Config(config),
		autowire.Service(redirect.NewLoader, autowire.Arg("files", config)))
}
