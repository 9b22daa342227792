package stack

import (
	"cmp"
	"os"
	"path"
	"path/filepath"
	"reflect"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
)

// Program knows where the files of the running program were when it was built.
// Under -trimpath they start with an import path, and not with a folder.
type Program struct {
	standard  string // what the standard library's files start with: "" under -trimpath
	framework string // what ours start with
	module    string // the path of the main module
	root      string // its folder, if the working directory is in it
}

// Running returns the running program.
func Running() Program {
	_, own, _, _ := runtime.Caller(0)
	_, standard := problem.Func(reflect.ValueOf(strings.NewReplacer))
	p := Program{framework: strings.TrimSuffix(own, "internal/stack/program.go")}
	p.standard = strings.TrimSuffix(standard.File, "strings/"+path.Base(standard.File))
	if info, ok := debug.ReadBuildInfo(); ok {
		p.module, p.root = info.Main.Path, rootOf(info.Main.Path)
	}
	return p
}

// rootOf returns the folder of a module, at or above the working directory, or "".
func rootOf(module string) string {
	dir, err := os.Getwd()
	for ; err == nil; dir = filepath.Dir(dir) {
		text, _ := os.ReadFile(filepath.Join(dir, "go.mod"))
		for line := range strings.Lines(string(text)) {
			if words := strings.Fields(line); len(words) > 1 && words[0] == "module" && strings.Trim(words[1], `"`) == module {
				return dir
			}
		}
		if dir == filepath.Dir(dir) {
			break
		}
	}
	return ""
}

// Owns reports whether the application's authors wrote a file.
func (p Program) Owns(file string) bool {
	first, _, _ := strings.Cut(file, "/")
	switch {
	case path.Ext(file) != ".go", path.Base(file) == "wireloom_gen.go", p.isFramework(file):
		return false
	case p.standard == "": // a dependency has its version in its path
		return strings.HasPrefix(file, p.module+"/") || strings.Contains(first, ".") && !strings.Contains(file, "@v")
	}
	return !strings.HasPrefix(file, p.standard) && !strings.Contains(file, "@v") && !strings.Contains(file, "/vendor/")
}

func (p Program) isFramework(file string) bool {
	rest, inside := strings.CutPrefix(file, p.framework)
	folder, _, _ := strings.Cut(rest, "/")
	return inside && !strings.HasSuffix(file, "_test.go") &&
		slices.Contains([]string{"autowire", "discovery", "internal", "resolver", "routeloader", "testkit"}, folder)
}

// Path returns where a file of the application is now, or "" if that is unknown.
func (p Program) Path(file string) string {
	if filepath.IsAbs(file) {
		return file
	}
	if rest, ok := strings.CutPrefix(file, p.module+"/"); ok && p.root != "" {
		return filepath.Join(p.root, rest)
	}
	return ""
}

// Label returns a short name for a file: the application's from the root
// of its module, and a library's by its import path.
func (p Program) Label(file string) string {
	if p.Owns(file) {
		if rel, err := filepath.Rel(p.root, p.Path(file)); err == nil && p.root != "" && filepath.IsLocal(rel) {
			return filepath.ToSlash(rel)
		}
		return strings.TrimPrefix(problem.Pos{File: file}.String(), p.module+"/")
	}
	if rest, ok := strings.CutPrefix(file, p.framework); ok {
		return "wireloom/" + rest
	}
	if rest, ok := strings.CutPrefix(file, p.standard); ok {
		return rest
	}
	_, cached, _ := strings.Cut(file, "/pkg/mod/")
	return cmp.Or(cached, file)
}
