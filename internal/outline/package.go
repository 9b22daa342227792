// Package outline reads the declarations that a catalog depends on, from
// syntax alone, and fingerprints them.
//
// The generator stores fingerprints that this package computes, and the
// staleness check computes them again with the same code. Neither looks at
// build constraints or asks the go command, so a difference always means that
// generating again writes other bytes.
//
// What goes into a fingerprint is part of the catalog's format and cannot change.
package outline

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/wireloom/wireloom/internal/directive"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

// CatalogFile is the name of the generated file.
const CatalogFile = "wireloom_gen.go"

// Kind is the kind of a declaration.
type Kind int

// The kinds of declaration.
const (
	Clause      Kind = iota // a package clause
	Constructor             // a function called New or NewX, or the like with another prefix
	Type
	Method // an exported method, of an interface too
)

// Decl is one declaration.
type Decl struct {
	Kind       Kind
	Name       string // "NewStore", "Store", "Store.Find", or "package"
	Owner      string // the type of a method
	Pos        problem.Pos
	File       *File
	Params     []string
	Directives []Comment
	Doc        string // a method's comment, which is no part of a fingerprint

	shape string // the rest of what is fingerprinted
}

// Comment is a directive, or a comment that looks like one.
type Comment struct {
	Pos  problem.Pos
	Text string // for a directive, what follows the prefix
}

// File is one source file.
type File struct {
	Name      string
	Generated bool
	// Strays are the comments that mention Wireloom, whole, except for the
	// directives of a Decl.
	Strays []Comment
}

// Package is the outline of a folder, under all build constraints at once.
type Package struct {
	Path, Dir, Name string
	Files           []*File
	Decls           []*Decl
	// Functions are for advice. They are no part of a fingerprint.
	Functions []wiring.Function
}

// Read outlines the package in dir. It passes over tests, programs, catalogs
// and whatever it cannot read or parse.
func (t Tree) Read(path, dir string) *Package {
	p := &Package{Path: path, Dir: dir}
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		name := entry.Name()
		if !IsSource(name) || strings.HasSuffix(name, "_test.go") {
			continue
		}
		fset := token.NewFileSet()
		syntax, err := parser.ParseFile(fset, filepath.Join(dir, name), nil, parser.ParseComments|parser.SkipObjectResolution)
		if err != nil || syntax.Name.Name == "main" || neverBuilt(syntax) {
			continue
		}
		p.Name = syntax.Name.Name
		file := &File{Name: name, Generated: ast.IsGenerated(syntax)}
		p.Files = append(p.Files, file)
		r := reader{fset: fset, syntax: syntax, file: file, prefixes: t.Prefixes, taken: map[*ast.Comment]bool{}}
		p.Decls = append(p.Decls, r.read()...)
		p.Functions = append(p.Functions, r.functions(path)...)
	}
	for i := range p.Functions {
		p.Functions[i].Ignored = p.Functions[i].Ignored || p.Ignored()
	}
	return p
}

// IsSource reports whether a file of this name is Go source other than a catalog.
func IsSource(name string) bool {
	return strings.HasSuffix(name, ".go") && name[0] != '.' && name[0] != '_' && name != CatalogFile
}

func neverBuilt(syntax *ast.File) bool {
	for _, group := range syntax.Comments {
		if group.Pos() > syntax.Package {
			break
		}
		if slices.ContainsFunc(group.List, func(c *ast.Comment) bool { return strings.TrimSpace(c.Text) == "//go:build ignore" }) {
			return true
		}
	}
	return false
}

// Ignored reports whether d has the ignore directive.
func (d *Decl) Ignored() bool {
	return slices.ContainsFunc(d.Directives, func(c Comment) bool {
		verb, _ := directive.Split(c.Text)
		return verb == "ignore"
	})
}

// Ignored reports whether a package clause has the ignore directive.
func (p *Package) Ignored() bool {
	return slices.ContainsFunc(p.Decls, func(d *Decl) bool { return d.Kind == Clause && d.Ignored() })
}

// Mocks reports whether the package's name says that it holds mocks.
func (p *Package) Mocks() bool {
	return slices.ContainsFunc(strings.Split(p.Name, "_"), func(word string) bool { return word == "mock" || word == "mocks" })
}

// HasWord reports whether name is prefix, or prefix and then another word.
func HasWord(name, prefix string) bool {
	rest, ok := strings.CutPrefix(name, prefix)
	next, _ := utf8.DecodeRuneInString(rest)
	return ok && !unicode.IsLower(next)
}

// Prefix returns the word that makes name a constructor's, or "": the longest that
// fits, of New and the further ones.
func Prefix(name string, further []string) (prefix string) {
	for _, word := range append([]string{"New"}, further...) {
		if len(word) > len(prefix) && HasWord(name, word) {
			prefix = word
		}
	}
	return prefix
}
