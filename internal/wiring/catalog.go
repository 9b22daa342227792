package wiring

import (
	"fmt"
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
	Prefix      string            // of the function's name, if the catalog takes others than New
	StructPos   problem.Pos       // set if Func is from StructConstructor
	// Sparse says that the catalog holds the methods of only some services.
	Sparse bool
	// Excluded constructors are no services, but lend their names to an
	// explicit registration.
	Excluded bool
}

// StructConstructor returns a function that makes a t, a struct or a pointer to
// one, from its exported fields, and their names.
func StructConstructor(t reflect.Type) (constructor reflect.Value, names []string, err error) {
	const maxFields = 100 // reflect.FuncOf allows 128
	record := gotype.Indirect(t)
	var types []reflect.Type
	for f := range record.Fields() {
		if f.IsExported() && f.Tag.Get("wire") != "-" {
			names, types = append(names, f.Name), append(types, f.Type)
		}
	}
	if len(names) > maxFields {
		return constructor, nil, fmt.Errorf("%s has more than %d fields to wire\nwrite a constructor that takes a dig.In struct", t, maxFields)
	}
	return reflect.MakeFunc(reflect.FuncOf(types, []reflect.Type{t}, false), func(args []reflect.Value) []reflect.Value {
		v := reflect.New(record)
		for i, arg := range args {
			v.Elem().FieldByName(names[i]).Set(arg)
		}
		if t == record {
			return []reflect.Value{v.Elem()}
		}
		return []reflect.Value{v.Convert(t)}
	}), names, nil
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
	Call       TypedCall // nil but for some actions
}

// TypedCall is described at discovery.Method.
type TypedCall = func(method any) (call func(pointers []any) (any, error), ok bool)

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
	// Functions lists the likely constructors of the scanned packages.
	Functions func() []Function
}

// Function is what syntax alone says of a function. Types are spelt with their
// import paths, and without type arguments: "*example.com/shop/blog.Store".
type Function struct {
	Name                                    string // "blog.ProvideStore"
	Path                                    string // of its package
	Pos                                     problem.Pos
	Params                                  []string
	Result                                  string // the first
	Generic, Ignored, Generated, Unexported bool
	Candidate                               bool // its name has a prefix that discovery takes
}
