package main

import (
	"os/exec"
	"strings"
	"testing"
)

func TestOnlyTheAPIImportsWireloom(t *testing.T) {
	const (
		wireloom = "github.com/wireloom/wireloom"
		internal = wireloom + "/examples/conduit/internal/"
	)
	out, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, "./internal/...").Output()
	must(t, err)
	importers := map[string]bool{}
	for line := range strings.Lines(string(out)) {
		paths := strings.Fields(line)
		for _, dependency := range paths[1:] {
			if strings.HasPrefix(dependency, wireloom) && !strings.HasPrefix(dependency, internal) {
				importers[strings.TrimPrefix(paths[0], internal)] = true
			}
		}
	}
	if len(importers) != 1 || !importers["api"] {
		t.Errorf("these packages depend on Wireloom: %v, want api alone", importers)
	}
}
