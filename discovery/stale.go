package discovery

import (
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/wireloom/wireloom/internal/outline"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

func (s *Source) stale() problem.List {
	s.once.Do(s.read)
	return copyOf(s.problems)
}

func (s *Source) functions() []wiring.Function {
	s.once.Do(s.read)
	return s.declared
}

// file returns where the catalog was compiled from, or "" if that is no place
// to generate in: a trimmed path, the module cache or a vendor folder.
func (s *Source) file() string {
	if s == nil || s.Here == nil {
		return ""
	}
	_, pos := problem.Func(reflect.ValueOf(s.Here))
	if !filepath.IsAbs(pos.File) || regexp.MustCompile(`@v\d+\.\d+\.\d+[^/]*/`).MatchString(pos.File) {
		return ""
	}
	if i := strings.LastIndex(pos.File, "/vendor/"); i >= 0 {
		if _, err := os.Stat(pos.File[:i] + "/vendor/modules.txt"); err == nil {
			return ""
		}
	}
	return filepath.FromSlash(pos.File)
}

// isOnDisk reports whether file still holds this catalog. Otherwise the
// source is absent, or it is the binary that is old, and generating again
// would not help.
func (s *Source) isOnDisk(file string) bool {
	data, err := os.ReadFile(file)
	if err != nil {
		return false
	}
	source := string(data)
	source = source[strings.LastIndex(source, "Here: ")+1:] // a summary may hold that word too
	var want []string
	for _, text := range slices.Concat(s.Patterns, s.Exclude, s.Related, s.Sums) {
		want = append(want, strconv.Quote(text))
	}
	return slices.Equal(regexp.MustCompile(`"(?:[^"\\]|\\.)*"`).FindAllString(source, -1), want)
}

func (s *Source) read() {
	file := s.file()
	if file == "" || !s.isOnDisk(file) {
		return
	}
	tree, ok := outline.NewTree(filepath.Dir(file))
	if !ok {
		return
	}
	scanned := tree.Scan(s.Patterns, s.Exclude)
	for _, path := range slices.Sorted(maps.Keys(scanned)) {
		if p := scanned[path]; !p.Mocks() {
			s.declared = append(s.declared, p.Functions...)
		}
	}
	s.problems = s.compare(tree, scanned)
}

// compare reports how the source differs from what the catalog was generated from.
func (s *Source) compare(tree outline.Tree, scanned map[string]*outline.Package) problem.List {
	var problems problem.List
	recorded, fix := outline.NewRecorded(s.Sums), s.fix()
	report := func(p *outline.Package, scanned bool) {
		changes, gone := recorded.Compare(p, scanned)
		for _, change := range changes {
			problems.Add(change.Decl.Pos, "the catalog is stale: %s", explain(p, change)).With(fix)
		}
		if gone && len(changes) == 0 && len(p.Files) > 0 {
			problems.Add(problem.Pos{File: p.Dir}, "the catalog is stale: package %s has lost a declaration or a directive", p.Name).With(fix)
		}
	}
	for _, p := range scanned {
		report(p, true)
	}
	for _, path := range s.Related {
		if dir := tree.Folder(path); dir != "" && scanned[path] == nil {
			report(outline.Read(path, dir), false)
		}
	}
	return problems.Sorted()
}

func explain(p *outline.Package, change outline.Change) string {
	name := p.Name + "." + change.Decl.Name
	switch kind := change.Decl.Kind; {
	case kind == outline.Clause:
		return "the directives of package " + p.Name + " have changed"
	case kind == outline.Type:
		return "the type " + name + " is defined by, or embeds, other types now"
	case change.New && kind == outline.Constructor:
		return name + " is new"
	case change.New:
		return name + " is new, or has gained parameters or directives"
	}
	return "the signature or the directives of " + name + " have changed"
}

// fix returns the line that says how to generate the catalog again.
func (s *Source) fix() string {
	if s == nil {
		return "run `go generate` in the catalog's package"
	}
	command := []string{"go tool wireloom generate"}
	for _, pattern := range s.Exclude {
		command = append(command, "-exclude", problem.ShellWord(pattern))
	}
	for _, pattern := range s.Patterns {
		command = append(command, problem.ShellWord(pattern))
	}
	place := "the catalog's package"
	if file := s.file(); file != "" {
		if place = (problem.Pos{File: filepath.Dir(file)}).String(); place == "." {
			place = "this folder"
		}
	}
	return "in " + place + ", run `go generate` or `" + strings.Join(command, " ") + "`"
}
