package main_test

import (
	"bufio"
	"io"
	"io/fs"
	"maps"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	_ "github.com/wireloom/wireloom/autowire/bundles/profiler" // new modules link these, so their changes must run the tests again
	_ "github.com/wireloom/wireloom/autowire/bundles/view"
	_ "github.com/wireloom/wireloom/testkit"
)

// emptyFolder returns a folder in no module, with the tool built from this checkout.
func emptyFolder(t testing.TB) userModule {
	t.Helper()
	return userModule{dir: t.TempDir(), tool: newUserModule(t).tool}
}

func (m userModule) mustNew(t testing.TB, dir string, args ...string) string {
	t.Helper()
	got := m.exec(t, dir, nil, m.tool, append([]string{"new"}, args...)...)
	if got.code != 0 {
		t.Fatalf("wireloom new %q: %+v", args, got)
	}
	return got.stdout
}

// contents returns the text of each file below dir, and "" for each folder.
func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if files[name] = ""; err == nil && entry.Type().IsRegular() {
			files[name] = textOf(t, filepath.Join(dir, name))
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

// checkFinished wants a module that passes its tests, and that its tools leave alone.
func (m userModule) checkFinished(t *testing.T, dir string) {
	t.Helper()
	before := contents(t, m.path(dir))
	if out := m.mustGo(t, dir, "test", "./..."); !strings.Contains(out, "ok ") {
		t.Errorf("no test ran:\n%s", out)
	}
	m.mustGo(t, dir, "generate", "./...")
	if !maps.Equal(before, contents(t, m.path(dir))) {
		t.Error("testing and generating changed the new module")
	}
	for name, text := range before {
		if strings.Contains(text, "<%") || strings.Contains(text, "wireloom-new-") {
			t.Errorf("%s holds a piece of a template, or the temporary folder:\n%s", name, text)
		}
	}
}

func (m userModule) buildProgram(t *testing.T, dir, pkg string) string {
	t.Helper()
	program := filepath.Join(t.TempDir(), "program.exe")
	m.mustGo(t, dir, "build", "-o", program, pkg)
	return program
}

// checkPages serves a program from a folder without its configuration, and
// wants each path's status and body to hold the given text.
func checkPages(t *testing.T, program, environment string, pages map[string]string) {
	t.Helper()
	cmd := exec.Command(program, "serve", "--addr", "127.0.0.1:0")
	cmd.Dir, cmd.Env = t.TempDir(), append(os.Environ(), "APP_ENV="+environment)
	log, err := cmd.StderrPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _, _ = cmd.Process.Kill(), cmd.Wait() }()
	defer time.AfterFunc(time.Minute, func() { _ = cmd.Process.Kill() }).Stop()
	line, _ := bufio.NewReader(log).ReadString('\n')
	base := regexp.MustCompile(`http://127\.0\.0\.1:\d+`).FindString(line)
	if base == "" {
		t.Fatalf("the program does not serve: %s", line)
	}
	for path, want := range pages {
		response, err := http.Get(base + path)
		if err != nil {
			t.Fatal(err)
		}
		body, err := io.ReadAll(response.Body)
		response.Body.Close()
		if got := response.Status + " " + string(body); err != nil || !regexp.MustCompile("(?s)"+want).MatchString(got) {
			t.Errorf("%s in %q: got %.300s, %v; want %s", path, environment, got, err, want)
		}
	}
}

func codeBlock(t *testing.T, markdown, language string) string {
	t.Helper()
	found := regexp.MustCompile("(?s)```" + language + "\n(.*?)```").FindStringSubmatch(markdown)
	if found == nil {
		t.Fatalf("no %s block in:\n%s", language, markdown)
	}
	return found[1]
}

func TestNewApplicationLeadsToAPageOfOnesOwn(t *testing.T) {
	t.Parallel()
	m := emptyFolder(t)
	const dir = "my work/shop"
	if out := m.mustNew(t, ".", dir); !strings.Contains(out, "cd 'my work/shop'\n    go test") {
		t.Errorf("the next steps are:\n%s", out)
	}
	m.checkFinished(t, dir)

	for _, name := range []string{"files.go", "files_dev.go"} {
		if textOf(t, m.path(dir+"/"+name)) != textOf(t, "testdata/new/"+name) {
			t.Errorf("%s is not the one that the manual shows", name)
		}
	}
	readme := textOf(t, m.path(dir+"/README.md"))
	page := codeBlock(t, readme, "go")
	if page != textOf(t, "testdata/new/hello.go") {
		t.Errorf("the README's page is not the one that the manual shows:\n%s", page)
	}
	if !strings.Contains(readme, textOf(t, "testdata/new/hello_test.go")) {
		t.Error("the README's test is not the one that the manual shows")
	}
	m.write(t, dir+"/internal/hello/hello.go", page)
	m.write(t, dir+"/config/routes.toml", textOf(t, m.path(dir+"/config/routes.toml"))+codeBlock(t, readme, "toml"))
	m.mustGo(t, dir, "generate")
	program := m.buildProgram(t, dir, ".")
	checkPages(t, program, "", map[string]string{
		"/": "^200 .*<h1>Welcome to shop</h1>", "/hello/world": "^200 OK Welcome to shop, world!$", "/_profiler": "^404",
		"/assets/site.css": "^200",
	})
	if linked := m.mustGo(t, dir, "version", "-m", program); strings.Contains(linked, "fsnotify") || !strings.Contains(linked, "dig") {
		t.Errorf("the application links:\n%s", linked)
	}
	checkPages(t, program, "dev", map[string]string{"/_profiler": "^200 .*hello.Controller:Show"})
	for _, command := range regexp.MustCompile("go run \\. ([^`\n]+)").FindAllStringSubmatch(readme, -1) {
		got := m.exec(t, dir, []string{"APP_ENV="}, program, strings.Fields(command[1])...)
		if got.code != 0 || strings.Contains(got.stdout, "warning") {
			t.Errorf("%s: %+v", command[0], got)
		}
	}
	if got := m.exec(t, dir, nil, program, "debug:container", "hello.Controller"); !strings.Contains(got.stdout, "english.Greeter") {
		t.Errorf("debug:container does not say what the page got: %+v", got)
	}
}

func TestNewBundle(t *testing.T) {
	t.Parallel()
	m := emptyFolder(t)
	checkout, err := filepath.Abs("../..")
	if err == nil {
		err = os.Symlink(checkout, m.path("a clone"))
	}
	if err != nil {
		t.Fatal(err)
	}
	m.write(t, "go.work", "go 1.26.0\n")
	if err := os.Mkdir(m.path("empty"), 0o777); err != nil {
		t.Fatal(err)
	}
	out := m.mustNew(t, "empty", "-replace", "../a clone", ".", "-bundle", "--module=zoo.example/go-greet/v2")
	if !strings.Contains(out, ":\n\n    go work use .") {
		t.Errorf("inside a workspace the next steps are:\n%s", out)
	}
	if mod := textOf(t, m.path("empty/go.mod")); !strings.HasPrefix(mod, "module zoo.example/go-greet/v2\n") || !strings.Contains(mod, `=> "../a clone"`) {
		t.Errorf("go.mod ignores the flags:\n%s", mod)
	}
	m.mustGo(t, "empty", "work", "use", ".")
	m.checkFinished(t, "empty")
	program := m.buildProgram(t, "empty", "./example")
	for _, environment := range []string{"dev", "test", "prod"} {
		if got := m.exec(t, "empty", []string{"APP_ENV=" + environment}, program, "lint", "--strict"); got.code != 0 {
			t.Errorf("the example's lint in %s: %+v", environment, got)
		}
	}
	checkPages(t, program, "dev", map[string]string{
		"/": "^200 OK Welcome, visitor!$", "/gogreet/reader": "^200 OK Welcome, reader!$", "/_profiler": "^200 .*gogreet_greet",
	})
}

func TestNewBundleWithAnAwkwardName(t *testing.T) {
	t.Parallel()
	m := emptyFolder(t)
	for dir, want := range map[string]string{"Func": "funcbundle", "2 FA!": "bundle2fa", "kernel": "kernelbundle", "string": "stringbundle"} {
		m.mustNew(t, ".", "-bundle", dir)
		if got := m.mustGo(t, dir, "list", "-test", "-export", "-f", "{{.Name}}", "./..."); !strings.HasPrefix(got, want+"\n") {
			t.Errorf("%s has the packages %q, want %s", dir, got, want)
		}
	}
}

func TestNewFailsWithoutATrace(t *testing.T) {
	t.Parallel()
	m := emptyFolder(t)
	m.write(t, "full/.notes", "keep me")
	m.write(t, "file", "keep me")
	m.write(t, "other/go.mod", "module example.com/other\n")
	m.write(t, "hollow/go.mod", "module "+wireloomModule+"\n\ngo 1.26.0\n")
	m.write(t, "hollow/go.sum", "")
	m.write(t, "tmp/keep", "")
	if err := os.Symlink("nowhere", m.path("dangling")); err != nil {
		t.Fatal(err)
	}
	before := contents(t, m.dir)
	for _, c := range []struct {
		code      int
		args, env string
		want      string
	}{
		{0, "-h", "", "-replace SOURCE"},
		{2, "", "", "name the folder"},
		{2, "a b", "", `name one folder, not \["a" "b"\]`},
		{2, "a -bundel", "", "-bundel"},
		{2, "a -module", "", "needs an argument"},
		{2, "a -module=", "", "it is empty"},
		{2, "-module x.y/a a -module x.y/b", "", `already "x.y/a"`},
		{1, "full", "", "full is not empty: it holds .notes"},
		{1, "file", "", "file is a file"},
		{1, "file/a", "", "not a directory"},
		{1, "dangling", "", "cannot write dangling.*nothing was left"},
		{1, "日本", "", "makes no module path.*-module"},
		{1, `a -module x.y/a"b`, "", "invalid char"},
		{1, "a -module x.y/a/v1", "", "/v2 or later"},
		{1, "a -module std", "", "reserves"},
		{1, "a -module " + wireloomModule, "", "Wireloom's own"},
		{1, "a -module net/http", "", "Nothing was written to a"},
		{1, "a -replace other", "", `holds the module "example.com/other"`},
		{1, "a -replace https://git.example.com/wireloom.git", "", "without a scheme.*wireloom.git@main"},
		{1, "a -replace git@git.example.com:wireloom.git", "", "without a scheme or a user"},
		{1, "a -replace git.example.com/wireloom.git@main", "GOPRIVATE=other.example", "cannot download.*GOPRIVATE=other.example,git.example.com/wireloom.git"},
		{1, "a -replace full", "", "cannot read its go.mod"},
		{1, "full -module /x -replace gone", "", "^3 problems"},
		{1, "deep/a -replace hollow", "", "`go generate ./...` failed.*Nothing was written to deep/a"},
		{1, "a", "PATH=", "executable file not found.*Nothing was written"},
	} {
		env := append(strings.Fields(c.env), "TMPDIR="+m.path("tmp"))
		got := m.exec(t, ".", env, m.tool, append([]string{"new"}, strings.Fields(c.args)...)...)
		if got.code != c.code || !regexp.MustCompile("(?s)"+c.want).MatchString(got.stdout+got.stderr) {
			t.Errorf("wireloom new %s: %+v, want code %d and %s", c.args, got, c.code, c.want)
		}
		if after := contents(t, m.dir); !maps.Equal(before, after) {
			t.Fatalf("wireloom new %s changed the folder to %q", c.args, after)
		}
	}
}
