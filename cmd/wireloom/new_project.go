package main

import (
	"bytes"
	"embed"
	"errors"
	"go/format"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"text/template"

	"golang.org/x/mod/module"

	"github.com/wireloom/wireloom/internal/problem"
)

// Each file ends in .tmpl, so that no tool takes it for one of this module.
//
//go:embed all:templates
var templates embed.FS

// project is what the templates are filled with.
type project struct {
	kind     string // the folder in templates
	Module   string
	Name     string // the module's last element, without a major version
	Package  string // of a bundle, and the bundle's name too
	Wireloom string
}

func newProject(req newRequest, folder string) (project, error) {
	p := project{kind: "application", Module: req.module, Wireloom: libraryModule}
	if req.bundle {
		p.kind = "bundle"
	}
	if p.Module == "" {
		p.Module = "example.com/" + strings.ToLower(strings.Join(strings.FieldsFunc(folder, func(r rune) bool {
			return !isAlphanumeric(r) && r != '_'
		}), "-"))
	}
	if err := checkModulePath(p.Module); err != nil {
		if req.module == "" {
			return p, problem.New(problem.Pos{}, "the folder's name %q makes no module path", folder).With("pass one, as in -module example.com/shop")
		}
		return p, problem.New(problem.Pos{}, "-module %q: %v", p.Module, err).With("a module path looks like example.com/shop")
	}
	prefix, _, _ := module.SplitPathVersion(p.Module)
	p.Name = path.Base(prefix)
	p.Package = packageName(p.Name)
	return p, nil
}

func checkModulePath(modulePath string) error {
	if invalid, ok := errors.AsType[*module.InvalidPathError](module.CheckImportPath(modulePath)); ok {
		return invalid.Err
	}
	if _, _, ok := module.SplitPathVersion(modulePath); !ok {
		return errors.New("a major version at its end must be /v2 or later")
	}
	if modulePath == libraryModule {
		return errors.New("that is Wireloom's own path")
	}
	if slices.Contains([]string{"all", "cmd", "go", "main", "std", "tool", "toolchain", "work", "C"}, modulePath) {
		return errors.New("the go command reserves that name")
	}
	if slices.Contains(strings.Split(modulePath, "/"), "vendor") {
		return errors.New(`the go command reserves the element "vendor"`)
	}
	return nil
}

// packageName returns a name that can be a package, a bundle and a section of
// services.toml, and that hides nothing which the templates use.
func packageName(element string) string {
	name := strings.ToLower(strings.Join(strings.FieldsFunc(element, func(r rune) bool { return !isAlphanumeric(r) }), ""))
	taken := []string{
		"main", "init", "documentation", "autowire", "kernel", "testkit", "profiler", "embed", "fs", "fstest", "http", "testing", "strings",
		"files", "config", "app", "t", "client", "bind", "imports", "parameters", "services", "autoconfigure",
	}
	switch {
	case name == "" || name[0] <= '9':
		return "bundle" + name
	case token.IsKeyword(name) || types.Universe.Lookup(name) != nil || slices.Contains(taken, name):
		return name + "bundle"
	}
	return name
}

func isAlphanumeric(r rune) bool {
	return '0' <= r && r <= '9' || 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z'
}

// write fills in the templates below dir.
func (p project) write(dir string) error {
	root := "templates/" + p.kind
	return fs.WalkDir(templates, root, func(name string, entry fs.DirEntry, err error) error {
		target := filepath.Join(dir, strings.TrimSuffix(strings.TrimPrefix(name, root), ".tmpl"))
		switch {
		case err != nil:
			return err
		case entry.IsDir():
			return os.MkdirAll(target, 0o777)
		}
		// The application has templates of its own, with the usual braces.
		t, err := template.New(entry.Name()).Delims("<%", "%>").ParseFS(templates, name)
		if err != nil {
			return err
		}
		var text bytes.Buffer
		if err := t.Execute(&text, p); err != nil {
			return err
		}
		data := text.Bytes()
		if filepath.Ext(target) == ".go" { // the order of imports depends on the module's path
			if data, err = format.Source(data); err != nil {
				return err
			}
		}
		return os.WriteFile(target, data, 0o666)
	})
}
