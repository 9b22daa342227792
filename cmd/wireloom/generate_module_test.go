package main_test

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	_ "github.com/wireloom/wireloom/discovery" // the catalogs link it, so its changes must run these tests again
)

const wireloomModule = "github.com/wireloom/wireloom"

// userModule is a module outside the checkout that depends on it.
type userModule struct {
	dir, tool string
}

// outcome is how a command ended.
type outcome struct {
	code           int
	stdout, stderr string
}

func newUserModule(t testing.TB) userModule {
	t.Helper()
	if testing.Short() {
		t.Skip("it builds other programs")
	}
	checkout, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	dir, err := filepath.EvalSymlinks(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	m := userModule{dir: filepath.Join(dir, "cases")}
	m.write(t, "go.sum", textOf(t, filepath.Join(checkout, "go.sum")))
	m.write(t, "go.mod", strings.Replace(textOf(t, filepath.Join(checkout, "go.mod")), wireloomModule, "example.com/cases", 1))
	m.mustGo(t, ".", "mod", "edit", "-require="+wireloomModule+"@v0.0.0", "-replace="+wireloomModule+"="+checkout, "-tool="+wireloomModule+"/cmd/wireloom")
	m.tool = strings.TrimSpace(m.mustGo(t, ".", "tool", "-n", "wireloom"))
	return m
}

func textOf(t testing.TB, file string) string {
	t.Helper()
	data, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func (m userModule) path(name string) string { return filepath.Join(m.dir, name) }

func (m userModule) write(t testing.TB, name, text string) {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(m.path(name)), 0o777), os.WriteFile(m.path(name), []byte(text), 0o666)); err != nil {
		t.Fatal(err)
	}
}

// add copies a folder of testdata. Files that other tools must not see end
// in .txt there.
func (m userModule) add(t testing.TB, from, to string) {
	t.Helper()
	err := fs.WalkDir(os.DirFS(from), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && filepath.Ext(name) != ".golden" {
			m.write(t, filepath.Join(to, strings.TrimSuffix(name, ".txt")), textOf(t, filepath.Join(from, name)))
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

// exec runs a command offline in a folder of the module.
func (m userModule) exec(t testing.TB, dir string, env []string, name string, args ...string) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	cmd := exec.Command(name, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = m.path(dir), &stdout, &stderr
	cmd.Env = append(append(cmd.Environ(), "GOPROXY=off", "GOWORK=", "GOFLAGS=-buildvcs=false", "APP_ENV=test"), env...)
	if err := cmd.Run(); cmd.ProcessState == nil {
		t.Fatal(err)
	}
	return outcome{cmd.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

func (m userModule) mustGo(t testing.TB, dir string, args ...string) string {
	t.Helper()
	got := m.exec(t, dir, nil, "go", args...)
	if got.code != 0 {
		t.Fatalf("go %s:\n%s%s", strings.Join(args, " "), got.stdout, got.stderr)
	}
	return got.stdout
}

func (m userModule) generate(t testing.TB, dir string, args ...string) outcome {
	t.Helper()
	return m.exec(t, dir, nil, m.tool, append([]string{"generate"}, args...)...)
}

func (m userModule) mustGenerate(t testing.TB, dir string, args ...string) string {
	t.Helper()
	if got := m.generate(t, dir, args...); got.code != 0 {
		t.Fatalf("generate exited with %d:\n%s", got.code, got.stderr)
	}
	return textOf(t, m.path(dir+"/wireloom_gen.go"))
}

// matchGolden compares got with a file, or records it when UPDATE_GOLDEN is set.
func matchGolden(t *testing.T, file, got string) {
	t.Helper()
	if os.Getenv("UPDATE_GOLDEN") != "" {
		if err := os.WriteFile(file, []byte(got), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if want := textOf(t, file); got != want {
		t.Errorf("%s differs\ngot:\n%s\nwant:\n%s", file, got, want)
	}
}
