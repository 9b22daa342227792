package routeloader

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

const (
	maxRoutes = 100_000
	// maxImports ends a tree of imports that multiplies without giving routes.
	maxImports = 10 * maxRoutes
)

// LoadOptions is what an application gives its route files. The zero value
// reads plain files for the environment "prod".
type LoadOptions struct {
	// Environment selects the ["when@NAME"] tables.
	Environment string
	// Expand replaces the %parameters% in a string. Without it, one is an error.
	Expand func(text string) (string, error)
	// Bundles holds the files of "@name/file" resources, by name.
	Bundles map[string]fs.FS
	// Loader returns the loader for an import's type. It is asked only for the
	// types that an import names.
	Loader func(loaderType string) (Loader, error)
	// Directives are what imports of the type "directives" choose from.
	Directives []Directive
	// Allow, if set, is asked before an import is followed. On an error the
	// import is left out, and Load reports that error.
	Allow func(resource, loaderType string) error
}

// Loader makes the routes for an import of a custom type. The import's other
// keys, such as prefix, apply to them as they do to a file's.
type Loader interface {
	LoadRoutes(resource string) ([]Route, error)
}

// Load reads a route file and all that it imports, and returns the routes in
// file order. The error lists every problem of the text, and the routes that
// could be read are returned with it, so that [New] can check their patterns
// and controllers in the same run. It is fs.ErrNotExist only when the file at
// path itself is absent.
func Load(files fs.FS, path string, options LoadOptions) ([]Route, error) {
	if options.Environment == "" {
		options.Environment = "prod"
	}
	l := &loader{options: options, files: map[file][]*declaration{}, resolved: map[*declaration][]target{}}
	l.sources = map[string]tomlfile.Source{"": tomlfile.NewSource(files)}
	root := file{path: strings.TrimPrefix(path, "./")}
	l.visit(target{file: root, declarations: l.read(root)}, nil)
	if l.overflowed {
		return nil, l.problems.Err()
	}
	routes := l.routes()
	return routes, l.problems.Err()
}

// file is a path in a bundle, or in the application when bundle is "".
type file struct{ bundle, path string }

// target is what an import leads to. Its file is zero for a loader's routes.
type target struct {
	file         file
	declarations []*declaration
	cyclic       bool // reported once, then not followed again
}

// importChain is the imports that led to a route, from the innermost outwards.
type importChain struct {
	*declaration
	outer *importChain
}

type placement struct {
	*declaration
	via *importChain
}

// loader reads each file once, however often it is imported, and copies no
// route until it knows that their number is within the limit.
type loader struct {
	options    LoadOptions
	sources    map[string]tomlfile.Source
	files      map[file][]*declaration
	resolved   map[*declaration][]target
	stack      []file
	placed     []placement
	imports    int
	overflowed bool
	problems   problem.List
}

func (l *loader) name(f file) string { return l.sources[f.bundle].Name(f.path) }

func (l *loader) read(f file) []*declaration {
	declarations, ok := l.files[f]
	if !ok {
		root, err := l.sources[f.bundle].Read(f.path)
		if l.problems.Merge(err); err == nil {
			declarations = l.reader().file(root)
		}
		l.files[f] = declarations
	}
	return declarations
}

func (l *loader) reader() reader { return reader{options: &l.options, problems: &l.problems} }

func (l *loader) visit(t target, via *importChain) {
	l.stack = append(l.stack, t.file)
	for _, d := range t.declarations {
		switch {
		case l.overflowed:
		case d.isImport():
			l.follow(t.file, &importChain{d, via})
		case len(l.placed) == maxRoutes:
			l.overflow(d, "there are more routes than the limit of 100,000")
		default:
			l.placed = append(l.placed, placement{d, via})
		}
	}
	l.stack = l.stack[:len(l.stack)-1]
}

func (l *loader) overflow(d *declaration, message string) {
	l.overflowed = true
	l.problems.Add(d.pos(), "%s", message).With("look for files that are imported many times over, or use placeholders")
}

func (l *loader) follow(from file, link *importChain) {
	d := link.declaration
	if len(l.stack) > tomlfile.MaxImportDepth {
		l.overflowed = true
		l.problems.Add(d.at("resource"), "%simports are nested deeper than the limit of %d", d.label(), tomlfile.MaxImportDepth).
			With("import the file from one nearer to " + l.name(l.stack[0]))
		return
	}
	targets, ok := l.resolved[d]
	if !ok {
		var err error
		targets, err = l.resolve(from, d)
		l.problems.MergeAt(d.at("resource"), d.label(), err)
		l.resolved[d] = targets
	}
	if l.imports += 1 + len(targets); l.imports > maxImports {
		l.overflow(d, "the files import each other more than 1,000,000 times")
	}
	for i, t := range targets {
		start := slices.Index(l.stack, t.file)
		switch {
		case t.cyclic || l.overflowed:
		case start >= 0:
			targets[i].cyclic = true
			var names []string
			for _, f := range l.stack[start:] {
				names = append(names, l.name(f))
			}
			l.problems.Add(d.at("resource"), "%simport cycle: %s -> %s", d.label(), strings.Join(names, " -> "), names[0]).
				With("remove one of these imports")
		default:
			l.visit(t, link)
		}
	}
}

func (l *loader) resolve(from file, d *declaration) ([]target, error) {
	if l.options.Allow != nil {
		if err := l.options.Allow(d.resource, d.loaderType); err != nil {
			return nil, err
		}
	}
	switch d.loaderType {
	case "", "toml":
		return l.resolveFiles(from, d)
	case "directives":
		declarations, err := l.directives(d)
		return []target{{declarations: declarations}}, err
	}
	declarations, err := l.custom(d)
	return []target{{declarations: declarations}}, err
}

func (l *loader) resolveFiles(from file, d *declaration) ([]target, error) {
	files, err := l.glob(from, d.resource)
	if tomlfile.IsGlob(d.resource) {
		files = slices.DeleteFunc(files, func(f file) bool { return f == from })
	}
	for _, pattern := range d.exclude {
		excluded, err := l.glob(from, pattern)
		l.problems.MergeAt(d.at("exclude"), d.label()+"exclude: ", err)
		files = slices.DeleteFunc(files, func(f file) bool { return slices.Contains(excluded, f) })
	}
	targets := make([]target, len(files))
	for i, f := range files {
		targets[i] = target{file: f, declarations: l.read(f)}
	}
	return targets, err
}

func (l *loader) glob(from file, pattern string) ([]file, error) {
	bundles, optional := []string{from.bundle}, false
	if rest, ok := strings.CutPrefix(pattern, "@"); ok {
		name, path, _ := strings.Cut(rest, "/")
		known := slices.Sorted(maps.Keys(l.options.Bundles))
		switch {
		case path == "" || name == "":
			return nil, problem.New(problem.Pos{}, "%q names no file of a bundle", pattern).With(`write "@BUNDLE/routes.toml"`)
		case name == "*":
			bundles, optional = known, true
		case slices.Contains(known, name):
			bundles = []string{name}
		default:
			return nil, problem.New(problem.Pos{}, "there is no bundle %q with files", name).
				With(problem.DidYouMean(name, known), listing("the bundles are", known), "register the bundle, or remove the import")
		}
		from, pattern = file{}, path
		for _, name := range bundles {
			l.sources[name] = tomlfile.Source{FS: l.options.Bundles[name], Label: "@" + name}
		}
	}
	var files []file
	var problems problem.List
	for _, bundle := range bundles {
		paths, err := l.sources[bundle].Glob(from.path, pattern)
		if absent := errors.Is(err, fs.ErrNotExist); !absent {
			problems.Merge(err)
		} else if !optional {
			problems.Merge(err)
			problems[len(problems)-1].Err = nil // a caller may take fs.ErrNotExist for "no routes at all"
		}
		for _, path := range paths {
			files = append(files, file{bundle, path})
		}
	}
	return files, problems.Err()
}

func (l *loader) custom(d *declaration) (declarations []*declaration, err error) {
	if l.options.Loader == nil {
		return nil, problem.New(problem.Pos{}, "there is no route loader for the type %q", d.loaderType).
			With(problem.DidYouMean(d.loaderType, []string{"directives", "toml"}), "a custom type needs LoadOptions.Loader")
	}
	custom, err := l.options.Loader(d.loaderType)
	if err != nil {
		return nil, err
	}
	routes, err := custom.LoadRoutes(d.resource)
	if err != nil {
		err = fmt.Errorf("the loader %q failed on %q: %w", d.loaderType, d.resource, err)
	}
	for _, route := range routes {
		if route.File == "" {
			route.File, route.Line = d.File, d.Line
		}
		declarations = append(declarations, &declaration{Route: route})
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
