// Package load turns registrations into definitions. What the options have
// registered comes in, with the files, bundles and passes that they name; a
// [Result] goes out, in which every override is applied and nothing is wired.
//
// Read load.go first: Load lists the steps in their order.
package load

import (
	"cmp"
	"os"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/autowire/internal/parameter"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
	"github.com/wireloom/wireloom/internal/wiring"
)

// Result is everything that was registered, with every override and pass applied.
type Result struct {
	*definition.Index
	App        *wiring.Registry // what the application registered itself
	Env        *parameter.Environment
	Parameters *parameter.Set
	Bundles    []wiring.Bundle // each after those that it requires
	Sections   []*definition.Section
	// BundleFiles are the services files of the bundles, before the application's
	// is laid over them.
	BundleFiles []*tomlfile.Node
	Mocks       map[reflect.Type]*definition.Definition
	Decorators  map[reflect.Type][]*definition.Definition // innermost first
	Adapters    map[reflect.Type]wiring.Adapter
	Checks      []wiring.Check
	bindings    bindings
	catalog     catalog

	Problems problem.List
	// Unreadable is set when a services file could not be read, after which
	// most of what seems to be missing is not.
	Unreadable bool
	// NilInterface is set when a value was nil and had no type. It may have been
	// meant for any interface.
	NilInterface bool
}

// loader holds what is needed only until the result is complete.
type loader struct {
	*Result
	layers   []layer  // the bundles, then the application
	skipped  []string // the bundles of other environments
	config   config
	pending  []derivation
	adjusted map[*definition.Definition]derivation
	rules    []wiring.Rule
}

// Load turns what the application has registered into definitions.
func Load(app *wiring.Registry) *Result {
	l := newLoader(app)
	l.loadBundles()
	for _, next := range l.layers {
		l.readFiles(next)
		l.addParameters(next)
	}
	l.wireSections()
	for _, next := range l.layers {
		l.catalog.add(next.Registry)
	}
	for _, next := range l.layers {
		l.register(next)
	}
	l.applyServices()
	l.applyRules()
	l.autoconfigure(l.All())
	l.runPasses()
	l.addFields()
	l.stackDecorators()
	l.settleBindings()
	l.checkCatalogs()
	l.Problems = slices.Concat(l.Problems, l.CheckNames(), l.Parameters.Check())
	return l.Result
}

func newLoader(app *wiring.Registry) *loader {
	r := &Result{
		Index: definition.NewIndex(len(app.Services) + len(app.Discovered)), App: app,
		Mocks: map[reflect.Type]*definition.Definition{}, Decorators: map[reflect.Type][]*definition.Definition{},
		Adapters: map[reflect.Type]wiring.Adapter{},
	}
	r.Env = parameter.NewEnvironment(cmp.Or(app.Environment, app.DefaultEnvironment, os.Getenv("APP_ENV"), "prod"), &r.Problems)
	r.Parameters = parameter.NewSet(r.Env)
	return &loader{
		Result: r, adjusted: map[*definition.Definition]derivation{},
		config: config{map[string]*tomlfile.Node{}, map[string]entry{}, map[string]entry{}},
	}
}

func (l *loader) addParameters(from layer) {
	for _, p := range from.Parameters {
		l.Problems.Merge(l.Parameters.SetOnce(p.Name, parameter.NodeOf(p.Value, p.Pos), from.rank()))
	}
}

// autoconfigure applies the rules to definitions.
func (l *loader) autoconfigure(definitions []*definition.Definition) {
	slices.SortStableFunc(l.rules, func(a, b wiring.Rule) int {
		return cmp.Or(strings.Compare(a.Interface.String(), b.Interface.String()), a.Pos.Compare(b.Pos))
	})
	if len(l.rules) == 0 {
		return
	}
	for _, d := range definitions {
		var shared wiring.Settings
		matched := false
		for _, rule := range l.rules {
			if d.ByType() && d.Section == nil && d.Type.Implements(rule.Interface) {
				shared, matched = wiring.Overlay(shared, wiring.SettingsOf(rule.Options)), true
			}
		}
		if matched {
			l.Configure(d, wiring.Overlay(shared, d.Settings))
		}
	}
}

func (l *loader) stackDecorators() {
	for _, d := range l.All() {
		if d.IsDecorator() && definition.Live(d) {
			l.Decorators[d.Decorates()] = append(l.Decorators[d.Decorates()], d)
		}
	}
	for _, stack := range l.Decorators {
		slices.SortStableFunc(stack, definition.Compare)
	}
}
