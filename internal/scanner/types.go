package scanner

import (
	"bufio"
	"errors"
	"go/ast"
	"go/parser"
	goscanner "go/scanner"
	"go/token"
	"go/types"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/gcexportdata"
	"golang.org/x/tools/go/packages"

	"github.com/wireloom/wireloom/internal/outline"
	"github.com/wireloom/wireloom/internal/problem"
)

// typeLoader gives packages their types: from the compiler's export data, or,
// for a package that does not compile, from source without its catalog. So a
// catalog that is missing or broken blocks nothing, in whatever package.
type typeLoader struct {
	fset     *token.FileSet
	shared   map[string]*types.Package
	loaded   map[*packages.Package]*types.Package // nil for a failure
	users    map[types.Object]bool                // the functions that refer to their package's Catalog
	problems problem.List
}

func newTypeLoader(fset *token.FileSet) *typeLoader {
	return &typeLoader{
		fset:   fset,
		shared: map[string]*types.Package{},
		loaded: map[*packages.Package]*types.Package{},
		users:  map[types.Object]bool{},
	}
}

// load returns the types of pkg, or nil after recording why not.
func (l *typeLoader) load(pkg *packages.Package) *types.Package {
	if loaded, done := l.loaded[pkg]; done {
		return loaded
	}
	l.loaded[pkg] = nil
	switch {
	case pkg.PkgPath == "unsafe":
		l.loaded[pkg] = types.Unsafe
	case pkg.ExportFile == "":
		l.loaded[pkg] = l.fromSource(pkg)
	default:
		loaded, err := l.fromExportData(pkg)
		if err != nil {
			l.problems.Add(problem.Pos{}, "cannot read what the compiler wrote for %s", pkg.PkgPath).
				With(err.Error(), "build wireloom with this release of Go, as `go tool wireloom` does").Because(err)
			return nil
		}
		l.loaded[pkg] = loaded
	}
	return l.loaded[pkg]
}

func (l *typeLoader) fromExportData(pkg *packages.Package) (*types.Package, error) {
	file, err := os.Open(pkg.ExportFile)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	buffered := bufio.NewReader(file)
	var data io.Reader = buffered
	if magic, _ := buffered.Peek(len("!<arch>")); string(magic) == "!<arch>" {
		if data, err = gcexportdata.NewReader(buffered); err != nil { //nolint:staticcheck // Go writes archives until 1.28
			return nil, err
		}
	}
	return gcexportdata.Read(data, l.fset, l.shared, pkg.PkgPath)
}

type importerFunc func(path string) (*types.Package, error)

func (f importerFunc) Import(path string) (*types.Package, error) { return f(path) }

// errReported is the failure of an import that needs no report of its own.
var errReported = errors.New("see above")

func (l *typeLoader) fromSource(pkg *packages.Package) *types.Package {
	before := len(l.problems)
	files := l.parse(pkg)
	if len(l.problems) > before {
		return nil
	}
	if len(files) == 0 {
		if len(pkg.Errors) > 0 && len(pkg.GoFiles) == 0 {
			l.problems.Add(problem.Pos{File: pkg.Dir}, "%s", pkg.Errors[0].Msg)
			return nil
		}
		files = append(files, &ast.File{Name: ast.NewIdent(pkg.Name)})
	}
	// Catalog gets an invalid type, about whose uses go/types says nothing.
	stub, _ := parser.ParseFile(l.fset, "", "package "+files[0].Name.Name+"; var Catalog = Catalog", 0)
	if !slices.ContainsFunc(files, declaresCatalog) {
		files = append(files, stub)
	}
	config := types.Config{
		FakeImportC: true,
		Importer:    importerFunc(func(path string) (*types.Package, error) { return l.importFor(pkg, path) }),
		Error: func(err error) {
			e, _ := errors.AsType[types.Error](err)
			if pos := position(l.fset, e.Pos); pos.File != "" && !strings.HasPrefix(e.Msg, "\t") && !strings.Contains(e.Msg, errReported.Error()) {
				l.problems.MergeAt(pos, "", errors.New(e.Msg))
			}
		},
	}
	info := &types.Info{Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{}}
	checked, _ := config.Check(pkg.PkgPath, l.fset, files, info)
	if len(l.problems) > before {
		return nil
	}
	l.findUsers(checked.Scope().Lookup("Catalog"), files, info)
	return checked
}

func declaresCatalog(file *ast.File) bool {
	return slices.ContainsFunc(topLevelNames(file), func(id *ast.Ident) bool { return id.Name == "Catalog" })
}

func (l *typeLoader) parse(pkg *packages.Package) []*ast.File {
	var files []*ast.File
	for _, name := range pkg.GoFiles {
		if filepath.Base(name) == outline.CatalogFile {
			continue
		}
		file, err := parser.ParseFile(l.fset, name, nil, parser.SkipObjectResolution)
		if list, ok := errors.AsType[goscanner.ErrorList](err); ok {
			l.problems.Add(problem.Pos{File: name, Line: list[0].Pos.Line}, "%s", list[0].Msg)
		} else if err != nil {
			l.problems.Merge(err)
		}
		files = append(files, file)
	}
	return files
}

func (l *typeLoader) importFor(pkg *packages.Package, path string) (*types.Package, error) {
	imported := pkg.Imports[path]
	switch {
	case (imported == nil || imported.ExportFile == "") && isOurs(path) && (imported == nil || imported.Module == nil || !imported.Module.Main):
		// Before `go mod tidy`, go.sum may lack what our own packages need.
		// That matters only if a constructor's signature has one of their types.
		return nil, errReported
	case imported == nil:
		return nil, errors.New(listError(pkg, "an import cycle, or no module provides it"))
	case len(imported.GoFiles) == 0:
		return nil, errors.New(listError(imported, "it has no Go files in this build"))
	}
	if loaded := l.load(imported); loaded != nil {
		return loaded, nil
	}
	return nil, errReported
}

func isOurs(path string) bool { return outline.Within(path, modulePath) }

func listError(pkg *packages.Package, fallback string) string {
	if len(pkg.Errors) == 0 {
		return fallback
	}
	return strings.Join(strings.Fields(pkg.Errors[0].Msg), " ")
}

// findUsers records what refers to catalog, directly or not. Listing such a
// function in that catalog would be an initialization cycle.
func (l *typeLoader) findUsers(catalog types.Object, files []*ast.File, info *types.Info) {
	usedBy := map[types.Object][]types.Object{}
	link := func(user *ast.Ident, body ast.Node) {
		for n := range ast.Preorder(body) {
			id, _ := n.(*ast.Ident)
			used := info.Uses[id]
			if fn, ok := used.(*types.Func); ok {
				used = fn.Origin()
			}
			if used != nil {
				usedBy[used] = append(usedBy[used], info.Defs[user])
			}
		}
	}
	for _, file := range files {
		ast.Inspect(file, func(n ast.Node) bool {
			switch n := n.(type) {
			case *ast.FuncDecl:
				link(n.Name, n)
				return false
			case *ast.ValueSpec:
				for _, name := range n.Names {
					link(name, n)
				}
				return false
			}
			return true
		})
	}
	for queue := []types.Object{catalog}; len(queue) > 0; queue = queue[1:] {
		for _, user := range usedBy[queue[0]] {
			if !l.users[user] {
				l.users[user] = true
				queue = append(queue, user)
			}
		}
	}
}
