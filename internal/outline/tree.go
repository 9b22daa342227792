package outline

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// Tree is the source as seen from the folder of a catalog.
type Tree struct {
	Dir string
	// Prefixes begin the names of constructors, beside New.
	Prefixes []string
	// modules are the catalog's own, then its workspace and local replacements.
	modules []module
}

type module struct{ path, dir string }

// NewTree returns the tree around dir, an absolute path, and whether dir is
// inside a module.
func NewTree(dir string, prefixes []string) (Tree, bool) {
	own, ok := moduleAround(dir)
	if !ok {
		return Tree{}, false
	}
	t := Tree{Dir: dir, Prefixes: prefixes, modules: []module{own}}
	work := os.Getenv("GOWORK")
	if work == "" || work == "auto" {
		work = FindUp(dir, "go.work")
	}
	for _, file := range []string{work, filepath.Join(own.dir, "go.mod")} {
		for _, folder := range localFolders(file) {
			if path := modulePath(filepath.Join(folder, "go.mod")); path != "" {
				t.modules = append(t.modules, module{path, folder})
			}
		}
	}
	return t, true
}

// FindUp returns the nearest file of a name, in dir or above it, or "".
func FindUp(dir, name string) string {
	for {
		if info, err := os.Stat(filepath.Join(dir, name)); err == nil && !info.IsDir() {
			return filepath.Join(dir, name)
		}
		if filepath.Dir(dir) == dir {
			return ""
		}
		dir = filepath.Dir(dir)
	}
}

func moduleAround(dir string) (module, bool) {
	file := FindUp(dir, "go.mod")
	path := modulePath(file)
	return module{path, filepath.Dir(file)}, path != ""
}

// modWords returns the words of a go.mod or go.work file, unquoted.
func modWords(file string) []string {
	if !filepath.IsAbs(file) {
		return nil
	}
	data, _ := os.ReadFile(file)
	var words []string
	for _, word := range regexp.MustCompile(`//.*|"(?:[^"\\]|\\.)*"|[^\s()]+`).FindAllString(string(data), -1) {
		if unquoted, err := strconv.Unquote(word); err == nil {
			words = append(words, unquoted)
		} else if word, _, _ = strings.Cut(word, "//"); word != "" {
			words = append(words, word)
		}
	}
	return words
}

func modulePath(file string) string {
	words := modWords(file)
	if i := slices.Index(words, "module"); i >= 0 && i+1 < len(words) {
		return words[i+1]
	}
	return ""
}

// localFolders returns the folders that a go.mod or go.work file names.
func localFolders(file string) []string {
	var folders []string
	for _, word := range modWords(file) {
		if filepath.IsAbs(word) {
			folders = append(folders, word)
		} else if IsRelative(word) {
			folders = append(folders, filepath.Join(filepath.Dir(file), word))
		}
	}
	return folders
}

// IsRelative reports whether a pattern names folders rather than import paths.
func IsRelative(pattern string) bool {
	first, _, _ := strings.Cut(pattern, "/")
	return first == "." || first == ".."
}

// ImportPath returns the import path of a folder, or "" outside any module.
func ImportPath(dir string) string {
	m, ok := moduleAround(dir)
	rel, err := filepath.Rel(m.dir, dir)
	if !ok || err != nil {
		return ""
	}
	return strings.TrimSuffix(m.path+"/"+filepath.ToSlash(rel), "/.")
}

// Folder returns the folder of an import path, or "" if it is in no local module.
func (t Tree) Folder(path string) string {
	var best module
	for _, m := range t.modules {
		if Within(path, m.path) && len(m.path) > len(best.path) {
			best = m
		}
	}
	if best.path == "" {
		return ""
	}
	return filepath.Join(best.dir, path[len(best.path):])
}

// Within reports whether an import path is root or lies below it.
func Within(path, root string) bool {
	rest, ok := strings.CutPrefix(path, root)
	return ok && (rest == "" || rest[0] == '/')
}

// Matcher returns a function that reports whether a package fits one of the
// patterns, which are the go command's.
func (t Tree) Matcher(patterns ...string) func(path, dir string) bool {
	var paths, dirs []string
	for _, pattern := range patterns {
		if IsRelative(pattern) {
			dirs = append(dirs, expression(filepath.ToSlash(filepath.Join(t.Dir, pattern))))
		} else {
			paths = append(paths, expression(pattern))
		}
	}
	byPath := regexp.MustCompile("^(?:" + strings.Join(paths, "|") + ")$")
	byDir := regexp.MustCompile("^(?:" + strings.Join(dirs, "|") + ")$")
	return func(path, dir string) bool {
		return paths != nil && byPath.MatchString(path) || dirs != nil && byDir.MatchString(filepath.ToSlash(dir))
	}
}

func expression(pattern string) string {
	pattern, below := strings.CutSuffix(strings.ToValidUTF8(pattern, "..."), "/...")
	expr := strings.ReplaceAll(regexp.QuoteMeta(pattern), `\.\.\.`, ".*")
	if below {
		expr += "(?:/.*)?"
	}
	return expr
}

// Root returns the part of a pattern before the element with its first wildcard.
func Root(pattern string) string {
	literal, _, wild := strings.Cut(pattern, "...")
	if !wild {
		return pattern
	}
	return literal[:max(strings.LastIndexByte(literal, '/'), 0)]
}

// Scan outlines the local packages that fit patterns and not exclude, by
// import path.
func (t Tree) Scan(patterns, exclude []string) map[string]*Package {
	found, excluded := map[string]string{}, t.Matcher(exclude...)
	for _, pattern := range patterns {
		fits := t.Matcher(pattern)
		for _, root := range t.roots(pattern) {
			walk(root, strings.Contains(pattern, "..."), func(path, dir string) {
				if _, seen := found[path]; !seen && fits(path, dir) && !excluded(path, dir) {
					found[path] = dir
				}
			})
		}
	}
	packages := make(map[string]*Package, len(found))
	var mu sync.Mutex
	var wg sync.WaitGroup
	slots := make(chan struct{}, runtime.GOMAXPROCS(0))
	for path, dir := range found {
		slots <- struct{}{}
		wg.Go(func() {
			p := t.Read(path, dir)
			<-slots
			mu.Lock()
			defer mu.Unlock()
			packages[path] = p
		})
	}
	wg.Wait()
	return packages
}

// roots returns the folders under which a pattern can match.
func (t Tree) roots(pattern string) []string {
	root := Root(pattern)
	if IsRelative(pattern) {
		return []string{filepath.Join(t.Dir, root)}
	}
	var roots []string
	if dir := t.Folder(root); dir != "" {
		roots = append(roots, dir)
	}
	for _, m := range t.modules {
		if root != pattern && (root == "" || Within(m.path, root)) {
			roots = append(roots, m.dir)
		}
	}
	return roots
}

// walk visits root and, if deep, the folders of its module below it that the
// go command's wildcards reach.
func walk(root string, deep bool, visit func(path, dir string)) {
	base := ImportPath(root)
	if base == "" {
		return
	}
	_ = fs.WalkDir(os.DirFS(root), ".", func(rel string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() {
			return nil // what cannot be read holds no declarations
		}
		if rel == "." {
			visit(base, root)
			return nil
		}
		name, dir := entry.Name(), filepath.Join(root, rel)
		if !deep || name[0] == '.' || name[0] == '_' || name == "testdata" || name == "vendor" || name == "node_modules" {
			return fs.SkipDir
		}
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return fs.SkipDir
		}
		visit(base+"/"+rel, dir)
		return nil
	})
}
