package outline

import (
	"go/ast"
	"go/token"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/wireloom/wireloom/internal/directive"
	"github.com/wireloom/wireloom/internal/problem"
)

// reader collects the declarations of one file.
type reader struct {
	fset     *token.FileSet
	syntax   *ast.File
	file     *File
	prefixes []string
	taken    map[*ast.Comment]bool
	decls    []*Decl
}

func (r *reader) read() []*Decl {
	var header []*ast.CommentGroup
	for _, group := range r.syntax.Comments {
		if group.Pos() < r.syntax.Package {
			header = append(header, group)
		}
	}
	r.add(Clause, "package", r.syntax.Name, header...)
	for _, decl := range r.syntax.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			r.function(decl)
		case *ast.GenDecl:
			for _, spec := range decl.Specs {
				if spec, ok := spec.(*ast.TypeSpec); ok && decl.Lparen.IsValid() {
					r.typeSpec(spec, spec.Doc)
				} else if ok {
					r.typeSpec(spec, decl.Doc)
				}
			}
		}
	}
	for _, group := range r.syntax.Comments {
		for _, c := range group.List {
			if !r.taken[c] && strings.Contains(strings.ToLower(c.Text), "wireloom:") {
				r.file.Strays = append(r.file.Strays, Comment{r.pos(c), c.Text})
			}
		}
	}
	return r.decls
}

func (r *reader) pos(n ast.Node) problem.Pos {
	at := r.fset.PositionFor(n.Pos(), false)
	return problem.Pos{File: at.Filename, Line: at.Line}
}

func (r *reader) add(kind Kind, name string, at ast.Node, docs ...*ast.CommentGroup) *Decl {
	d := &Decl{Kind: kind, Name: name, Pos: r.pos(at), File: r.file}
	for _, doc := range docs {
		if doc == nil {
			continue
		}
		for _, c := range doc.List {
			if text, ok := directive.Text(c.Text); ok && text == strings.TrimSpace(text) {
				d.Directives = append(d.Directives, Comment{r.pos(c), text})
				r.taken[c] = true
			}
		}
	}
	r.decls = append(r.decls, d)
	return d
}

func (r *reader) function(fn *ast.FuncDecl) {
	switch {
	case fn.Recv == nil && Prefix(fn.Name.Name, r.prefixes) != "":
		d := r.add(Constructor, fn.Name.Name, fn.Name, fn.Doc)
		d.Params, d.shape = paramNames(fn.Type), r.shape(fn.Type)
	case fn.Recv != nil && len(fn.Recv.List) == 1:
		receiver := ast.Unparen(fn.Recv.List[0].Type)
		d := r.method(receiverName(receiver), fn.Name, fn.Type, fn.Doc)
		if _, pointer := receiver.(*ast.StarExpr); pointer && d != nil {
			d.shape = "*"
		}
	}
}

func (r *reader) method(owner string, name *ast.Ident, signature *ast.FuncType, doc *ast.CommentGroup) *Decl {
	if !name.IsExported() {
		return nil
	}
	d := r.add(Method, owner+"."+name.Name, name, doc)
	d.Owner, d.Params, d.Doc = owner, paramNames(signature), doc.Text()
	return d
}

// typeSpec records where a type's methods come from: what it embeds, or the
// type that it is defined by.
func (r *reader) typeSpec(spec *ast.TypeSpec, doc *ast.CommentGroup) {
	d := r.add(Type, spec.Name.Name, spec.Name, doc)
	var members *ast.FieldList
	switch t := spec.Type.(type) {
	case *ast.StructType:
		d.shape, members = "struct", t.Fields
	case *ast.InterfaceType:
		d.shape, members = "interface", t.Methods
	default:
		d.shape, members = r.shape(t), &ast.FieldList{}
	}
	for _, member := range members.List {
		if len(member.Names) == 0 {
			d.shape += ";" + r.shape(member.Type)
		} else if signature, ok := member.Type.(*ast.FuncType); ok && strings.HasPrefix(d.shape, "interface") {
			r.method(d.Name, member.Names[0], signature, member.Doc)
		}
	}
	if spec.Assign.IsValid() {
		d.shape = "=" + d.shape
	}
}

func receiverName(e ast.Expr) (name string) {
	ast.Inspect(e, func(n ast.Node) bool {
		if id, ok := n.(*ast.Ident); ok && name == "" {
			name = id.Name
		}
		return name == ""
	})
	return name
}

func paramNames(signature *ast.FuncType) []string {
	var names []string
	for _, field := range signature.Params.List {
		if len(field.Names) == 0 {
			names = append(names, "")
		}
		for _, name := range field.Names {
			names = append(names, name.Name)
		}
	}
	return names
}

// shape spells a type in a way that depends neither on layout nor on the
// release of Go.
func (r *reader) shape(e ast.Expr) string {
	switch e := e.(type) {
	case *ast.Ident:
		return e.Name
	case *ast.BasicLit:
		return e.Value
	case *ast.ParenExpr:
		return r.shape(e.X)
	case *ast.SelectorExpr:
		return r.importPath(r.shape(e.X)) + "." + e.Sel.Name
	case *ast.StarExpr:
		return "*" + r.shape(e.X)
	case *ast.Ellipsis:
		return "..." + r.shape(e.Elt)
	case *ast.ArrayType:
		return "[" + r.shape(e.Len) + "]" + r.shape(e.Elt)
	case *ast.MapType:
		return "map[" + r.shape(e.Key) + "]" + r.shape(e.Value)
	case *ast.ChanType:
		return "chan " + r.shape(e.Value)
	case *ast.IndexExpr:
		return r.shape(e.X) + "[" + r.shape(e.Index) + "]"
	case *ast.IndexListExpr:
		shape := r.shape(e.X)
		for _, index := range e.Indices {
			shape += "[" + r.shape(index) + "]"
		}
		return shape
	case *ast.FuncType:
		return "func" + r.fields(e.TypeParams) + r.fields(e.Params) + r.fields(e.Results)
	case *ast.StructType:
		return "struct" + r.fields(e.Fields)
	case *ast.InterfaceType:
		shape := "interface" + r.fields(e.Methods)
		for _, member := range e.Methods.List {
			if signature, ok := member.Type.(*ast.FuncType); ok {
				shape += member.Names[0].Name + "(" + strings.Join(paramNames(signature), ",") + ")"
			}
		}
		return shape
	}
	return ""
}

func (r *reader) fields(list *ast.FieldList) string {
	var shapes []string
	if list != nil {
		for _, field := range list.List {
			shapes = append(shapes, slices.Repeat([]string{r.shape(field.Type)}, max(len(field.Names), 1))...)
		}
	}
	return "(" + strings.Join(shapes, ",") + ")"
}

// importPath returns the path that the file imports under a name, or the name
// where syntax alone cannot tell.
func (r *reader) importPath(name string) string {
	for _, spec := range r.syntax.Imports {
		imported, _ := strconv.Unquote(spec.Path.Value)
		if spec.Name != nil && spec.Name.Name == name || spec.Name == nil && path.Base(imported) == name {
			return imported
		}
	}
	return name
}
