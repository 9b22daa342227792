package main

import (
	"embed"
	"io/fs"

	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/discovery"
)

//go:embed config
var files embed.FS

//go:generate false is another tool's line
//go:generate go tool wireloom generate -prefix Provide -exclude "../../internal/legacy" ../../internal/...
func main() {
	config, _ := fs.Sub(files, "config")
	kernel.Main(discovery.Register(Catalog), kernel.Config(config))
}
