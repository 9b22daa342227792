package scanner

import (
	"go/types"
	"path/filepath"
	"slices"

	"golang.org/x/tools/go/packages"

	"github.com/wireloom/wireloom/internal/directive"
	"github.com/wireloom/wireloom/internal/outline"
)

// methods returns the exported methods of t that have parameters, directives
// or a summary, and watches what they come from. For a service it watches for
// new methods too.
func (s *scan) methods(t types.Type, service bool) map[string]method {
	methods := map[string]method{}
	promoted := false
	for selection := range types.NewMethodSet(t).Methods() {
		fn := selection.Obj().(*types.Func).Origin()
		if !fn.Exported() {
			continue
		}
		var m method
		for param := range fn.Signature().Params().Variables() {
			m.params = append(m.params, param.Name())
		}
		if d := s.declaration(fn); d != nil {
			m.directives = d.Texts()
			s.checkPlace(d, directive.OnMethod)
			if pkg := s.listed[fn.Pkg().Path()]; !s.asFormat1 && (pkg.Module.Main || slices.Contains(s.roots, pkg)) {
				m.summary = summary(fn.Name(), d.Doc)
			}
			s.served[d] = s.served[d] || service
			s.watch(fn.Pkg(), d.Name)
			if service {
				s.watch(fn.Pkg(), d.Owner)
			}
		}
		if m.params != nil || m.directives != nil {
			methods[fn.Name()] = m
			promoted = promoted || len(selection.Index()) > 1
		} else if m.summary != "" { // no fingerprint may depend on a comment
			methods[fn.Name()] = m
		}
	}
	if service || promoted { // a new method could hide a promoted one
		walkEmbedded(t, func(t types.Type) {
			if named, ok := t.(interface{ Obj() *types.TypeName }); ok {
				s.watch(named.Obj().Pkg(), named.Obj().Name())
			}
		})
	}
	return methods
}

func (s *scan) watch(pkg *types.Package, name string) {
	if pkg == nil {
		return
	}
	if s.watched[pkg.Path()] == nil {
		s.watched[pkg.Path()] = map[string]bool{}
	}
	s.watched[pkg.Path()][name] = true
}

// declaration finds the source of a method. It returns nil for the standard
// library, which has no directives and is not watched.
func (s *scan) declaration(fn *types.Func) *outline.Decl {
	if fn.Pkg() == nil {
		return nil
	}
	pkg := s.listed[fn.Pkg().Path()]
	if pkg == nil || pkg.Module == nil {
		return nil
	}
	owner := ""
	if named, ok := types.Unalias(deref(fn.Signature().Recv().Type())).(*types.Named); ok {
		owner = named.Obj().Name()
	}
	at := position(s.fset, fn.Pos())
	var byOwner *outline.Decl
	for _, d := range s.outline(pkg).Decls {
		if d.Kind != outline.Method || d.Name[len(d.Owner)+1:] != fn.Name() {
			continue
		}
		// The position is exact where a receiver is an alias, or an interface
		// is defined by another; the owner, where //line comments moved it.
		if d.Pos.Line == at.Line && d.File.Name == filepath.Base(at.File) {
			return d
		}
		if d.Owner == owner && built(pkg, d.File) {
			byOwner = d
		}
	}
	return byOwner
}

// namedTypes records methods by type for what may become a service without a
// discovered constructor: the exported structs of the scanned packages, and
// their types that the methods of services return.
func (s *scan) namedTypes(taken []*packages.Package, services []types.Type) {
	covered, scanned := map[types.Type]bool{}, map[string]bool{}
	for _, t := range services {
		covered[types.Unalias(deref(t))] = true
	}
	for _, pkg := range taken {
		scanned[pkg.PkgPath] = true
		for _, d := range s.outline(pkg).Decls {
			name, ok := s.types.load(pkg).Scope().Lookup(d.Name).(*types.TypeName)
			if ok && d.Directives != nil && !covered[name.Type()] {
				s.namedType(name.Type(), false, true)
			}
			if !ok || !name.Exported() || name.IsAlias() || d.File.Generated || covered[name.Type()] {
				continue
			}
			if _, ok := name.Type().Underlying().(*types.Struct); ok && !outline.HasWord(d.Name, "Mock") {
				s.namedType(name.Type(), false, false)
			}
		}
	}
	for _, t := range services {
		for selection := range types.NewMethodSet(t).Methods() {
			results := selection.Type().(*types.Signature).Results()
			if !selection.Obj().Exported() || results.Len() == 0 {
				continue
			}
			product, ok := types.Unalias(deref(results.At(0).Type())).(*types.Named)
			if ok && product.Obj().Pkg() != nil && scanned[product.Obj().Pkg().Path()] {
				s.namedType(product, false, false)
			}
		}
	}
}

// namedType records the methods of t, or of the type that it points to, if a
// directive has asked for them or they are wanted otherwise.
func (s *scan) namedType(t types.Type, service, asked bool) {
	named, ok := types.Unalias(deref(t)).(*types.Named)
	if !ok || named.Obj().Pkg() == nil || named.TypeParams().Len() > 0 {
		return
	}
	pkg, name := named.Obj().Pkg(), named.Obj().Name()
	all := types.Type(named)
	if !types.IsInterface(named) {
		all = types.NewPointer(named)
	}
	if !asked && !s.wantsMethods(all, nil) {
		return
	}
	if service {
		s.methods(t, true)
	}
	methods := s.methods(all, false)
	s.addCalls(methods, all, nil)
	if len(methods) > 0 {
		s.entry(pkg.Path(), pkg.Name()).types[name] = methods
	}
}

// walkEmbedded visits t and every type that gives it methods: what it is an
// alias of, points to or embeds.
func walkEmbedded(t types.Type, visit func(types.Type)) {
	seen := map[types.Type]bool{}
	var walk func(t types.Type)
	walk = func(t types.Type) {
		if seen[t] {
			return
		}
		seen[t] = true
		visit(t)
		switch t := t.(type) {
		case *types.Alias:
			walk(t.Rhs())
		case *types.Pointer:
			walk(t.Elem())
		case *types.Named:
			walk(t.Origin().Underlying())
		case *types.Struct:
			for field := range t.Fields() {
				if field.Embedded() {
					walk(field.Type())
				}
			}
		case *types.Interface:
			for embedded := range t.EmbeddedTypes() {
				walk(embedded)
			}
		}
	}
	walk(t)
}

// embeds reports whether t is, or embeds, the type of that qualified name.
func embeds(t types.Type, name string) bool {
	found := false
	walkEmbedded(t, func(t types.Type) { found = found || qualifiedName(t) == name })
	return found
}

func deref(t types.Type) types.Type {
	if pointer, ok := types.Unalias(t).(*types.Pointer); ok {
		return pointer.Elem()
	}
	return t
}

// qualifiedName returns "import/path.Name" for a named type, and "" for any other.
func qualifiedName(t types.Type) string {
	named, ok := types.Unalias(t).(*types.Named)
	switch {
	case !ok:
		return ""
	case named.Obj().Pkg() == nil:
		return named.Obj().Name()
	}
	return named.Obj().Pkg().Path() + "." + named.Obj().Name()
}
