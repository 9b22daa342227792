package dev

import (
	"go/ast"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/wireloom/wireloom/internal/scanner"
	"github.com/wireloom/wireloom/internal/tomlfile"
)

// A method is what the configuration names as "service:Method", or in calls.
type method = scanner.Mention

// namedMethods tells when an edit of the configuration calls for a new catalog.
// With -config, one holds the methods only of the services that are named there.
type namedMethods struct {
	atGeneration snapshot
	// recorded are the services of which the catalog has all methods. Only a boot
	// shows that, as a misspelt method records none.
	recorded map[string]bool
}

func (n *namedMethods) generated(files snapshot) {
	n.atGeneration, n.recorded = files, map[string]bool{}
}

func (n *namedMethods) booted(files snapshot) {
	for m := range n.atGeneration.methods(files.configFolders()) {
		n.recorded[m.Service] = true
	}
}

// lacking reports whether the catalog may lack a method that the application needs.
func (n *namedMethods) lacking(files snapshot) bool {
	then, now := n.compare(files)
	for m := range now {
		if !then[m] && !n.recorded[m.Service] {
			return true
		}
	}
	return false
}

// changed reports whether the catalog may differ at all, if only by a method that
// is no longer needed or one that could be called faster.
func (n *namedMethods) changed(files snapshot) bool { return !maps.Equal(n.compare(files)) }

func (n *namedMethods) compare(files snapshot) (then, now map[method]bool) {
	folders := files.configFolders()
	return n.atGeneration.methods(folders), files.methods(folders)
}

func (s snapshot) configFolders() (folders []string) {
	for _, f := range s {
		folders = append(folders, f.config...)
	}
	return folders
}

// methods returns those that the files in some folders name.
func (s snapshot) methods(folders []string) map[method]bool {
	methods := map[method]bool{}
	for name, f := range s {
		for _, m := range f.methods {
			if slices.ContainsFunc(folders, func(dir string) bool { return strings.HasPrefix(name, dir+string(filepath.Separator)) }) {
				methods[m] = true
			}
		}
	}
	return methods
}

// methodsIn reads a TOML file. If that is malformed, the boot says so.
func methodsIn(data []byte) []method {
	root, err := tomlfile.Parse(data, "")
	if err != nil {
		return nil
	}
	return scanner.Mentions(root)
}

// configOf returns the folders in the field Config of the catalog in dir.
func configOf(catalog *ast.File, dir string) (folders []string) {
	for n := range ast.Preorder(catalog) {
		field, ok := n.(*ast.KeyValueExpr)
		if !ok {
			continue
		}
		if key, ok := field.Key.(*ast.Ident); !ok || key.Name != "Config" {
			continue
		}
		for n := range ast.Preorder(field.Value) {
			if literal, ok := n.(*ast.BasicLit); ok {
				folder, _ := strconv.Unquote(literal.Value)
				folders = append(folders, filepath.Join(dir, folder))
			}
		}
	}
	return folders
}
