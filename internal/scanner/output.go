package scanner

import (
	"go/ast"
	"go/build"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"strings"

	"github.com/wireloom/wireloom/internal/outline"
	"github.com/wireloom/wireloom/internal/problem"
)

// output is the package that gets the catalog. It is read from syntax, since
// it need not compile before its catalog exists.
type output struct {
	path, name string
	declared   map[string]problem.Pos // its top-level names, which no import may take
}

func readOutput(dir string) (output, *problem.Problem) {
	out := output{path: outline.ImportPath(dir), declared: map[string]problem.Pos{}}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return out, problem.New(problem.Pos{}, "%v", err)
	}
	fset := token.NewFileSet()
	var files []*ast.File
	best := -1
	for _, entry := range entries {
		if entry.IsDir() || !outline.IsSource(entry.Name()) {
			continue
		}
		file, _ := parser.ParseFile(fset, filepath.Join(dir, entry.Name()), nil, parser.SkipObjectResolution)
		if file == nil || file.Name.Name == "" {
			continue
		}
		files = append(files, file)
		// Files of the current build name the package before others do, and
		// source files before tests.
		name, rank := file.Name.Name, 1
		if strings.HasSuffix(entry.Name(), "_test.go") {
			name, rank = strings.TrimSuffix(name, "_test"), 0
		}
		if match, _ := build.Default.MatchFile(dir, entry.Name()); match {
			rank += 2
		}
		if rank > best {
			out.name, best = name, rank
		}
	}
	if out.name == "" {
		return out, problem.New(problem.Pos{}, "this folder has no Go package to write %s into", outline.CatalogFile).
			With("run the command in the folder of the package that calls discovery.Register")
	}
	for _, file := range files {
		if file.Name.Name != out.name {
			continue
		}
		for _, id := range topLevelNames(file) {
			out.declared[id.Name] = position(fset, id.Pos())
		}
	}
	if pos, taken := out.declared["Catalog"]; taken {
		return out, problem.New(pos, "package %s already declares Catalog, which %s must declare", out.name, outline.CatalogFile).
			With("rename it, or generate into another package")
	}
	return out, nil
}

func topLevelNames(file *ast.File) []*ast.Ident {
	var names []*ast.Ident
	for _, decl := range file.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			if decl.Recv == nil {
				names = append(names, decl.Name)
			}
		case *ast.GenDecl:
			for _, spec := range decl.Specs {
				switch spec := spec.(type) {
				case *ast.TypeSpec:
					names = append(names, spec.Name)
				case *ast.ValueSpec:
					names = append(names, spec.Names...)
				}
			}
		}
	}
	return names
}

func position(fset *token.FileSet, pos token.Pos) problem.Pos {
	at := fset.Position(pos)
	return problem.Pos{File: at.Filename, Line: at.Line}
}
