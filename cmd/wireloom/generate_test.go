package main_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Each folder of testdata/generate is a case: the arguments in "args", what
// the tool says in stderr.golden and what it writes in catalog.golden. A case
// whose name starts with "bad-" must fail. Every other catalog is compiled, and
// run through the case's Run in the environment test.
func TestGenerateCases(t *testing.T) {
	t.Parallel()
	m := newUserModule(t)
	m.add(t, "testdata/support", ".")
	m.mustGo(t, ".", "mod", "edit",
		"-require=go.uber.org/mock@v0.99.0", "-replace=go.uber.org/mock=./stubs/gomock",
		"-require=github.com/stretchr/testify@v1.99.0", "-replace=github.com/stretchr/testify=./stubs/testify")
	cases, err := os.ReadDir("testdata/generate")
	if err != nil {
		t.Fatal(err)
	}
	var imports, calls string
	t.Run("generate", func(t *testing.T) {
		for i, entry := range cases {
			name := entry.Name()
			m.add(t, filepath.Join("testdata/generate", name), name)
			t.Run(name, func(t *testing.T) {
				if _, err := os.Stat(m.path(name + "/run.go")); err == nil {
					imports += fmt.Sprintf("import case%d \"example.com/cases/%s\"\n", i, name)
					calls += fmt.Sprintf("%q: case%d.Run(),\n", name, i)
				} else if !strings.HasPrefix(name, "bad-") {
					imports += fmt.Sprintf("import _ \"example.com/cases/%s\"\n", name)
				}
				t.Parallel()
				generateCase(t, m, name)
			})
		}
	})
	if strings.Contains(imports, "/neighbour") {
		m.mustGenerate(t, "neighbour/internal/admin", ".")
	}
	m.write(t, "main.go", "package main\nimport (\"encoding/json\"; \"os\")\n"+imports+
		"func main() { json.NewEncoder(os.Stdout).Encode(map[string]string{\n"+calls+"}) }\n")
	var outputs map[string]string
	if err := json.Unmarshal([]byte(m.mustGo(t, ".", "run", ".")), &outputs); err != nil {
		t.Fatal(err)
	}
	for name, output := range outputs {
		matchGolden(t, filepath.Join("testdata/generate", name, "run.golden"), output)
	}
}

func generateCase(t *testing.T, m userModule, name string) {
	args := []string{"./internal/..."}
	if data, err := os.ReadFile(m.path(name + "/args")); err == nil {
		args = strings.Fields(string(data))
	}
	got := m.generate(t, name, append(args, "-v")...)
	matchGolden(t, filepath.Join("testdata/generate", name, "stderr.golden"), got.stderr)
	catalog, err := os.ReadFile(m.path(name + "/wireloom_gen.go"))
	if strings.HasPrefix(name, "bad-") {
		if got.code != 1 || err == nil {
			t.Errorf("exit code %d and catalog %q, want 1 and none", got.code, catalog)
		}
		return
	}
	if got.code != 0 {
		t.Fatalf("exit code %d", got.code)
	}
	matchGolden(t, filepath.Join("testdata/generate", name, "catalog.golden"), string(catalog))
	if again := m.generate(t, name, append(args, "-check")...); again.code != 0 {
		t.Errorf("a second run would write other bytes:\n%s", again.stderr)
	}
}

const shopSource = "package shop\n\ntype Shop struct{}\n\nfunc New(name string) *Shop { return &Shop{} }\n"

func TestGenerateCommandLine(t *testing.T) {
	t.Parallel()
	m := newUserModule(t)
	m.write(t, "app.go", "package app\n")
	m.write(t, "internal/shop/shop.go", shopSource)
	expect := func(code int, text string, args ...string) {
		t.Helper()
		if got := m.exec(t, ".", nil, m.tool, args...); got.code != code || !strings.Contains(got.stdout+got.stderr, text) {
			t.Errorf("wireloom %q: %+v, want code %d and %q", args, got, code, text)
		}
	}
	expect(2, "Usage: wireloom COMMAND")
	expect(0, "generate", "help")
	expect(0, "-exclude PATTERN", "help", "generate")
	expect(2, `did you mean "generate"?`, "genrate")
	expect(2, "name the packages", "generate")
	expect(2, "-chek", "generate", "-chek", "./...")
	expect(1, "cannot load example.com/cases/shop", "generate", "example.com/cases/shop")
	expect(1, "wireloom_gen.go: the catalog is missing", "generate", "-check", "./internal/...")

	if got := m.generate(t, ".", "./internal/..."); got != (outcome{}) {
		t.Errorf("a run without -v is not silent: %+v", got)
	}
	catalog := textOf(t, m.path("wireloom_gen.go"))
	expect(0, "", "generate", "-check", m.path("internal/..."), "./internal//...")
	m.write(t, "wireloom_gen.go", strings.ReplaceAll(catalog, "\n", "\r\n"))
	expect(0, "", "generate", "-check", "./internal/...")

	m.write(t, "wireloom_gen.go", catalog)
	m.write(t, "internal/shop/shop.go", strings.Replace(shopSource, "name", "title", 1))
	expect(1, "wireloom_gen.go: the catalog is stale", "generate", "-check", "./internal/...")
	m.write(t, "internal/shop/shop.go", shopSource+"func (")
	expect(1, "internal/shop/shop.go:6", "generate", "./internal/...")
	m.write(t, "internal/empty/README", "")
	expect(1, "no Go files", "generate", "./internal/empty")
	if got := m.exec(t, ".", []string{"GOFLAGS=-mod=vendor"}, m.tool, "generate", "./internal/..."); got.code != 1 || !strings.Contains(got.stderr, "vendor") {
		t.Errorf("a failure of the go command is not passed on: %+v", got)
	}
	m.write(t, "go.mod", textOf(t, m.path("go.mod"))+"nonsense\n")
	expect(1, "unknown directive: nonsense", "generate", "./internal/...")
	if textOf(t, m.path("wireloom_gen.go")) != catalog {
		t.Error("-check or a failed run changed the catalog")
	}
}

func TestGenerateFollowsTheBuild(t *testing.T) {
	t.Parallel()
	m := newUserModule(t)
	m.write(t, "app.go", "package app\n")
	m.write(t, "internal/shop/shop.go", "//go:build pro\n\n"+shopSource)
	if catalog := m.mustGenerate(t, ".", "./internal/..."); strings.Contains(catalog, "shop.New") {
		t.Errorf("took a constructor that the build leaves out:\n%s", catalog)
	}
	got := m.exec(t, ".", []string{"GOFLAGS=-tags=pro"}, m.tool, "generate", "./internal/...")
	if catalog := textOf(t, m.path("wireloom_gen.go")); !strings.Contains(catalog, "shop.New") {
		t.Errorf("missed a constructor of the build: %+v\n%s", got, catalog)
	}
}

// The first run has no Catalog to compile, and go.sum may lack what only the
// library needs.
func TestFirstGoGenerate(t *testing.T) {
	t.Parallel()
	m := newUserModule(t)
	const use = "import \"" + wireloomModule + "/discovery\"\n\n" +
		"//go:generate go tool wireloom generate ../internal/... .\nvar _ = discovery.Register(%s)\n"
	m.write(t, "internal/shop/shop.go", shopSource)
	m.write(t, "program/main.go", "package main\n"+fmt.Sprintf(use, "Catalog")+"func main() {}\n")
	m.write(t, "library/library.go", "package library\n"+fmt.Sprintf(use, "Catalog"))
	m.write(t, "tests/a_test.go", "package tests\n"+fmt.Sprintf(use, "Catalog"))
	m.write(t, "external/a_test.go", "package external_test\nimport \"example.com/cases/external\"\n"+fmt.Sprintf(use, "external.Catalog"))
	sums := textOf(t, m.path("go.sum"))
	var fewer string
	for line := range strings.Lines(sums) {
		if !strings.HasPrefix(line, "go.uber.org/dig ") || strings.Contains(line, "/go.mod ") {
			fewer += line
		}
	}
	m.write(t, "go.sum", fewer)
	m.mustGo(t, ".", "generate", "./...")
	m.write(t, "go.sum", sums)
	for _, dir := range []string{"program", "library", "tests", "external"} {
		if catalog := textOf(t, m.path(dir+"/wireloom_gen.go")); !strings.Contains(catalog, "shop.New") {
			t.Errorf("%s lacks the constructor:\n%s", dir, catalog)
		}
	}
	m.mustGo(t, ".", "list", "-test", "-export", "./...") // compiles the tests too, and links nothing
}
