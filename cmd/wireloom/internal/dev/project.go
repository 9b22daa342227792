package dev

import (
	"go/parser"
	"go/token"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/outline"
	"github.com/wireloom/wireloom/internal/problem"
)

// project says which files matter, and how. It does not change once it is made.
type project struct {
	root     string          // of the module; all of it is watched
	packages map[string]bool // the folders of the program's packages, but for downloaded ones
	modules  map[string]bool // their go.mod files, and any go.work
	embeds   []embedPattern
}

type embedPattern struct{ dir, pattern string }

// findProject wants a program in dir, which need not compile.
func findProject(dir string) (project, error) {
	root := filepath.Dir(outline.FindUp(dir, "go.mod"))
	if root == "." {
		return project{}, problem.New(problem.Pos{}, "this folder is in no Go module").
			With("run `wireloom dev` in an application's folder; `wireloom new DIR` writes one")
	}
	if holdsProgram(dir) {
		return project{root: root}.with(nil), nil
	}
	fix := "run `wireloom dev` in the folder of the application's func main"
	for _, pattern := range []string{"*", "cmd/*"} {
		folders, _ := filepath.Glob(filepath.Join(root, pattern))
		for _, folder := range folders {
			if rel, err := filepath.Rel(dir, folder); err == nil && holdsProgram(folder) {
				fix += "\n    cd " + problem.ShellWord(rel)
			}
		}
	}
	return project{}, problem.New(problem.Pos{}, "this folder has no package main").With(fix)
}

func holdsProgram(dir string) bool {
	entries, _ := os.ReadDir(dir)
	return slices.ContainsFunc(entries, func(entry os.DirEntry) bool {
		if !outline.IsSource(entry.Name()) {
			return false
		}
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(dir, entry.Name()), nil, parser.PackageClauseOnly)
		return err != nil || file.Name.Name == "main"
	})
}

// with returns the project of a program that has these packages.
func (p project) with(packages []listedPackage) project {
	p = project{root: p.root, packages: map[string]bool{}, modules: map[string]bool{}}
	if work := outline.FindUp(p.root, "go.work"); work != "" {
		p.modules[work] = true
	}
	for _, pkg := range packages {
		if !pkg.Module.editable() || pkg.Dir == "" {
			continue
		}
		p.packages[pkg.Dir] = true
		if pkg.Module.GoMod != "" {
			p.modules[pkg.Module.GoMod] = true
		}
		for _, pattern := range pkg.EmbedPatterns {
			p.embeds = append(p.embeds, embedPattern{pkg.Dir, pattern})
		}
	}
	return p
}

// folders returns where a scan begins.
func (p project) folders() []string {
	folders := []string{p.root}
	for dir := range p.packages {
		folders = append(folders, dir)
	}
	for file := range p.modules {
		folders = append(folders, filepath.Dir(file))
	}
	return folders
}

// enters reports whether a scan goes on into a folder.
func (p project) enters(dir string) bool {
	return p.owns(dir) || slices.ContainsFunc(p.embeds, func(e embedPattern) bool { return e.leadsTo(dir) })
}

// owns reports whether a folder is in the module, and one that Go's wildcards reach.
func (p project) owns(dir string) bool {
	names, inside := namesBelow(p.root, dir)
	return inside && !slices.ContainsFunc(names, func(name string) bool {
		return isHidden(name) || name == "node_modules" || name == "testdata" || name == "vendor"
	})
}

func isHidden(name string) bool { return name[0] == '.' || name[0] == '_' }

// namesBelow returns the elements of file after those of dir.
func namesBelow(dir, file string) (names []string, inside bool) {
	const separator = string(filepath.Separator)
	rest, inside := strings.CutPrefix(file, strings.TrimSuffix(dir, separator)+separator)
	if !inside || rest == "" {
		return nil, file == dir
	}
	return strings.Split(rest, separator), true
}

func (p project) embedded(file string) bool {
	return slices.ContainsFunc(p.embeds, func(e embedPattern) bool {
		fits, whole := e.match(file)
		return fits && whole
	})
}

func (e embedPattern) leadsTo(dir string) bool {
	fits, _ := e.match(dir)
	return fits
}

// match reports whether file fits the pattern as far as both go, and whether that
// is the whole pattern. It serves for files that are yet to be made, too.
func (e embedPattern) match(file string) (fits, whole bool) {
	names, inside := namesBelow(e.dir, file)
	pattern, all := strings.CutPrefix(e.pattern, "all:")
	parts := strings.Split(pattern, "/")
	for i, name := range names {
		if i < len(parts) {
			fits, _ = path.Match(parts[i], name)
		} else {
			fits = all || !isHidden(name)
		}
		if !fits {
			return false, false
		}
	}
	return inside, len(names) >= len(parts)
}

// need returns the least that a change of a file calls for, or 0. The list of
// kinds is closed, since an application that writes its database or its log into
// the module must not restart itself.
func (p project) need(file string) steps {
	dir, name, ext := filepath.Dir(file), filepath.Base(file), filepath.Ext(file)
	owned := p.owns(dir)
	switch {
	case isEditorFile(name):
		return 0
	case p.modules[file], dir == p.root && (name == "go.mod" || name == "go.sum"):
		return list | generate | build
	case p.embedded(file):
		return build
	case owned && (name == ".env" || strings.HasPrefix(name, ".env.")):
		return start
	case isHidden(name) && ext == ".go", name[0] == '.', strings.HasSuffix(name, "_test.go"):
		return 0
	case ext == ".go" && owned, p.packages[dir] && slices.Contains([]string{".go", ".c", ".cc", ".cpp", ".h", ".s"}, ext):
		return build
	case !owned:
		return 0
	case slices.Contains([]string{".toml", ".html", ".gohtml", ".tmpl", ".tpl"}, ext), p.inFolder(dir, "config", "templates"):
		return start
	case slices.Contains([]string{".css", ".js", ".mjs", ".svg"}, ext):
		return reload
	}
	return 0
}

func (p project) inFolder(dir string, wanted ...string) bool {
	names, _ := namesBelow(p.root, dir)
	return slices.ContainsFunc(names, func(name string) bool { return slices.Contains(wanted, name) })
}

// isEditorFile knows backups, locks and swap files.
func isEditorFile(name string) bool {
	return strings.HasSuffix(name, "~") || strings.HasPrefix(name, "#") || strings.HasPrefix(name, ".#") ||
		slices.Contains([]string{".swp", ".swx", ".tmp"}, filepath.Ext(name))
}
