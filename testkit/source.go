package testkit

import (
	"go/ast"
	"go/parser"
	"go/token"
	"net/url"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"sync"

	"github.com/wireloom/wireloom/internal/gocode"
	"github.com/wireloom/wireloom/internal/gotype"
)

// findCaller returns the nearest call on the stack that fits.
func findCaller(fits func(runtime.Frame) bool) (runtime.Frame, bool) {
	pcs := make([]uintptr, 64)
	frames := runtime.CallersFrames(pcs[:runtime.Callers(1, pcs)])
	for {
		if frame, more := frames.Next(); fits(frame) || !more {
			return frame, fits(frame)
		}
	}
}

// callingFile returns the file that has called this package, in which the lines
// that our messages offer must compile.
func callingFile() gocode.File {
	frame, _ := findCaller(func(f runtime.Frame) bool { return packageOf(f) != gotype.Module+"testkit" })
	return gocode.File{Package: packageOf(frame), Read: sync.OnceValues(func() (map[string]string, map[string]bool) { return readImports(frame.File) })}
}

func packageOf(f runtime.Frame) string {
	slash := strings.LastIndexByte(f.Function, '/') + 1
	last, _, _ := strings.Cut(f.Function[slash:], ".")
	pkg, _ := url.PathUnescape(f.Function[:slash] + last) // the linker has escaped it
	return pkg
}

// readImports is the Read of a [gocode.File]. A file that cannot be read counts
// as one without imports.
func readImports(name string) (imports map[string]string, qualifiers map[string]bool) {
	if !filepath.IsAbs(name) { // built with -trimpath; a test runs in its package's folder
		name = filepath.Base(name)
	}
	file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.SkipObjectResolution)
	if err != nil {
		return nil, nil
	}
	imports, qualifiers = map[string]string{}, map[string]bool{}
	for node := range ast.Preorder(file) {
		switch node := node.(type) {
		case *ast.ImportSpec:
			path, _ := strconv.Unquote(node.Path.Value)
			imports[path] = ""
			if node.Name != nil {
				imports[path] = node.Name.Name
			}
		case *ast.SelectorExpr:
			if name, ok := node.X.(*ast.Ident); ok {
				qualifiers[name.Name] = true
			}
		}
	}
	return imports, qualifiers
}
