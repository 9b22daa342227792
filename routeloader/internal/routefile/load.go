// Package routefile reads route files.
//
// TOML files, directives and the routes of custom loaders come in. A flat list
// of [Route] goes out, with parameters expanded and imports applied, and each
// knows the lines that it came from. It does not look inside a path or at a
// controller. Read load.go first; declaration.go has the keys.
package routefile

import (
	"io/fs"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
)

const (
	maxRoutes = 100_000
	// maxImports ends a tree of imports that multiplies without giving routes.
	maxImports = 10 * maxRoutes
)

// Options is routeloader.LoadOptions, whose comments explain the fields, in
// this package's types.
type Options struct {
	Environment string
	Expand      func(text string) (string, error)
	Bundles     map[string]fs.FS
	LoadCustom  func(resource, loaderType string) ([]Route, error)
	Directives  []Directive
	Allow       func(resource, loaderType string) error
}

// Load reads a route file and all that it imports. It returns the routes that
// could be read, in file order, and every problem.
func Load(files fs.FS, path string, options Options) ([]Route, error) {
	l := &loader{
		options:  options,
		folders:  map[string]tomlfile.Source{"": tomlfile.NewSource(files)},
		files:    map[file][]*declaration{},
		resolved: map[*declaration][]target{},
	}
	root := file{path: strings.TrimPrefix(path, "./")}
	l.walk(target{file: root, declarations: l.read(root)}, nil)
	if l.overflowed {
		return nil, l.problems.Err()
	}
	routes, aliases := applyImports(l.found)
	attachAliases(aliases, routes, &l.problems)
	return routes, l.problems.Err()
}

// loader reads each file once, however often it is imported, and copies no
// route until it knows that their number is within the limit.
type loader struct {
	options    Options
	folders    map[string]tomlfile.Source // by bundle
	files      map[file][]*declaration
	resolved   map[*declaration][]target // by import
	stack      []file                    // the files being walked
	found      []Source                  // the routes and aliases
	imports    int
	overflowed bool
	problems   problem.List
}

func (l *loader) name(f file) string { return l.folders[f.bundle].Name(f.path) }

func (l *loader) reader() reader { return reader{options: &l.options, problems: &l.problems} }

func (l *loader) read(f file) []*declaration {
	declarations, ok := l.files[f]
	if !ok {
		root, err := l.folders[f.bundle].Read(f.path)
		l.problems.Merge(err)
		if err == nil {
			declarations = l.reader().file(root)
		}
		l.files[f] = declarations
	}
	return declarations
}

func (l *loader) walk(t target, importer *Source) {
	l.stack = append(l.stack, t.file)
	l.found = slices.Grow(l.found, len(t.declarations))
	for _, d := range t.declarations {
		switch {
		case l.overflowed:
		case d.isImport():
			l.follow(t.file, &Source{d, importer})
		case len(l.found) == maxRoutes:
			l.overflow(d, "there are more routes than the limit of 100,000")
		default:
			l.found = append(l.found, Source{d, importer})
		}
	}
	l.stack = l.stack[:len(l.stack)-1]
}

func (l *loader) overflow(d *declaration, message string) {
	l.overflowed = true
	l.problems.Add(d.Pos(), "%s", message).With("look for files that are imported many times over, or use placeholders")
}

// follow walks what an import leads to.
func (l *loader) follow(from file, importer *Source) {
	imp := importer.declaration
	if len(l.stack) > tomlfile.MaxImportDepth {
		l.overflowed = true
		l.problems.Add(imp.at("resource"), "%simports are nested deeper than the limit of %d", imp.label(), tomlfile.MaxImportDepth).
			With("import the file from one nearer to " + l.name(l.stack[0]))
		return
	}
	targets := l.targets(from, imp)
	l.imports += 1 + len(targets)
	if l.imports > maxImports {
		l.overflow(imp, "the files import each other more than 1,000,000 times")
	}
	for i, t := range targets {
		switch start := slices.Index(l.stack, t.file); {
		case t.cyclic || l.overflowed:
		case start >= 0:
			targets[i].cyclic = true
			l.reportCycle(imp, l.stack[start:])
		default:
			l.walk(t, importer)
		}
	}
}

// targets resolves an import once, however often its file is imported.
func (l *loader) targets(from file, imp *declaration) []target {
	targets, ok := l.resolved[imp]
	if !ok {
		var err error
		targets, err = l.resolve(from, imp)
		l.problems.MergeAt(imp.at("resource"), imp.label(), err)
		l.resolved[imp] = targets
	}
	return targets
}

func (l *loader) reportCycle(imp *declaration, cycle []file) {
	var names []string
	for _, f := range cycle {
		names = append(names, l.name(f))
	}
	l.problems.Add(imp.at("resource"), "%simport cycle: %s -> %s", imp.label(), strings.Join(names, " -> "), names[0]).
		With("remove one of these imports")
}
