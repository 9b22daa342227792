// Hello is a small blog API: two packages of plain Go and two TOML files.
package main

import (
	"embed"
	"io/fs"

	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/discovery"
)

//go:embed config
var files embed.FS

var config, _ = fs.Sub(files, "config")

//go:generate go tool wireloom generate -config config ./internal/...
func main() { kernel.Main(discovery.Register(Catalog), kernel.Config(config)) }
