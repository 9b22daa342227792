package wiring

import (
	"reflect"

	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
)

// Discovered is one constructor of a catalog, with what reflection cannot see.
type Discovered struct {
	Func        any
	PackageName string            // the name in the package clause
	Params      []string          // "" or "_" where a parameter has no name
	Methods     Methods           // the result's exported methods that have parameters, directives or a summary
	Options     []func(*Settings) // what the constructor's directives ask for
	// Excluded constructors are no services, but lend their names to an
	// explicit registration.
	Excluded bool
}

// Methods yields what a catalog knows of a type's methods. Most are never asked
// for, so their table is made only then.
type Methods func() map[string]Method

// All returns the methods by name. m may be nil.
func (m Methods) All() map[string]Method {
	if m == nil {
		return nil
	}
	return m()
}

// Method is what a catalog knows of one method.
type Method struct {
	Params     []string
	Directives []string // the text after "//wireloom:"
	Summary    string
}

// Fits reports whether t has the method, with as many parameters as m names.
func (m Method) Fits(t reflect.Type, name string) bool {
	actual, ok := t.MethodByName(name)
	return ok && gotype.Signature(t, actual.Index).NumIn() == len(m.Params)
}

// Types holds methods by "import/path.TypeName", for services that no
// discovered constructor returns.
type Types map[string]map[string]Method

// Methods returns what is known of the methods of t, a named type or a
// pointer to one. It leaves out whatever does not fit the real method.
func (types Types) Methods(t reflect.Type) map[string]Method {
	named := t
	if named.Kind() == reflect.Pointer && named.Name() == "" {
		named = named.Elem()
	}
	known := types[named.PkgPath()+"."+named.Name()]
	if len(known) == 0 {
		return nil
	}
	methods := make(map[string]Method, len(known))
	for name, m := range known {
		if m.Fits(t, name) {
			methods[name] = m
		}
	}
	return methods
}

// Source is the source that a catalog was generated from. Where that is not on
// disk, its functions return nothing.
type Source struct {
	// Stale reports how the source differs from the catalog.
	Stale func() problem.List
	// Functions lists the exported functions of the scanned packages.
	Functions func() []Function
}

// Function is what syntax alone says of a function. Types are spelt with their
// import paths, and without type arguments: "*example.com/shop/blog.Store".
type Function struct {
	Name             string // "blog.ProvideStore"
	Path             string // of its package
	Pos              problem.Pos
	Params           []string
	Result           string // the first
	Generic, Ignored bool
}
