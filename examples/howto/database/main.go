// Database takes orders in SQLite, with migrations and a transaction for each request.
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
