package discovery

import (
	"sync"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

// format is the newest catalog format that this release reads.
const format = 2

// Catalog is what `wireloom generate` writes: constructors, and what
// reflection cannot see of them. Its types are exported for the generated
// file alone. A catalog keeps working with every later release.
type Catalog struct {
	Format   int
	Prefixes []string // given with -prefix
	Config   []string // the folders given with -config, which leaves out most methods
	Packages []Package
	Source   *Source // nil turns the staleness check off
}

// Package is one package of a catalog.
type Package struct {
	Path         string // the import path
	Name         string // the name in the package clause
	Constructors []Constructor
	// Types holds methods by type name and method name, for services that are
	// registered by hand or made by a factory.
	Types map[string]map[string]Method
}

// Constructor is one constructor of a catalog. For a type with the directive
// struct, Func is its zero value.
type Constructor struct {
	Func       any
	Params     []string          // "" or "_" where a parameter has no name
	Directives []string          // the text after "//wireloom:"
	Methods    map[string]Method // the result's methods that have parameters, directives or a summary
}

// Method is one method of a catalog.
type Method struct {
	Params     []string // "" or "_" where a parameter has no name
	Directives []string // the text after "//wireloom:"
	Summary    string   // from the doc comment, for the OpenAPI document
	// Call is given the method as a function of its receiver. If that still has
	// the types that were recorded, Call returns a way to call it without
	// reflection, which takes a pointer to the receiver and to each argument.
	Call func(method any) (call func(pointers []any) (any, error), ok bool)
}

// Source says what a catalog was generated from.
type Source struct {
	// Here is a function literal in the generated file. It is never called:
	// its position locates the source.
	Here     func()
	Patterns []string // the packages that were scanned
	Exclude  []string // the patterns given with -exclude
	Related  []string // other packages that declare methods or types of the services
	Sums     []string // fingerprints of declarations

	once     sync.Once
	problems problem.List
	declared []wiring.Function
}
