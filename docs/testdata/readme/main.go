package main

import (
	"os"

	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/discovery"
)

//go:generate go tool wireloom generate -config config ./internal/...
func main() { kernel.Main(discovery.Register(Catalog), kernel.Config(os.DirFS("config"))) }
