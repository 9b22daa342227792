// Package scanner finds the constructors of a set of packages and writes the
// source of their catalog.
package scanner

import (
	"cmp"
	"go/token"
	"maps"
	"path/filepath"
	"slices"

	"golang.org/x/tools/go/packages"

	"github.com/wireloom/wireloom/internal/outline"
	"github.com/wireloom/wireloom/internal/problem"
)

const modulePath = "github.com/wireloom/wireloom"

// Request says what to scan.
type Request struct {
	Dir      string // the absolute folder of the package that gets the catalog
	Patterns []string
	Exclude  []string
	Prefixes []string // of constructors' names, beside New
	Config   []string // folders; if there are any, only the methods that they call for are recorded
	// AsFormat1 leaves out what no catalog of format 1 has, so that one can be compared.
	AsFormat1 bool
}

// Result is a catalog and what is worth saying about it.
type Result struct {
	Source   []byte
	Notes    problem.List // what was taken, and what was passed over and why
	Warnings problem.List
}

// Scan returns the catalog for a request, and writes nothing. Its error is a
// problem.List; the result then has no source.
func Scan(req Request) (Result, error) {
	s := &scan{
		fset:    token.NewFileSet(),
		watched: map[string]map[string]bool{},
		served:  map[*outline.Decl]bool{},
		others:  map[string]*outline.Package{},
	}
	var source []byte
	if s.prepare(req) && s.load() {
		s.collect()
		if len(s.problems) == 0 {
			source = s.render()
		}
	}
	return Result{source, s.notes.Sorted(), s.warnings.Sorted()}, s.problems.Err()
}

// scan is the state of one run.
type scan struct {
	tree              outline.Tree
	output            output
	patterns, exclude []string
	config            []string
	named             *references // nil without config
	asFormat1         bool
	fset              *token.FileSet

	roots    []*packages.Package
	listed   map[string]*packages.Package // the roots and all that they import
	types    *typeLoader
	outlines map[string]*outline.Package // what the staleness check scans
	others   map[string]*outline.Package // read on demand

	catalog []*catalogPackage
	watched map[string]map[string]bool // by package, the types and methods that the catalog depends on
	served  map[*outline.Decl]bool     // the methods that services have

	problems, warnings, notes problem.List
}

type catalogPackage struct {
	path, name   string
	constructors []constructor
	types        map[string]map[string]method
}

type constructor struct {
	name               string // of a function, or of a struct
	params, directives []string
	methods            map[string]method
}

type method struct {
	params, directives []string
	summary            string
	call               *typedCall // nil if reflection is to call it
}

// collect fills the catalog from the listed packages.
func (s *scan) collect() {
	slices.SortFunc(s.roots, func(a, b *packages.Package) int { return cmp.Compare(a.PkgPath, b.PkgPath) })
	excluded, importers := s.tree.Matcher(s.exclude...), map[*packages.Package]bool{}
	var taken []*packages.Package
	for _, pkg := range s.roots {
		reason := "it is excluded"
		if !excluded(pkg.PkgPath, pkg.Dir) {
			reason = s.passOverPackage(pkg, importers)
		}
		if reason != "" {
			s.notes.Add(problem.Pos{File: pkg.Dir}, "passed over package %s: %s", pkg.PkgPath, reason)
		} else if s.types.load(pkg) != nil {
			taken = append(taken, pkg)
		}
	}
	s.learnIDs(taken)
	var candidates []candidate
	for _, pkg := range taken {
		s.checkComments(pkg)
		candidates = slices.Concat(candidates, s.functions(pkg), s.structs(pkg))
	}
	services := s.take(candidates)
	s.noteLikelyConstructors(taken, services)
	s.namedTypes(taken, services)
	if len(s.types.problems) == 0 {
		for _, pkg := range taken {
			s.checkRoutes(pkg)
		}
	}
	s.problems = append(s.problems, s.types.problems...)
}

// entry returns the catalog's entry for a package, adding it if need be.
func (s *scan) entry(path, name string) *catalogPackage {
	i, found := slices.BinarySearchFunc(s.catalog, path, func(p *catalogPackage, path string) int { return cmp.Compare(p.path, path) })
	if !found {
		s.catalog = slices.Insert(s.catalog, i, &catalogPackage{path: path, name: name, types: map[string]map[string]method{}})
	}
	return s.catalog[i]
}

func (s *scan) outline(pkg *packages.Package) *outline.Package {
	if p := s.outlines[pkg.PkgPath]; p != nil && p.Dir == pkg.Dir {
		return p
	}
	if s.others[pkg.PkgPath] == nil {
		s.others[pkg.PkgPath] = s.tree.Read(pkg.PkgPath, pkg.Dir)
	}
	return s.others[pkg.PkgPath]
}

// built reports whether a file is part of pkg in the current build.
func built(pkg *packages.Package, file *outline.File) bool {
	return slices.ContainsFunc(pkg.GoFiles, func(name string) bool { return filepath.Base(name) == file.Name })
}

// fingerprints returns the sums of the source, and the packages outside the
// patterns that have some.
func (s *scan) fingerprints() (related, sums []string) {
	all := maps.Clone(s.outlines)
	for path := range s.watched {
		if dir := s.tree.Folder(path); all[path] == nil && dir != "" {
			related = append(related, path)
			if all[path] = s.others[path]; all[path] == nil || all[path].Dir != dir {
				all[path] = s.tree.Read(path, dir)
			}
		}
	}
	slices.Sort(related)
	listed := outline.Listed{}
	for _, pkg := range s.catalog {
		for _, c := range pkg.constructors {
			listed.Add(pkg.path+"."+c.name, c.params, c.directives)
		}
	}
	for _, path := range slices.Sorted(maps.Keys(all)) {
		sums = append(sums, all[path].Sums(s.outlines[path] != nil, s.watched[path], listed)...)
	}
	return related, sums
}
