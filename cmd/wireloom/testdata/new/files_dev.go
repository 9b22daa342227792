//go:build wireloom_dev

package main

import "os"

// files are read from disk under `wireloom dev`, so editing one needs no build.
var files = os.DirFS(".")
