package autowire

import (
	"maps"
	"reflect"
	"slices"

	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/autowire/internal/load"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

// Pass registers a function that reads and edits the definitions before
// anything is planned. Passes run by priority, highest first; at equal
// priority the bundles' run before the application's, and then in the order
// of the source lines that registered them.
//
// To report several problems, join them with [errors.Join]. One that starts
// with "file:line: ", as from [Definition.Source], is placed there; the lines
// after its first are its fix.
func Pass(priority int, run func(*Definitions) error) Option {
	edit := func(e *load.Editor) error { return run(&Definitions{e}) }
	pass := wiring.Pass{Priority: priority, Run: edit, Pos: problem.Caller()}
	return func(r *wiring.Registry) { r.Passes = append(r.Passes, pass) }
}

// Definitions is what a [Pass] works on. It is valid only during the pass.
type Definitions struct{ editor *load.Editor }

// All returns the definitions in force, by priority and then id.
func (ds *Definitions) All() []Definition {
	return ds.wrap(ds.editor.InForce(ds.editor.All(), definition.Live))
}

// Tagged returns the definitions with a tag, in the order of its collection.
func (ds *Definitions) Tagged(tag string) []Definition {
	var found []*definition.Definition
	for _, m := range definition.MembersOf(ds.editor.Tagged(tag), tag) {
		if !slices.Contains(found, m.Def) {
			found = append(found, m.Def)
		}
	}
	return ds.wrap(found)
}

// Bundles returns the loaded bundles, each after those that it requires.
func (ds *Definitions) Bundles() []Bundle { return publicBundles(ds.editor.Bundles) }

// Find returns the definition with an id.
func (ds *Definitions) Find(id string) (Definition, error) {
	d, err := ds.editor.Service(id)
	return Definition{ds.editor, d}, err
}

// Add registers services, decorators, aliases, bindings and parameters.
func (ds *Definitions) Add(opts ...Option) { ds.editor.Register(registered(opts)) }

func (ds *Definitions) wrap(found []*definition.Definition) []Definition {
	wrapped := make([]Definition, len(found))
	for i, d := range found {
		wrapped[i] = Definition{ds.editor, d}
	}
	return wrapped
}

// Definition is one service, as a [Pass] sees it.
type Definition struct {
	editor *load.Editor
	def    *definition.Definition
}

// ID returns a short id that means this service alone, if it has one.
func (d Definition) ID() string { return d.editor.IDOf(d.def) }

// Type returns the type of the service.
func (d Definition) Type() reflect.Type { return d.def.Type }

// Source returns the file and line where the service is defined.
func (d Definition) Source() string { return d.def.Pos().String() }

// Tags returns the attributes of each of the service's tags with a name.
func (d Definition) Tags(name string) []map[string]string {
	var found []map[string]string
	for _, tag := range d.def.Tags {
		if tag.Name == name {
			found = append(found, maps.Clone(tag.Attributes))
		}
	}
	return found
}

// Apply changes the definition.
func (d Definition) Apply(opts ...ServiceOption) {
	settings := wiring.Overlay(d.def.Settings, wiring.Settings{}) // a copy
	for _, opt := range opts {
		opt(&settings)
	}
	d.editor.Configure(d.def, settings)
}

// Remove takes the service out of the container.
func (d Definition) Remove() { d.editor.Remove(d.def) }
