package tomlfile_test

import (
	"errors"
	"io/fs"
	"os"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/wireloom/wireloom/internal/tomlfile"
)

func TestLabels(t *testing.T) {
	sub := func(fsys fs.FS, dir string) fs.FS {
		fsys, err := fs.Sub(fsys, dir)
		if err != nil {
			t.Fatal(err)
		}
		return fsys
	}
	for want, fsys := range map[string]fs.FS{
		"r.toml":            fstest.MapFS{},
		"config/r.toml":     os.DirFS("./config"),
		"app/config/r.toml": sub(os.DirFS("app"), "config"),
		"a/b/r.toml":        sub(sub(fstest.MapFS{}, "a"), "b"),
	} {
		if got := tomlfile.NewSource(fsys).Name("r.toml"); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestRead(t *testing.T) {
	source := tomlfile.Source{Label: "config", FS: fstest.MapFS{"r.yaml": {}}}
	if _, err := source.Read("r.toml"); !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), "config/r.toml") {
		t.Errorf("absent file: %v", err)
	}
	if _, err := source.Read("r.yaml"); err == nil || !strings.Contains(err.Error(), "config/r.yaml:1: this is YAML") {
		t.Errorf("YAML file: %v", err)
	}
}

func TestGlob(t *testing.T) {
	files := fstest.MapFS{}
	for _, name := range strings.Fields("top.toml r/b.toml r/a.toml r/.#a.toml r/x.txt r/deep/c.toml r/dir.toml/d.toml [v]/e.toml") {
		files[name] = &fstest.MapFile{}
	}
	source := tomlfile.Source{FS: files, Label: "config"}
	for _, test := range [][3]string{
		{"top.toml", "r/*.toml", "r/a.toml r/b.toml"},
		{"top.toml", "r/**/*.toml", "r/a.toml r/b.toml r/deep/c.toml r/dir.toml/d.toml"},
		{"top.toml", "r/deep/**", "r/deep/c.toml"},
		{"top.toml", "none/*.toml", ""},
		{"r/a.toml", "./b.toml", "r/b.toml"},
		{"r/a.toml", "../*.toml", "top.toml"},
		{"[v]/x.toml", "*.toml", "[v]/e.toml"},
	} {
		if got, err := source.Glob(test[0], test[1]); err != nil || strings.Join(got, " ") != test[2] {
			t.Errorf("%s from %s: %q, %v", test[1], test[0], got, err)
		}
	}
	for pattern, want := range map[string]string{
		"tpo.toml":    `did you mean "top.toml"?`,
		"top.yaml":    `did you mean "top.toml"?`,
		"r":           `write "r/*.toml"`,
		`r\a.toml`:    `"r/a.toml"`,
		"../top.toml": "outside",
		"/top.toml":   "outside",
		"r/[a":        "not a valid glob",
		"":            "empty",
	} {
		if _, err := source.Glob("top.toml", pattern); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: want %q in: %v", pattern, want, err)
		}
	}
}
