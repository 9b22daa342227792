package load

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/autowire/internal/argument"
	"github.com/wireloom/wireloom/autowire/internal/parameter"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

// A layer is what the application, or one bundle, has registered.
type layer struct {
	*wiring.Registry
	bundle wiring.Bundle // zero for the application
}

// rank returns the rank of what the layer registers explicitly.
func (l layer) rank() wiring.Rank {
	if l.bundle.Name != "" {
		return wiring.RankBundle
	}
	return wiring.RankExplicit
}

// loadBundles makes a layer of each bundle, and a last one of the application.
func (l *loader) loadBundles() {
	bundles := bundleLoader{environment: l.Env.Name, byName: map[string]layer{}, problems: &l.Problems}
	for _, next := range bundles.load(l.App.Bundles) {
		l.layers, l.Bundles = append(l.layers, next), append(l.Bundles, next.bundle)
	}
	l.layers, l.skipped = append(l.layers, layer{Registry: l.App}), bundles.skipped
}

// bundleLoader finds the bundles of one environment.
type bundleLoader struct {
	environment string
	byName      map[string]layer
	skipped     []string
	problems    *problem.List
}

// load returns the layers of the bundles, each after those that it requires.
func (l *bundleLoader) load(bundles []wiring.Bundle) []layer {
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

func (l *bundleLoader) enabled(b wiring.Bundle) bool {
	return len(b.Environments) == 0 || slices.Contains(b.Environments, l.environment)
}

func (l *bundleLoader) add(b wiring.Bundle) {
	if b.Name == "" || strings.ContainsAny(b.Name, "/@* ") {
		l.problems.Add(b.Pos, "%q cannot be the name of a bundle", b.Name).With(`give it a short name, such as "health"`)
		return
	}
	next := layer{new(wiring.Registry), b}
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
func sameContents(a, b *wiring.Registry) bool { return slices.Equal(summary(a), summary(b)) }

// summary describes what a bundle registers, as far as it can be compared.
func summary(r *wiring.Registry) []string {
	describe := func(v any) string { return parameter.Show(parameter.NodeOf(v, problem.Pos{})) }
	lines := []string{fmt.Sprint(len(r.Discovered), len(r.Passes))}
	for _, s := range r.Services {
		settings := wiring.SettingsOf(s.Options)
		lines = append(lines, fmt.Sprint(describe(s.Source), settings.Names, settings.Priority, settings.Lifetime, settings.Tags))
		for _, c := range append(settings.Calls, wiring.Call{Arguments: settings.Arguments}) {
			for _, arg := range c.Arguments {
				lines = append(lines, c.Method+arg.Key+describe(arg.Value))
			}
		}
	}
	for _, p := range r.Parameters {
		lines = append(lines, p.Name+describe(p.Value))
	}
	for _, s := range r.Sections {
		lines = append(lines, s.Name)
		if s.Defaults.Kind() == reflect.Struct {
			lines = append(lines, parameter.Show(argument.TableOf(s.Defaults)))
		}
	}
	return lines
}
