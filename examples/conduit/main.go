// Conduit is the RealWorld API, a blogging site's back end, on SQLite or PostgreSQL.
package main

import (
	"embed"
	"io/fs"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/apidocs"
	"github.com/wireloom/wireloom/autowire/bundles/health"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/discovery"
)

//go:embed config
var files embed.FS

//go:generate go tool wireloom generate -config config ./internal/...
func main() { kernel.Main(application()) }

// application is what main runs and the tests boot.
func application() autowire.Option {
	config, _ := fs.Sub(files, "config")
	return autowire.Options(discovery.Register(Catalog), kernel.Config(config), autowire.Use(health.Bundle(), apidocs.Bundle()))
}
