package autowire

import (
	"fmt"
	"io/fs"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/registry"
)

// A Bundle is a feature that applications can share. The application's
// services, bindings and parameters override the bundle's.
type Bundle struct {
	// Name identifies the bundle, as in "@name/routes.toml".
	Name string
	// Requires lists the bundles that this one needs.
	Requires []Bundle
	// Environments limits the bundle to those named. Empty means all.
	Environments []string
	// Options are the bundle's services, passes and [Section].
	Options []Option
	// Files may hold services.toml, which is read, and routes.toml,
	// templates and assets for others to find. It may be nil.
	Files fs.FS
}

// Use loads bundles and those they require, each once.
func Use(bundles ...Bundle) Option {
	pos := problem.Caller()
	return func(r *registry.Registry) {
		for _, b := range bundles {
			r.Bundles = append(r.Bundles, b.data(pos))
		}
	}
}

func (b Bundle) data(pos problem.Pos) registry.Bundle {
	data := registry.Bundle{
		Name: b.Name, Environments: b.Environments, Files: b.Files,
		Options: []func(*registry.Registry){Options(b.Options...)}, Public: b, Pos: pos,
	}
	for _, required := range b.Requires {
		data.Requires = append(data.Requires, required.data(pos))
	}
	return data
}

// A layer is what the application, or one bundle, has registered.
type layer struct {
	*registry.Registry
	bundle registry.Bundle // zero for the application
}

// rank returns the rank of what the layer registers explicitly.
func (l layer) rank() rank {
	if l.bundle.Name != "" {
		return rankBundle
	}
	return rankExplicit
}

// bundleLoader finds the bundles of one environment.
type bundleLoader struct {
	environment string
	byName      map[string]layer
	skipped     []string
	problems    *problem.List
}

// load returns the layers of the bundles, each after those that it requires.
func (l *bundleLoader) load(bundles []registry.Bundle) []layer {
	for _, b := range bundles {
		if l.enabled(b) {
			l.add(b)
		} else {
			l.skipped = append(l.skipped, b.Name)
		}
	}
	var ordered []layer
	seen := map[string]bool{}
	var visit func(name string)
	visit = func(name string) {
		next, ok := l.byName[name]
		if !ok || seen[name] {
			return
		}
		seen[name] = true
		for _, required := range slices.Concat(next.bundle.Requires, next.Bundles) {
			visit(required.Name)
		}
		ordered = append(ordered, next)
	}
	for _, name := range slices.Sorted(maps.Keys(l.byName)) {
		visit(name)
	}
	return ordered
}

func (l *bundleLoader) enabled(b registry.Bundle) bool {
	return len(b.Environments) == 0 || slices.Contains(b.Environments, l.environment)
}

func (l *bundleLoader) add(b registry.Bundle) {
	if b.Name == "" || strings.ContainsAny(b.Name, "/@* ") {
		l.problems.Add(b.Pos, "%q cannot be the name of a bundle", b.Name).With(`give it a short name, such as "health"`)
		return
	}
	next := layer{new(registry.Registry), b}
	for _, opt := range b.Options {
		opt(next.Registry)
	}
	if known, ok := l.byName[b.Name]; ok {
		if !sameContents(known.Registry, next.Registry) {
			l.problems.Add(b.Pos, "two different bundles are named %q", b.Name).
				With("the other is used at "+known.bundle.Pos.String(), "rename one of them")
		}
		return
	}
	l.byName[b.Name] = next
	for _, required := range b.Requires {
		if !l.enabled(required) {
			l.problems.Add(b.Pos, "bundle %q requires %q, which is not for the environment %q", b.Name, required.Name, l.environment).
				With("limit the first bundle's Environments to " + strings.Join(required.Environments, ", "))
			continue
		}
		l.add(required)
	}
	for _, nested := range next.Bundles {
		if l.enabled(nested) {
			l.add(nested)
		}
	}
}

// sameContents tells a second copy of a bundle from another bundle of its name.
func sameContents(a, b *registry.Registry) bool { return slices.Equal(outline(a), outline(b)) }

// outline describes what a bundle registers, as far as it can be compared.
func outline(r *registry.Registry) []string {
	describe := func(v any) string { return show(nodeOf(v, problem.Pos{})) }
	lines := []string{fmt.Sprint(len(r.Discovered), len(r.Passes))}
	for _, s := range r.Services {
		settings := settingsOf(s.Options)
		lines = append(lines, fmt.Sprint(describe(s.Source), settings.Names, settings.Priority, settings.Lifetime, settings.Tags))
		for _, c := range append(settings.Calls, registry.Call{Arguments: settings.Arguments}) {
			for _, arg := range c.Arguments {
				lines = append(lines, c.Method+arg.Key+describe(arg.Value))
			}
		}
	}
	for _, p := range r.Parameters {
		lines = append(lines, p.Name+describe(p.Value))
	}
	for _, s := range r.Sections {
		if lines = append(lines, s.Name); s.Defaults.Kind() == reflect.Struct {
			lines = append(lines, show(tableOf(s.Defaults)))
		}
	}
	return lines
}
