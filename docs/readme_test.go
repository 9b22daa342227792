package docs

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

func TestTheREADMEsProgramWorks(t *testing.T) {
	page := read(t, ".md")["README.md"]
	shown := slices.Concat(samples(page, "go"), samples(page, "toml"))
	for _, name := range []string{"main.go", "internal/greet/greet.go", "config/routes.toml", "config/services.toml"} {
		if content, err := os.ReadFile("testdata/readme/" + name); err != nil || !slices.Contains(shown, string(content)) {
			t.Errorf("the README does not show %s as it is (%v)", name, err)
		}
	}
	if testing.Short() {
		t.Skip("the rest builds another program")
	}
	if out, err := exec.Command("go", "test", "-count=1", "./testdata/readme").CombinedOutput(); err != nil || !strings.HasPrefix(string(out), "ok") {
		t.Errorf("%v\n%s", err, out)
	}
}
