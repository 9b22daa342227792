package outline

import (
	"go/ast"
	"slices"

	"github.com/wireloom/wireloom/internal/wiring"
)

// functions returns the file's functions that have a result: the exported ones,
// and those named like constructors. path is that of its package.
func (r *reader) functions(path string) []wiring.Function {
	var found []wiring.Function
	for _, decl := range r.syntax.Decls {
		fn, ok := decl.(*ast.FuncDecl)
		if !ok || fn.Recv != nil || fn.Type.Results.NumFields() == 0 {
			continue
		}
		if name := fn.Name.Name; !fn.Name.IsExported() && !HasWord(name, "new") && !HasWord(name, "provide") {
			continue
		}
		f := wiring.Function{
			Name: r.syntax.Name.Name + "." + fn.Name.Name, Path: path, Pos: r.pos(fn.Name),
			Result: r.typeName(fn.Type.Results.List[0].Type, path), Generic: fn.Type.TypeParams != nil,
			Generated: r.file.Generated, Unexported: !fn.Name.IsExported(), Candidate: Prefix(fn.Name.Name, r.prefixes) != "",
			Ignored: slices.ContainsFunc(r.decls, func(d *Decl) bool { return d.Name == fn.Name.Name && d.Ignored() }),
		}
		for _, param := range fn.Type.Params.List {
			f.Params = append(f.Params, r.typeName(param.Type, path))
		}
		found = append(found, f)
	}
	return found
}

// typeName spells a type as [wiring.Function] does.
func (r *reader) typeName(e ast.Expr, path string) string {
	switch e := e.(type) {
	case *ast.StarExpr:
		return "*" + r.typeName(e.X, path)
	case *ast.IndexExpr:
		return r.typeName(e.X, path)
	case *ast.IndexListExpr:
		return r.typeName(e.X, path)
	case *ast.Ident:
		if e.IsExported() {
			return path + "." + e.Name
		}
	}
	return r.shape(e)
}
