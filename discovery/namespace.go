package discovery

import (
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/outline"
	"github.com/wireloom/wireloom/internal/problem"
)

// Option narrows what [Register] takes from a catalog.
//
// Options name namespaces. A namespace is a package and all packages below
// it, written as an import path or any unambiguous tail of one: "blog",
// "internal/blog". One that matches nothing in the catalog fails the boot.
type Option struct {
	exclude    bool
	namespaces []string
	pos        problem.Pos
}

// Only takes the constructors of these namespaces and no others. Several
// calls add up.
func Only(namespaces ...string) Option {
	return Option{namespaces: namespaces, pos: problem.Caller()}
}

// Exclude leaves out the constructors of these namespaces, even where [Only]
// names them. One that is then registered by hand keeps its parameter names.
func Exclude(namespaces ...string) Option {
	return Option{exclude: true, namespaces: namespaces, pos: problem.Caller()}
}

// selection returns a function that reports whether opts take a package.
func selection(packages []Package, opts []Option, problems *problem.List) func(path string) bool {
	var only, exclude []string
	for _, opt := range opts {
		name, roots := "discovery.Only", &only
		if opt.exclude {
			name, roots = "discovery.Exclude", &exclude
		} else if len(opt.namespaces) == 0 {
			problems.Add(opt.pos, "discovery.Only names no namespace").With("name one, or leave the option out to take them all")
		}
		for _, namespace := range opt.namespaces {
			found, known := resolve(packages, namespace)
			*roots = append(*roots, found...)
			if len(found) == 0 {
				problems.Add(opt.pos, "%s: the catalog has no constructor in the namespace %q", name, namespace).
					With(problem.DidYouMean(namespace, known), "`wireloom generate -v` lists what the catalog takes and passes over")
			} else if len(found) > 1 {
				problems.Add(opt.pos, "%s: %q could mean %d namespaces", name, namespace, len(found)).
					With("    "+strings.Join(found, "\n    "), "write more of the import path")
			}
		}
	}
	return func(path string) bool {
		holds := func(root string) bool { return outline.Within(path, root) }
		return (only == nil || slices.ContainsFunc(only, holds)) && !slices.ContainsFunc(exclude, holds)
	}
}

// resolve returns the import paths that a namespace could mean, and every
// way to write a namespace of the packages.
func resolve(packages []Package, namespace string) (roots, known []string) {
	namespace = strings.TrimSuffix(strings.TrimPrefix(namespace, "./"), "/...")
	for _, pkg := range packages {
		if len(pkg.Constructors) == 0 {
			continue
		}
		if outline.Within(pkg.Path, namespace) {
			return []string{namespace}, nil
		}
		if pkg.Name == namespace {
			roots = append(roots, pkg.Path)
		}
		elements := strings.Split(pkg.Path, "/")
		for end := 1; end <= len(elements); end++ {
			for start := range end {
				tail := strings.Join(elements[start:end], "/")
				known = append(known, tail)
				if tail == namespace {
					roots = append(roots, strings.Join(elements[:end], "/"))
				}
			}
		}
	}
	slices.Sort(roots)
	return slices.Compact(roots), known
}
