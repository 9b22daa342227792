package dev

import (
	"bytes"
	"crypto/sha256"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/wireloom/wireloom/internal/outline"
)

type digest [sha256.Size]byte

// file is what a scan remembers of a file. That of a missing one is zero.
type file struct {
	size     int64
	modified time.Time
	read     time.Time
	content  digest

	// Of Go source. While it has a syntax error, they stay as they were.
	imports      digest // and go:embed and go:build lines: what `go list` depends on
	declarations digest // all but the functions' bodies: what a catalog depends on
	generates    bool   // it has Wireloom's go:generate line

	config  []string // of a catalog: its -config folders
	methods []method // of a TOML file: those that it names
}

// readFile returns the old state if the file cannot have changed since.
func readFile(name string, old file) (f file, exists bool) {
	info, err := os.Stat(name)
	if err != nil || !info.Mode().IsRegular() {
		return file{}, false
	}
	// Two writes within a tick of the file system's clock have the same time.
	if info.Size() == old.size && info.ModTime().Equal(old.modified) && old.read.Sub(old.modified) > 2*time.Second {
		return old, true
	}
	f = old
	f.size, f.modified, f.read = info.Size(), info.ModTime(), time.Now()
	data, err := os.ReadFile(name)
	if err != nil {
		return file{}, false
	}
	f.content = sha256.Sum256(data)
	switch ext := filepath.Ext(name); {
	case f.content == old.content:
	case ext == ".go":
		f.readSource(name, data)
	case ext == ".toml":
		f.methods = methodsIn(data)
	}
	return f, true
}

func (f *file) readSource(name string, data []byte) {
	fset := token.NewFileSet()
	syntax, err := parser.ParseFile(fset, name, data, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return
	}
	var imports, declarations bytes.Buffer
	for _, spec := range syntax.Imports {
		imports.WriteString(spec.Path.Value)
	}
	f.generates = false
	for _, group := range syntax.Comments {
		for _, c := range group.List {
			switch verb, _, _ := strings.Cut(c.Text, " "); {
			case verb == "//go:embed", verb == "//go:build":
				imports.WriteString(c.Text)
			case strings.HasPrefix(verb, "//go:generate"):
				f.generates = f.generates || regexp.MustCompile(generateLine).MatchString(c.Text)
			}
		}
	}
	from, offset := 0, fset.File(syntax.Package).Offset
	for _, decl := range syntax.Decls {
		if fn, ok := decl.(*ast.FuncDecl); ok && fn.Body != nil {
			declarations.Write(data[from:offset(fn.Body.Pos())])
			from = offset(fn.Body.End())
		}
	}
	declarations.Write(data[from:])
	f.imports, f.declarations = sha256.Sum256(imports.Bytes()), sha256.Sum256(declarations.Bytes())
	if filepath.Base(name) == outline.CatalogFile {
		f.config = configOf(syntax, filepath.Dir(name))
	}
}
