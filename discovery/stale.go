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

	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/outline"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

func (c Catalog) stale() problem.List {
	c.Source.once.Do(c.read)
	return copyOf(c.Source.problems)
}

func (c Catalog) functions() []wiring.Function {
	c.Source.once.Do(c.read)
	return c.Source.declared
}

// typePos returns where a type is declared, if its source is on disk.
func (c Catalog) typePos(path, name string) problem.Pos {
	if tree, ok := c.tree(); ok && tree.Folder(path) != "" {
		for _, d := range tree.Read(path, tree.Folder(path)).Decls {
			if d.Kind == outline.Type && d.Name == name {
				return d.Pos
			}
		}
	}
	return problem.Pos{}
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

// isOnDisk reports whether its file still holds this catalog. Otherwise the
// source is absent, or it is the binary that is old, and generating again
// would not help.
func (c Catalog) isOnDisk() bool {
	s := c.Source
	data, err := os.ReadFile(s.file())
	if err != nil || len(c.Config) > 0 && !c.isSpeltIn(string(data)) {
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

// isSpeltIn reports whether source has the same constructors, which with -config
// mostly have no sums.
func (c Catalog) isSpeltIn(source string) bool {
	count := 0
	for _, pkg := range c.Packages {
		count += len(pkg.Constructors)
		for _, entry := range pkg.Constructors {
			fn := reflect.ValueOf(entry.Func)
			if fn.Kind() == reflect.Func && !strings.Contains(source, nameOf(fn)+outline.Fields(entry.Params, entry.Directives)) {
				return false
			}
		}
	}
	return count == strings.Count(source, "\t{Func: ")
}

func (c Catalog) tree() (outline.Tree, bool) {
	file := c.Source.file()
	if file == "" {
		return outline.Tree{}, false
	}
	return outline.NewTree(filepath.Dir(file), c.Prefixes)
}

func (c Catalog) read() {
	s := c.Source
	tree, ok := c.tree()
	if !ok || !c.isOnDisk() {
		return
	}
	scanned := tree.Scan(s.Patterns, s.Exclude)
	for _, path := range slices.Sorted(maps.Keys(scanned)) {
		if p := scanned[path]; !p.Mocks() {
			s.declared = append(s.declared, p.Functions...)
		}
	}
	s.problems = c.compare(tree, scanned)
}

// compare reports how the source differs from what the catalog was generated from.
func (c Catalog) compare(tree outline.Tree, scanned map[string]*outline.Package) problem.List {
	var problems problem.List
	recorded, listed, fix := outline.NewRecorded(c.Source.Sums), c.listed(), c.fix()
	report := func(p *outline.Package, scanned bool) {
		changes, gone := recorded.Compare(p, scanned, listed)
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
	for _, path := range c.Source.Related {
		if dir := tree.Folder(path); dir != "" && scanned[path] == nil {
			report(tree.Read(path, dir), false)
		}
	}
	return problems.Sorted()
}

func (c Catalog) listed() outline.Listed {
	listed := outline.Listed{}
	addMethods := func(owner string, methods map[string]Method) {
		for name, m := range methods {
			listed.Add(owner+"."+name, m.Params, m.Directives)
		}
	}
	for _, pkg := range c.Packages {
		for name, methods := range pkg.Types {
			addMethods(pkg.Path+"."+name, methods)
		}
		for _, entry := range pkg.Constructors {
			t := reflect.TypeOf(entry.Func)
			if t != nil && t.Kind() == reflect.Func && t.NumOut() > 0 {
				listed.Add(pkg.Path+"."+nameOf(reflect.ValueOf(entry.Func)), entry.Params, entry.Directives)
				t = t.Out(0)
			}
			if t != nil {
				addMethods(gotype.Indirect(t).PkgPath()+"."+gotype.Indirect(t).Name(), entry.Methods)
			}
		}
	}
	return listed
}

func explain(p *outline.Package, change outline.Change) string {
	name := p.Name + "." + change.Decl.Name
	switch kind := change.Decl.Kind; {
	case kind == outline.Clause:
		return "the directives of package " + p.Name + " have changed"
	case kind == outline.Type:
		return "the type " + name + " has other directives, embeds other types, or has lost a method or its directive"
	case change.New && kind == outline.Constructor:
		return name + " is new"
	case change.New:
		return name + " is new, or has gained parameters or directives"
	}
	return "the signature or the directives of " + name + " have changed"
}

// fix returns the line that says how to generate the catalog again.
func (c Catalog) fix() string {
	s := c.Source
	if s == nil {
		return "run `go generate` in the catalog's package"
	}
	command := []string{"go tool wireloom generate"}
	add := func(flag string, values []string) {
		for _, value := range values {
			command = append(command, flag, problem.ShellWord(value))
		}
	}
	add("-config", c.Config)
	add("-prefix", c.Prefixes)
	add("-exclude", s.Exclude)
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
