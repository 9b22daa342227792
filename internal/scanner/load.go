package scanner

import (
	"fmt"
	"go/token"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"golang.org/x/tools/go/packages"

	"github.com/wireloom/wireloom/internal/outline"
	"github.com/wireloom/wireloom/internal/problem"
)

// prepare reads the request and the output package, and reports whether they are sound.
func (s *scan) prepare(req Request) bool {
	var ok bool
	if s.tree, ok = outline.NewTree(req.Dir, slices.Compact(slices.Sorted(slices.Values(req.Prefixes)))); !ok {
		s.problems.Add(problem.Pos{}, "this folder is in no Go module").With("run `go mod init` first")
		return false
	}
	var p *problem.Problem
	if s.output, p = readOutput(req.Dir); p != nil {
		s.problems = append(s.problems, p)
	}
	s.patterns, s.exclude = s.clean(req.Patterns), s.clean(req.Exclude)
	for _, pattern := range s.patterns {
		if outline.IsRelative(pattern) {
			s.checkFolder("pattern "+pattern, outline.Root(pattern))
		}
	}
	for _, prefix := range req.Prefixes {
		if !token.IsIdentifier(prefix) || !token.IsExported(prefix) {
			s.problems.Add(problem.Pos{}, "-prefix %q cannot begin an exported function's name", prefix).With("give one word for each -prefix, as in -prefix Provide")
		}
	}
	s.asFormat1 = req.AsFormat1
	s.readConfig(req.Config)
	return len(s.problems) == 0
}

// clean spells patterns in one way, in order and without machine paths.
func (s *scan) clean(patterns []string) []string {
	var cleaned []string
	for _, pattern := range patterns {
		if slices.Contains([]string{"", "...", "all", "cmd", "std", "tool", "work"}, pattern) ||
			strings.HasSuffix(pattern, ".go") && outline.IsRelative(pattern) || pattern[0] == '-' || strings.Contains(pattern, "=") {
			s.problems.Add(problem.Pos{}, "%q is no pattern for a catalog", pattern).
				With("name folders or import paths, as in ./internal/...")
			continue
		}
		if filepath.IsAbs(pattern) {
			if rel, err := filepath.Rel(s.tree.Dir, pattern); err == nil {
				pattern = "./" + rel
			}
		}
		pattern = filepath.ToSlash(pattern)
		relative := outline.IsRelative(pattern)
		if pattern = path.Clean(pattern); relative && !outline.IsRelative(pattern) {
			pattern = "./" + pattern
		}
		cleaned = append(cleaned, pattern)
	}
	slices.Sort(cleaned)
	return slices.Compact(cleaned)
}

// checkFolder keeps a mistyped pattern from emptying the catalog.
func (s *scan) checkFolder(subject, root string) (ok bool) {
	dir := filepath.Join(s.tree.Dir, root)
	if info, err := os.Stat(dir); err == nil && info.IsDir() {
		return true
	}
	var near []string
	entries, _ := os.ReadDir(filepath.Dir(dir))
	for _, entry := range entries {
		if entry.IsDir() {
			near = append(near, entry.Name())
		}
	}
	s.problems.Add(problem.Pos{}, "%s: there is no folder %s", subject, root).
		With(problem.DidYouMean(filepath.Base(dir), near))
	return false
}

// load asks the go command for the packages and their export data, and
// outlines their source meanwhile.
func (s *scan) load() bool {
	var wg sync.WaitGroup
	wg.Go(func() { s.outlines = s.tree.Scan(s.patterns, s.exclude) })
	config := &packages.Config{
		Dir:  s.tree.Dir,
		Mode: packages.NeedName | packages.NeedFiles | packages.NeedImports | packages.NeedDeps | packages.NeedExportFile | packages.NeedModule,
		Env:  append(os.Environ(), "GOPACKAGESDRIVER=off"),
	}
	// The old catalog may import what is gone, or close an import cycle.
	old := filepath.Join(s.tree.Dir, outline.CatalogFile)
	if _, err := os.Stat(old); err == nil {
		config.Overlay = map[string][]byte{old: []byte("package " + s.output.name + "\n")}
	}
	roots, err := packages.Load(config, s.patterns...)
	wg.Wait()
	if err == nil && len(roots) == 0 {
		err = s.listFailure()
	}
	if err != nil {
		message := err.Error()
		if _, stderr, found := strings.Cut(message, "stderr: "); found {
			message = stderr
		}
		s.problems.Add(problem.Pos{}, "the go command cannot list the packages").With(strings.TrimSpace(message)).Because(err)
		return false
	}
	s.listed = map[string]*packages.Package{}
	packages.Visit(roots, nil, func(pkg *packages.Package) { s.listed[pkg.PkgPath] = pkg })
	for _, pkg := range roots {
		if (pkg.Dir == "" || outline.IsRelative(pkg.ID)) && len(pkg.Errors) > 0 {
			s.problems.Add(problem.Pos{}, "cannot load %s", pkg.ID).With(pkg.Errors[0].Msg)
		} else {
			s.roots = append(s.roots, pkg)
		}
	}
	if len(s.problems) > 0 {
		return false
	}
	s.types = newTypeLoader(s.fset)
	s.checkPatterns()
	return true
}

// listFailure tells an empty list from a failure of the go command, such as a
// broken go.mod, which go/packages hides when it asks for export data.
func (s *scan) listFailure() error {
	list := exec.Command("go", append([]string{"list", "-e", "-deps", "-export", "--"}, s.patterns...)...)
	list.Dir = s.tree.Dir
	if output, err := list.CombinedOutput(); err != nil {
		return fmt.Errorf("%w: stderr: %s", err, output)
	}
	return nil
}

// checkPatterns reports the patterns that match nothing.
func (s *scan) checkPatterns() {
	folders := map[string]string{}
	for _, pkg := range s.roots {
		folders[pkg.PkgPath] = pkg.Dir
	}
	matches := func(pattern string) bool {
		fits := s.tree.Matcher(pattern)
		for path, dir := range folders {
			if fits(path, dir) {
				return true
			}
		}
		return false
	}
	for _, pattern := range s.patterns {
		switch {
		case matches(pattern):
		case outline.IsRelative(pattern):
			s.warnings.Add(problem.Pos{}, "pattern %s matches no package", pattern)
		default:
			s.problems.Add(problem.Pos{}, "pattern %s matches no package", pattern).With(s.nearPattern(pattern, folders))
		}
	}
	for _, pattern := range s.exclude {
		// The go command does not list a package that this build leaves out.
		if !matches(pattern) && !s.matchesSource(pattern) {
			s.problems.Add(problem.Pos{}, "-exclude %s matches none of the packages", pattern).With(s.nearPattern(pattern, folders))
		}
	}
}

func (s *scan) matchesSource(pattern string) bool {
	scanned := s.tree.Matcher(s.patterns...)
	for _, p := range s.tree.Scan([]string{pattern}, nil) {
		if len(p.Files) > 0 && scanned(p.Path, p.Dir) {
			return true
		}
	}
	return false
}

func (s *scan) nearPattern(pattern string, folders map[string]string) string {
	root := outline.Root(pattern)
	wildcard := strings.TrimPrefix(pattern, root)
	var known []string
	for _, path := range slices.Sorted(maps.Keys(folders)) {
		known = append(known, path)
		if rel, err := filepath.Rel(s.tree.Dir, folders[path]); err == nil {
			folder := s.clean([]string{"./" + rel})
			if len(folder) == 1 && strings.HasSuffix(folder[0], "/"+strings.TrimPrefix(root, "./")) {
				return `did you mean "` + folder[0] + wildcard + `"?`
			}
			known = append(known, folder...)
		}
	}
	if near := problem.Near(root, known); len(near) > 0 {
		return `did you mean "` + near[0] + wildcard + `"?`
	}
	return "a pattern is a folder that starts with ./ or a whole import path, with ... as its wildcard"
}

// passOverPackage returns why the catalog cannot have pkg, or "".
func (s *scan) passOverPackage(pkg *packages.Package, importers map[*packages.Package]bool) string {
	switch {
	case len(pkg.GoFiles) == 0 && (len(pkg.Errors) == 0 || len(pkg.IgnoredFiles) > 0):
		return "it has only tests, or files that this build leaves out"
	case pkg.Name == "main":
		return "it is package main"
	case s.outline(pkg).Ignored():
		s.checkClause(s.outline(pkg))
		return "it has //wireloom:ignore"
	case s.outline(pkg).Mocks():
		return "it holds mocks"
	case !mayImport(s.output.path, pkg.PkgPath):
		return "it is internal, and " + s.output.path + " may not import it"
	case pkg.PkgPath != s.output.path && s.importsOutput(pkg, importers):
		return "it imports " + s.output.path + ", which gets the catalog"
	}
	return ""
}

func mayImport(importer, path string) bool {
	i := strings.LastIndex("/"+path+"/", "/internal/")
	return i < 0 || i > 0 && outline.Within(importer, path[:i-1])
}

func (s *scan) importsOutput(pkg *packages.Package, known map[*packages.Package]bool) bool {
	if imports, seen := known[pkg]; seen {
		return imports
	}
	known[pkg] = false
	for _, imported := range pkg.Imports {
		if imported.PkgPath == s.output.path || s.importsOutput(imported, known) {
			known[pkg] = true
			break
		}
	}
	return known[pkg]
}
