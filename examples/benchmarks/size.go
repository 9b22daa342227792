package main

import (
	"fmt"
	"os"
	"path/filepath"
)

// size compares the binary of examples/hello with that of a program that has
// only the standard library.
func size(r *report, _ scale) error {
	dir, err := os.MkdirTemp("", "wireloom-benchmarks")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	fmt.Fprintln(r.out, "\nThe size of a stripped binary")
	var sizes []float64
	for _, program := range [][2]string{{"examples/hello", "../hello"}, {"the same on net/http", "../hello/testdata/plain"}} {
		binary := filepath.Join(dir, "binary")
		if _, err := command(program[1], "go", "build", "-ldflags=-s -w", "-o", binary, "."); err != nil {
			return err
		}
		info, err := os.Stat(binary)
		if err != nil {
			return err
		}
		sizes = append(sizes, float64(info.Size())/1e6)
		fmt.Fprintf(r.out, "  %-36s %8.2f x %11.1f MB\n", program[0], sizes[len(sizes)-1]/sizes[0], sizes[len(sizes)-1])
	}
	return nil
}
