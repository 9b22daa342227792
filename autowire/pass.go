package autowire

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/registry"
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
	pass := registry.Pass{Priority: priority, Run: run, Pos: problem.Caller()}
	return func(r *registry.Registry) { r.Passes = append(r.Passes, pass) }
}

// Definitions is what a [Pass] works on. It is valid only during the pass.
type Definitions struct {
	loader *loader
	from   layer
	pos    problem.Pos
}

// All returns the definitions in force, by priority and then id.
func (ds *Definitions) All() []Definition {
	return ds.wrap(ds.loader.inForce(ds.loader.all, live))
}

// Tagged returns the definitions with a tag, in the order of its collection.
func (ds *Definitions) Tagged(tag string) []Definition {
	var found []*definition
	for _, m := range membersOf(ds.loader.tagged(tag), tag) {
		if !slices.Contains(found, m.def) {
			found = append(found, m.def)
		}
	}
	return ds.wrap(found)
}

// Bundles returns the loaded bundles, each after those that it requires.
func (ds *Definitions) Bundles() []Bundle { return slices.Clone(ds.loader.bundles) }

// Find returns the definition with an id.
func (ds *Definitions) Find(id string) (Definition, error) {
	d, err := ds.loader.service(id)
	return Definition{ds.loader, d}, err
}

// Add registers services, decorators, aliases, bindings and parameters.
func (ds *Definitions) Add(opts ...Option) {
	l := ds.loader
	added := layer{new(registry.Registry), ds.from.bundle}
	Options(opts...)(added.Registry)
	if len(added.Passes)+len(added.Rules) > 0 || tooLate(added.Registry) {
		l.problems.Add(ds.pos, "a pass cannot add passes, Autoconfigure rules, bundles, sections or files").
			With("register them beside the pass")
	}
	first := len(l.all)
	l.addParameters(added)
	l.catalog.add(added.Registry)
	l.register(added)
	l.derive()
	l.autoconfigure(l.all[first:])
}

// tooLate reports whether r holds what must be known before configuration is read.
func tooLate(r *registry.Registry) bool {
	return len(r.Bundles)+len(r.Sections)+len(r.Configs) > 0 || r.Environment != ""
}

func (ds *Definitions) wrap(found []*definition) []Definition {
	wrapped := make([]Definition, len(found))
	for i, d := range found {
		wrapped[i] = Definition{ds.loader, d}
	}
	return wrapped
}

// Definition is one service, as a [Pass] sees it.
type Definition struct {
	loader *loader
	def    *definition
}

// ID returns a short id that means this service alone, if it has one.
func (d Definition) ID() string { return d.loader.handle(d.def) }

// Type returns the type of the service.
func (d Definition) Type() reflect.Type { return d.def.typ }

// Source returns the file and line where the service is defined.
func (d Definition) Source() string { return d.def.pos().String() }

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
	settings := overlay(d.def.Settings, registry.Settings{}) // a copy
	for _, opt := range opts {
		opt(&settings)
	}
	d.loader.configure(d.def, settings)
}

// Remove takes the service out of the container.
func (d Definition) Remove() { d.loader.remove(d.def) }

func (l *loader) runPasses() {
	type scheduled struct {
		registry.Pass
		from layer
	}
	var passes []scheduled
	for _, from := range l.layers {
		for _, pass := range from.Passes {
			passes = append(passes, scheduled{pass, from})
		}
	}
	slices.SortStableFunc(passes, func(a, b scheduled) int {
		return cmp.Or(cmp.Compare(b.Priority, a.Priority), cmp.Compare(a.from.rank(), b.from.rank()), a.Pos.Compare(b.Pos))
	})
	for _, pass := range passes {
		run, _ := pass.Run.(func(*Definitions) error)
		err := guard(func() error { return run(&Definitions{l, pass.from, pass.Pos}) })
		var found problem.List
		found.MergeAt(pass.Pos, "pass: ", err)
		l.problems = append(l.problems, found.Masked(l.env.mask)...)
	}
}

// guard turns a panic in the application's code into an error.
func guard(run func() error) (err error) {
	defer func() {
		if v := recover(); v != nil {
			err = panicked(v)
		}
	}()
	return run()
}

// panicked describes a recovered value. Call it in the deferred function,
// where the stack still shows the place of the panic.
func panicked(v any) error {
	if err, ok := v.(error); ok {
		return fmt.Errorf("panic%s: %w", panicSite(), err)
	}
	return fmt.Errorf("panic%s: %v", panicSite(), v)
}
