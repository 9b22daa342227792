package testkit_test

import (
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const wireloom = "github.com/wireloom/wireloom"

// module is a user's module, made from testdata/paste, with its catalog.
type module string

func newModule(t *testing.T) module {
	t.Helper()
	if testing.Short() {
		t.Skip("it builds other programs")
	}
	m := module(t.TempDir())
	copyFile := func(from, to string) error {
		data, err := os.ReadFile(from)
		m.write(t, to, strings.Replace(string(data), "module "+wireloom, "module example.com/paste", 1))
		return err
	}
	checkout, err := filepath.Abs("..")
	err = errors.Join(err, copyFile("../go.mod", "go.mod"), copyFile("../go.sum", "go.sum"),
		fs.WalkDir(os.DirFS("testdata/paste"), ".", func(name string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			return copyFile("testdata/paste/"+name, strings.TrimSuffix(name, ".txt"))
		}))
	if err != nil {
		t.Fatal(err)
	}
	m.write(t, "main.go", "package main\n\ntype local struct{ id int }\n\nfunc main() {}\n")
	for _, args := range [][]string{
		{"mod", "edit", "-require=" + wireloom + "@v0.0.0", "-replace=" + wireloom + "=" + checkout},
		{"tool", "wireloom", "generate", "./shop", "./go-cache"},
	} {
		if out, ok := m.run(args...); !ok {
			t.Fatal(out)
		}
	}
	return m
}

func (m module) write(t *testing.T, name, text string) {
	t.Helper()
	path := filepath.Join(string(m), name)
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(text), 0o666)); err != nil {
		t.Fatal(err)
	}
}

func (m module) run(args ...string) (out string, ok bool) {
	cmd := exec.Command("go", args...)
	cmd.Dir, cmd.Env = string(m), append(os.Environ(), "GOWORK=off", "GOFLAGS=-buildvcs=false")
	data, err := cmd.CombinedOutput()
	return string(data), err == nil
}

// A userTest is a file with one test. Lines are pasted before "// imports" and "// options".
type userTest struct{ dir, pkg, imports, body string }

func (u userTest) source(name string) string {
	return "package " + u.pkg + "\n\nimport \"testing\"\n" + u.imports + "\n// imports\n\nfunc Test" + name + "(t *testing.T) {\n" + u.body + "\n}\n"
}

// reportOf returns what one test has logged.
func reportOf(out, name string) string {
	return regexp.MustCompile(`(?m)^--- FAIL: Test` + name + ` .*\n( .*\n)*`).FindString(out)
}

const (
	importKit       = "import \"" + wireloom + "/testkit\"\n"
	importAutowire  = "import \"" + wireloom + "/autowire\"\n"
	importDiscovery = "import \"" + wireloom + "/discovery\"\n"
	importShop      = "import \"example.com/paste/shop\"\n"
)

// paste adds the lines of a report that fit a pattern, and the imports that they use.
func paste(source, report, pattern string) string {
	var seen []string
	for _, line := range regexp.MustCompile(`(?m)^ +((?:`+pattern+`|import ).*)$`).FindAllStringSubmatch(report, -1) {
		place := "// options"
		if strings.HasPrefix(line[1], "import ") {
			place = "// imports"
		}
		if !slices.Contains(seen, line[1]) {
			seen, source = append(seen, line[1]), strings.Replace(source, place, line[1]+"\n"+place, 1)
		}
	}
	return source
}

func TestTheLinesThatWeOfferCompileAndWork(t *testing.T) {
	m := newModule(t)
	const (
		mocks    = `\w+\.Mock\[|autowire\.Param`
		fromMain = importKit + importDiscovery + importShop
		check    = "\n// options\n)\nif s.Store == nil { t.Fatal() }\nt.Error(\"complete\")"
	)
	tests := map[string]struct {
		userTest
		pattern string
	}{
		"FromMain":  {userTest{".", "main", fromMain, "s := testkit.Unit[*shop.Shop](t, discovery.Register(Catalog)," + check}, mocks},
		"InPackage": {userTest{"shop", "shop", importKit + importAutowire, "s := testkit.Unit[*Shop](t, autowire.Provide(NewShop)," + check}, mocks},
		"OwnNames": {userTest{
			"shop", "shop_test",
			importAutowire + `import (kit "` + wireloom + `/testkit"; . "example.com/paste/shop"; "example.com/paste/odd"; "html/template"; cash "example.com/paste/money/v2")`,
			"var _, _, _ = strange.Key{}, template.HTML(\"\"), cash.Rate(0)\napi := t\napi.Helper()\ns := kit.Unit[*Shop](t, autowire.Provide(NewShop)," + check,
		}, mocks},
		"OwnTypes": {userTest{
			".", "main", importKit + importAutowire + importShop + `import "example.com/paste/go-cache"`,
			"type inner struct{}\ns := testkit.Unit[shop.Shop](t, autowire.Provide(func(s shop.Store, _ cache.Tag[local], _ *cache.Tag[inner], _ struct{ n int }) shop.Shop { return shop.Shop{Store: s} })," + check,
		}, mocks},
		"Container": {userTest{".", "main", fromMain, "testkit.Get[*shop.Shop](t, testkit.Container(t, discovery.Register(Catalog),\n// options\n))\nt.Error(\"complete\")"}, mocks},
		"Generic":   {userTest{".", "main", fromMain, "testkit.Get[*shop.Till](t, testkit.Container(t, discovery.Register(Catalog),\n// options\n))\nt.Error(\"complete\")"}, `autowire\.Provide`},
	}
	for name, test := range tests {
		m.write(t, filepath.Join(test.dir, name+"_test.go"), test.source(name))
	}
	m.write(t, "hidden_test.go", userTest{".", "main", fromMain, "testkit.Unit[*shop.Vault](t, discovery.Register(Catalog))\nt.Fail()"}.source("Hidden"))
	before, _ := m.run("test", ".", "./shop")
	hidden := reportOf(before, "Hidden")
	contains(t, []string{hidden}, "cannot name example.com/paste/shop.locker, but", "cannot name example.com/paste/shop/internal/secret.Key")
	if strings.Contains(hidden, "Mock[") || strings.Contains(hidden, "import") {
		t.Errorf("there is no line for what cannot be named:\n%s", hidden)
	}

	for name, test := range tests {
		m.write(t, filepath.Join(test.dir, name+"_test.go"), paste(test.source(name), reportOf(before, name), test.pattern))
	}
	after, _ := m.run("test", ".", "./shop")
	for name := range tests {
		if report := reportOf(after, name); strings.Count(report, "\n") != 2 || !strings.HasSuffix(report, ": complete\n") {
			t.Fatalf("following\n%s\ngives\n%s", reportOf(before, name), after)
		}
	}
}

// Only a real run shows in which order package testing does things after a panic.
func TestAPanicListsWhatWasLeftZero(t *testing.T) {
	m := newModule(t)
	const unit = "s := testkit.Unit[*shop.Shop](t, autowire.Provide(shop.NewShop), testkit.Mock(t))\n"
	tests := map[string]string{
		"Itself":       unit + "s.Store.Title()",
		"Subtest":      unit + `t.Run("", func(*testing.T) { s.Store.Title() })`,
		"Parallel":     unit + `t.Run("", func(t *testing.T) { t.Parallel(); s.Store.Title() })`,
		"AfterSubtest": unit + `t.Run("", func(t *testing.T) { t.Parallel() }); s.Store.Title()`,
		"Cleanup":      unit + "t.Cleanup(func() { s.Store.Title() })",
		"Constructor":  "testkit.Unit[string](t, autowire.Provide(func(s shop.Store) string { return s.Title() }))",
	}
	for name, body := range tests {
		m.write(t, name+"_test.go", userTest{".", "main", importKit + importAutowire + importShop, body}.source(name))
	}
	binary := filepath.Join(string(m), "tests.exe")
	if out, ok := m.run("test", "-c", "-o", binary); !ok {
		t.Fatal(out)
	}
	for name := range tests {
		out, _ := exec.Command(binary, "-test.run=^Test"+name+"$").CombinedOutput()
		contains(t, []string{string(out)}, "nil pointer dereference", name+"_test.go:11: these arguments of", "testkit.Mock[shop.Store](struct{ shop.Store }{}),")
		if strings.Contains(string(out), "nothing used the mock") {
			t.Errorf("a test that ends early has no unused mocks:\n%s", out)
		}
	}
}
