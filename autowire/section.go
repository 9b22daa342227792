package autowire

import (
	"cmp"
	"maps"
	"reflect"
	"slices"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/registry"
	"github.com/wireloom/wireloom/internal/tomlfile"
)

// Section declares the table [name] of services.toml. It is decoded over
// defaults into the struct T, which becomes a service. A key is a field's
// toml tag, or else its name in snake_case; unknown keys and wrong types are
// errors, and so is what a method Validate() error of T returns.
//
// If wire is not nil, it receives the section before anything is planned and
// returns the options that depend on it. Fields that name services, as "@id",
// are still nil then.
func Section[T any](name string, defaults T, wire func(T) Option) Option {
	s := registry.Section{Name: name, Defaults: reflect.ValueOf(&defaults).Elem(), Pos: problem.Caller()}
	if wire != nil {
		s.Wire = func(v reflect.Value) func(*registry.Registry) { return Options(wire(v.Interface().(T))) }
	}
	return func(r *registry.Registry) { r.Sections = append(r.Sections, s) }
}

// section is a declared section with the table that the files give it.
type section struct {
	registry.Section
	table *tomlfile.Node
}

func (s *section) site() site {
	return site{name: "[" + s.Name + "]", services: true, strict: true}
}

// wireSections decodes the sections and adds what their wire functions return
// to the layer that declared them.
func (l *loader) wireSections() {
	declared := map[string]problem.Pos{}
	for _, from := range l.layers {
		for _, s := range slices.SortedFunc(slices.Values(from.Sections), func(a, b registry.Section) int { return cmp.Compare(a.Name, b.Name) }) {
			other, taken := declared[s.Name]
			switch {
			case taken:
				l.problems.Add(s.Pos, "the section [%s] is declared twice", s.Name).With("the other is at " + other.String())
			case slices.Contains(fileKeys, s.Name) || s.Name == "":
				l.problems.Add(s.Pos, "%q cannot be the name of a section", s.Name)
			case s.Defaults.Kind() != reflect.Struct:
				l.problems.Add(s.Pos, "the section [%s] needs a struct, not %s", s.Name, s.Defaults.Type())
			default:
				declared[s.Name] = s.Pos
				l.addSection(s, from)
			}
		}
	}
	for name, table := range l.config.sections {
		if _, ok := declared[name]; ok {
			continue
		}
		p := l.problems.Add(table.Pos, "unknown key %q", name)
		if slices.Contains(l.skipped, name) {
			p.With("the bundle "+quote(name)+" is not loaded in the environment "+quote(l.env.name), `move the section under ["when@ENVIRONMENT".`+name+"]")
			continue
		}
		known := slices.Concat(fileKeys, slices.Sorted(maps.Keys(declared)))
		p.With(cmp.Or(problem.DidYouMean(name, known), "known keys: "+join(known)+"\na bundle's section needs that bundle in autowire.Use"))
	}
}

func (l *loader) addSection(declared registry.Section, from layer) {
	empty := &tomlfile.Node{Pos: declared.Pos, Fields: map[string]*tomlfile.Node{}}
	s := &section{declared, cmp.Or(l.config.sections[declared.Name], empty)}
	t := s.Defaults.Type()
	d := &definition{identity: identityOfType(t), typ: t, details: &details{place: s.table.Pos, section: s}, rank: from.rank(), bundle: from.bundle.Name}
	d.label = "the section [" + s.Name + "]"
	l.sections = append(l.sections, s)
	l.add(d)

	// This early reading leaves services out; the plan reads the section again.
	early := &wirer{planner: &planner{blueprint: l.blueprint}, node: &node{def: d}, early: true}
	decode := early.record(s.table, s.Defaults, s.site())
	complete := len(early.node.faults) == 0
	for _, f := range early.node.faults {
		if !f.Unset || s.Wire != nil {
			l.problems = append(l.problems, f.report(nil))
		}
	}
	value, _ := decode(new(frame))
	if complete && !early.postponed {
		if err := s.validate(value, l.env); err != nil {
			l.problems.Merge(err)
			return
		}
	}
	if s.Wire == nil {
		return
	}
	wired := layer{new(registry.Registry), from.bundle}
	err := guard(func() error { s.Wire(value)(wired.Registry); return nil })
	if complete {
		l.problems.MergeAt(s.Pos, "wiring the section ["+s.Name+"]: ", l.env.maskError(err))
	}
	if tooLate(wired.Registry) {
		l.problems.Add(s.Pos, "the section [%s] cannot wire bundles, sections or files", s.Name).With("register them beside the section")
	}
	l.addParameters(wired)
	l.layers = append(l.layers, wired)
}

func (s *section) validate(value reflect.Value, env *environment) error {
	pointer := reflect.New(value.Type())
	pointer.Elem().Set(value)
	v, ok := pointer.Interface().(interface{ Validate() error })
	if !ok {
		return nil
	}
	return placed(s.table.Pos, "["+s.Name+"]: ", env.maskError(guard(v.Validate)))
}
