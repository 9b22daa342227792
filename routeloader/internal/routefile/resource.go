package routefile

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
)

// file is a path in a bundle, or in the application when bundle is "".
type file struct{ bundle, path string }

// target is what an import leads to. Its file is zero for a loader's routes.
type target struct {
	file         file
	declarations []*declaration
	cyclic       bool // reported once, then not followed again
}

// resolve finds what an import, in the file from, leads to.
func (l *loader) resolve(from file, imp *declaration) ([]target, error) {
	if l.options.Allow != nil {
		if err := l.options.Allow(imp.resource, imp.loaderType); err != nil {
			return nil, err
		}
	}
	switch imp.loaderType {
	case "", "toml":
		return l.resolveFiles(from, imp)
	case "directives":
		declarations, err := l.directives(imp)
		return []target{{declarations: declarations}}, err
	}
	declarations, err := l.custom(imp)
	return []target{{declarations: declarations}}, err
}

func (l *loader) resolveFiles(from file, imp *declaration) ([]target, error) {
	files, err := l.glob(from, imp.resource)
	if tomlfile.IsGlob(imp.resource) {
		files = slices.DeleteFunc(files, func(f file) bool { return f == from })
	}
	for _, resource := range imp.exclude {
		excluded, err := l.glob(from, resource)
		l.problems.MergeAt(imp.at("exclude"), imp.label()+"exclude: ", err)
		files = slices.DeleteFunc(files, func(f file) bool { return slices.Contains(excluded, f) })
	}
	targets := make([]target, len(files))
	for i, f := range files {
		targets[i] = target{file: f, declarations: l.read(f)}
	}
	return targets, err
}

// glob returns the files that a resource names.
func (l *loader) glob(from file, resource string) ([]file, error) {
	rest, inBundle := strings.CutPrefix(resource, "@")
	if !inBundle {
		return l.globIn(from, resource, false)
	}
	name, path, _ := strings.Cut(rest, "/")
	if name == "" || path == "" {
		return nil, problem.New(problem.Pos{}, "%q names no file of a bundle", resource).With(`write "@BUNDLE/routes.toml"`)
	}
	known := slices.Sorted(maps.Keys(l.options.Bundles))
	if name != "*" && !slices.Contains(known, name) {
		return nil, problem.New(problem.Pos{}, "there is no bundle %q with files", name).
			With(problem.DidYouMean(name, known), listing("the bundles are", known), "register the bundle, or remove the import")
	}
	var files []file
	var problems problem.List
	for _, bundle := range known {
		if name == "*" || name == bundle {
			l.folders[bundle] = tomlfile.Source{FS: l.options.Bundles[bundle], Label: "@" + bundle}
			found, err := l.globIn(file{bundle: bundle}, path, name == "*")
			problems.Merge(err)
			files = append(files, found...)
		}
	}
	return files, problems.Err()
}

// globIn looks in the bundle of from alone.
func (l *loader) globIn(from file, glob string, mayBeAbsent bool) ([]file, error) {
	paths, err := l.folders[from.bundle].Glob(from.path, glob)
	var problems problem.List
	switch {
	case !errors.Is(err, fs.ErrNotExist):
		problems.Merge(err)
	case !mayBeAbsent:
		problems.Merge(err)
		problems[len(problems)-1].Err = nil // a caller may take fs.ErrNotExist for "no routes at all"
	}
	var files []file
	for _, path := range paths {
		files = append(files, file{from.bundle, path})
	}
	return files, problems.Err()
}

// custom returns the routes that the application's loader makes for an import.
func (l *loader) custom(imp *declaration) ([]*declaration, error) {
	if l.options.LoadCustom == nil {
		return nil, problem.New(problem.Pos{}, "there is no route loader for the type %q", imp.loaderType).
			With(problem.DidYouMean(imp.loaderType, []string{"directives", "toml"}), "a custom type needs LoadOptions.Loader")
	}
	routes, err := l.options.LoadCustom(imp.resource, imp.loaderType)
	var declarations []*declaration
	for _, route := range routes {
		if route.File == "" {
			route.File, route.Line = imp.File, imp.Line
		}
		declarations = append(declarations, &declaration{Route: route, table: route.Source.node()})
	}
	return declarations, err
}

// listing returns a line with the first few names, or "" when there are none.
func listing(lead string, names []string) string {
	const most = 20
	switch {
	case len(names) == 0:
		return ""
	case len(names) > most:
		return fmt.Sprintf("%s %s and %d more", lead, strings.Join(names[:most], ", "), len(names)-most)
	}
	return lead + " " + strings.Join(names, ", ")
}
