package install_test

import (
	"bufio"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

func TestInstall(t *testing.T) {
	r := newRelease(t)
	var sums []string
	for _, way := range []struct {
		name string
		env  func(*testing.T) []string
	}{{"from a module zip", r.asZip}, {"from a git repository", r.asRepository}} {
		t.Run(way.name, func(t *testing.T) {
			u := r.newUser(t, way.env(t))
			sums = append(sums, installIntoAModule(t, u))
			startWithTheTool(t, u)
		})
	}
	if len(sums) == 2 && sums[0] != sums[1] {
		t.Errorf("the two ways installed different files: %q", sums)
	}
	t.Run("for a team with clones", r.shareWithAClone)
	t.Run("for a team with a repository", r.shareWithARepository)
	t.Run("from a clone that has moved", r.toolAsksForTheCheckout)
}

// installIntoAModule returns the sum of what was installed.
func installIntoAModule(t *testing.T, u shell) string {
	u.dir = t.TempDir()
	check(t, os.CopyFS(u.dir, os.DirFS("testdata/app")))
	u.run(t, "go", "mod", "init", "example.com/app")
	u.run(t, "go", "get", "-tool", modulePath+"/cmd/wireloom@"+version)
	u.run(t, "go", "mod", "tidy")
	u.run(t, "go", "generate")

	imports := u.run(t, "go", "list", "-f", "{{.ImportPath}} {{.Deps}}", "./internal/...")
	if strings.Count(imports, "\n") != 2 || strings.Contains(imports, modulePath) {
		t.Errorf("want three packages that import nothing of Wireloom, got:\n%s", imports)
	}
	if got, want := u.get(t, "/greet/Reader"), "Welcome to the shop, Reader!"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	return u.installedSum(t)
}

// startWithTheTool installs the tool alone. It must pass its own version on.
func startWithTheTool(t *testing.T, u shell) {
	u.dir = t.TempDir()
	u.with("GOBIN="+u.dir).run(t, "go", "install", modulePath+"/cmd/wireloom@"+version)
	u.with("GOMODCACHE="+t.TempDir(), "GOPROXY=off", "GOPRIVATE=").wantAdviceToReplace(t)
	u.run(t, filepath.Join(u.dir, "wireloom"), "new", "shop")
	u.dir = filepath.Join(u.dir, "shop")
	u.run(t, "go", "mod", "tidy", "-diff")
	u.installedSum(t)
	if got := u.get(t, "/"); !strings.Contains(got, "Welcome to shop") {
		t.Errorf("the new application serves:\n%s", got)
	}
}

// A tool built in a clone has no version, so it needs that clone.
func (r release) toolAsksForTheCheckout(t *testing.T) {
	u, dir := r.newUser(t, nil), t.TempDir()
	u.dir = r.source
	u.with("GOBIN="+dir).run(t, "go", "install", "./cmd/wireloom")
	check(t, os.Rename(r.source, r.source+"-moved"))
	u.dir = dir
	u.wantAdviceToReplace(t)
}

// wantAdviceToReplace wants the tool in the shell's folder to refuse, and write nothing.
func (s shell) wantAdviceToReplace(t *testing.T) {
	t.Helper()
	out, err := s.command(t, filepath.Join(s.dir, "wireloom"), "new", "shop").CombinedOutput()
	if _, missing := os.Stat(filepath.Join(s.dir, "shop")); err == nil || missing == nil || !strings.Contains(string(out), "pass -replace CHECKOUT") {
		t.Errorf("got %v, the folder's state %v, and:\n%s", err, missing, out)
	}
}

func (s shell) installedSum(t *testing.T) string {
	t.Helper()
	got := s.run(t, "go", "list", "-m", "-f", "{{.Version}} {{.Replace}} {{.Sum}}", modulePath)
	if !strings.HasPrefix(got, version+" <nil> h1:") {
		t.Errorf("the module depends on %q, want %s without a replacement", got, version)
	}
	return got
}

// get builds the program in the shell's folder, serves it and fetches one page.
func (s shell) get(t *testing.T, path string) string {
	t.Helper()
	program := filepath.Join(t.TempDir(), "program.exe")
	s.run(t, "go", "build", "-o", program, ".")
	cmd := s.command(t, program, "serve", "--addr", "127.0.0.1:0")
	log, err := cmd.StderrPipe()
	check(t, err)
	check(t, cmd.Start())
	defer func() { _, _ = cmd.Process.Kill(), cmd.Wait() }()
	defer time.AfterFunc(time.Minute, func() { _ = cmd.Process.Kill() }).Stop()

	said := ""
	for lines := bufio.NewScanner(log); lines.Scan(); said += lines.Text() + "\n" {
		base := regexp.MustCompile(`http://127\.0\.0\.1:\d+`).FindString(lines.Text())
		if base == "" {
			continue
		}
		response, err := http.Get(base + path)
		check(t, err)
		defer response.Body.Close()
		body, err := io.ReadAll(response.Body)
		if err != nil || response.StatusCode != http.StatusOK {
			t.Fatalf("%s: %s, %v\n%s", path, response.Status, err, body)
		}
		return string(body)
	}
	t.Fatalf("the program does not serve:\n%s", said)
	return ""
}
