package main

import (
	"fmt"
	"os"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/discovery"
)

//go:generate go tool wireloom generate -exclude ./internal/legacy ./internal/...
func main() {
	if _, err := autowire.New(discovery.Register(Catalog)); err != nil {
		fmt.Println(err)
		os.Exit(1)
	}
}
