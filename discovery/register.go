// Package discovery registers a module's constructors as services.
//
// Go cannot list a package's functions at run time, so `wireloom generate`
// writes the list, a [Catalog], to wireloom_gen.go:
//
//	//go:generate go tool wireloom generate -config config ./internal/...
//	func main() {
//		kernel.Main(discovery.Register(Catalog))
//	}
//
// The catalog holds no wiring. The container decides that at boot.
package discovery

import (
	"cmp"
	"maps"
	"path"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/internal/directive"
	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/outline"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

// Register makes services of the catalog's constructors. A discovered service
// is checked and built only once something needs it, and an explicit
// definition overrides it.
//
// In the environments dev and test, with the source on disk, a catalog that
// no longer fits the source fails the boot. The source is read once for each
// catalog and process. In every environment, so does a catalog whose names do
// not fit the number of a function's parameters.
func Register(catalog Catalog, opts ...Option) autowire.Option {
	g := &registration{catalog: catalog, pos: problem.Caller(), types: wiring.Types{}}
	switch {
	case catalog.Format < 1:
		g.problems.Add(g.pos, "the catalog is not a generated one: it has no format").With(g.catalog.fix())
	case catalog.Format > format:
		g.problems.Add(g.pos, "the catalog has format %d, and this release of Wireloom reads up to format %d", catalog.Format, format).
			With("upgrade the module, or generate with the release that go.mod names", g.catalog.fix())
	default:
		g.read(catalog.Packages, opts)
	}
	return func(r *wiring.Registry) {
		if r.Discovered == nil {
			r.Discovered = slices.Clip(g.discovered) // it is only read
		} else {
			r.Discovered = append(r.Discovered, g.discovered...)
		}
		r.Problems = append(r.Problems, copyOf(g.problems)...)
		if r.Types == nil {
			r.Types = wiring.Types{}
		}
		maps.Copy(r.Types, g.types)
		r.Sparse = r.Sparse || len(catalog.Config) > 0
		if catalog.Source != nil && catalog.Format >= 1 && catalog.Format <= format {
			r.Sources = append(r.Sources, wiring.Source{Stale: catalog.stale, Functions: catalog.functions})
		}
	}
}

// copyOf keeps containers, which may add to a problem, from sharing one.
func copyOf(problems problem.List) problem.List {
	var copies problem.List
	for _, p := range problems {
		copies.Add(p.Pos, "%s", p.Message).With(p.Details...)
	}
	return copies
}

// registration is a catalog in the container's terms.
type registration struct {
	catalog    Catalog
	pos        problem.Pos // of the call to Register
	discovered []wiring.Discovered
	types      wiring.Types
	problems   problem.List
}

func (g *registration) read(packages []Package, opts []Option) {
	selected := selection(packages, opts, &g.problems)
	count := 0
	for _, pkg := range packages {
		count += len(pkg.Constructors)
	}
	g.discovered = make([]wiring.Discovered, 0, count)
	for _, pkg := range packages {
		excluded := !selected(pkg.Path)
		for _, c := range pkg.Constructors {
			g.constructor(pkg, c, excluded)
		}
		for name, methods := range pkg.Types {
			g.types[pkg.Path+"."+name] = converted(methods)
		}
	}
}

func (g *registration) constructor(pkg Package, c Constructor, excluded bool) {
	d := wiring.Discovered{Func: c.Func, PackageName: pkg.Name, Params: c.Params, Sparse: len(g.catalog.Config) > 0, Excluded: excluded}
	isStruct, _ := directive.Struct(c.Directives)
	if isStruct && !g.makeStruct(pkg, &d) {
		return
	}
	fn := reflect.ValueOf(d.Func)
	if fn.Kind() != reflect.Func || fn.IsNil() {
		g.problems.Add(g.pos, "the catalog is stale: it lists a constructor of %s that is no function", pkg.Path).With(g.catalog.fix())
		return
	}
	if len(g.catalog.Prefixes) > 0 && !isStruct {
		d.Prefix = outline.Prefix(nameOf(fn), g.catalog.Prefixes)
	}
	if t := fn.Type(); t.NumIn() != len(d.Params) {
		name, pos := describe(pkg, fn)
		g.problems.Add(pos, "the catalog is stale: %s has %s, and the catalog names %d",
			name, problem.Count(t.NumIn(), "parameter"), len(c.Params)).With(g.catalog.fix())
		d.Params = make([]string, t.NumIn())
	}
	if len(c.Directives) > 0 {
		_, pos := describe(pkg, fn)
		directives := directive.Constructor{Params: d.Params, OfStruct: isStruct}
		for _, text := range c.Directives {
			if p := directives.Add(cmp.Or(d.StructPos, pos), text); p != nil {
				g.problems = append(g.problems, p)
			}
		}
		d.Options = slices.Clip(directives.Options)
	}
	if len(c.Methods) > 0 && fn.Type().NumOut() > 0 {
		d.Methods = g.methods(pkg, fn, c.Methods)
	}
	g.discovered = append(g.discovered, d)
}

// makeStruct gives d, whose Func is a struct or a pointer to one, a constructor.
func (g *registration) makeStruct(pkg Package, d *wiring.Discovered) (ok bool) {
	t := reflect.TypeOf(d.Func)
	if t == nil || gotype.Indirect(t).Kind() != reflect.Struct {
		g.problems.Add(g.pos, "the catalog is stale: it lists %v as a struct", t).With(g.catalog.fix())
		return false
	}
	d.StructPos = cmp.Or(g.catalog.typePos(pkg.Path, gotype.Indirect(t).Name()), g.pos)
	fn, names, err := wiring.StructConstructor(t)
	g.problems.MergeAt(d.StructPos, "", err)
	if err == nil {
		d.Func, d.Params = fn.Interface(), names
	}
	return err == nil
}

// methods returns the recorded methods that fit the result of fn.
func (g *registration) methods(pkg Package, fn reflect.Value, recorded map[string]Method) wiring.Methods {
	result := fn.Type().Out(0)
	if plainlyFit(result, recorded) {
		return func() map[string]wiring.Method { return converted(recorded) }
	}
	methods := make(map[string]wiring.Method, len(recorded))
	for name, m := range recorded {
		if wiring.Method(m).Fits(result, name) {
			methods[name] = wiring.Method(m)
			continue
		}
		if len(m.Params)+len(m.Directives) == 0 {
			continue // it is recorded for its comment alone
		}
		pos := problem.Method(result, name)
		if pos.File == "" {
			_, pos = describe(pkg, fn)
		}
		if _, exists := result.MethodByName(name); exists {
			g.problems.Add(pos, "the catalog is stale: the method %s of %s no longer has %s",
				name, result, problem.Count(len(m.Params), "parameter")).With(g.catalog.fix())
		} else if len(m.Directives) > 0 { // without one, it may be another platform's method and harms nothing
			g.problems.Add(pos, "the catalog is stale: %s no longer has the method %s", result, name).With(g.catalog.fix())
		}
	}
	return func() map[string]wiring.Method { return methods }
}

func converted(methods map[string]Method) map[string]wiring.Method {
	table := make(map[string]wiring.Method, len(methods))
	for name, m := range methods {
		table[name] = wiring.Method(m)
	}
	return table
}

// plainlyFit spares the slow look-up of each recorded method by its name, where
// none has a directive and t's methods, in order, have as many parameters.
func plainlyFit(t reflect.Type, recorded map[string]Method) bool {
	actual, expected := make([]int, 0, 16), make([]int, 0, 16)
	for i := range t.NumMethod() {
		if count := gotype.Signature(t, i).NumIn(); count > 0 {
			actual = append(actual, count)
		}
	}
	names := make([]string, 0, 16)
	for name := range recorded {
		names = append(names, name)
	}
	slices.Sort(names)
	for _, name := range names {
		if len(recorded[name].Directives) > 0 {
			return false
		}
		if count := len(recorded[name].Params); count > 0 {
			expected = append(expected, count)
		}
	}
	return slices.Equal(actual, expected)
}

// describe returns a constructor's name, as in blog.NewStore, and its place.
func describe(pkg Package, fn reflect.Value) (string, problem.Pos) {
	name, pos := problem.Func(fn)
	return pkg.Name + path.Ext(name), pos
}

// nameOf returns a function's name without its package.
func nameOf(fn reflect.Value) string { return strings.TrimPrefix(path.Ext(problem.FuncName(fn)), ".") }
