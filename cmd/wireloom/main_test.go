package main_test

import (
	"log"
	"os/exec"
	"testing"
)

// The tests run the go command offline, and it wants every module that go.mod
// names, also those that this system's build does not use.
func TestMain(m *testing.M) {
	if out, err := exec.Command("go", "mod", "download").CombinedOutput(); err != nil {
		log.Fatalf("go mod download: %v\n%s", err, out)
	}
	m.Run()
}
