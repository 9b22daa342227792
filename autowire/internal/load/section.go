package load

import (
	"cmp"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/autowire/internal/argument"
	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
	"github.com/wireloom/wireloom/internal/wiring"
)

// wireSections decodes the sections and adds what their wire functions return
// to the layer that declared them.
func (l *loader) wireSections() {
	declared := map[string]problem.Pos{}
	for _, from := range l.layers {
		for _, s := range slices.SortedFunc(slices.Values(from.Sections), func(a, b wiring.Section) int { return cmp.Compare(a.Name, b.Name) }) {
			other, taken := declared[s.Name]
			switch {
			case taken:
				l.Problems.Add(s.Pos, "the section [%s] is declared twice", s.Name).With("the other is at " + other.String())
			case slices.Contains(fileKeys, s.Name) || s.Name == "":
				l.Problems.Add(s.Pos, "%q cannot be the name of a section", s.Name)
			case s.Defaults.Kind() != reflect.Struct:
				l.Problems.Add(s.Pos, "the section [%s] needs a struct, not %s", s.Name, s.Defaults.Type())
			default:
				declared[s.Name] = s.Pos
				l.addSection(s, from)
			}
		}
	}
}

func (l *loader) addSection(declared wiring.Section, from layer) {
	empty := &tomlfile.Node{Pos: declared.Pos, Fields: map[string]*tomlfile.Node{}}
	s := &definition.Section{Section: declared, Table: cmp.Or(l.config.sections[declared.Name], empty)}
	d := definition.FromSection(s)
	d.Rank, d.Bundle = from.rank(), from.bundle.Name
	l.Sections = append(l.Sections, s)
	l.Add(d)

	value, faults, postponed := l.decodeEarly(d)
	for _, p := range faults {
		if !p.Unset || s.Wire != nil {
			l.Problems = append(l.Problems, p)
		}
	}
	if len(faults) == 0 && !postponed {
		// An invalid section is still wired, or all that it provides would be missing.
		faults = problem.Of(s.Validate(value, l.Env))
		l.Problems = append(l.Problems, faults.AsCauses()...)
	}
	if s.Wire == nil {
		return
	}
	wired := layer{new(wiring.Registry), from.bundle}
	err := problem.Guard(func() error { s.Wire(value)(wired.Registry); return nil })
	if len(faults) == 0 {
		l.Problems.MergeAt(s.Pos, "wiring the section ["+s.Name+"]: ", l.Env.MaskError(err))
	}
	if tooLate(wired.Registry) {
		l.Problems.Add(s.Pos, "the section [%s] cannot wire bundles, sections or files", s.Name).With("register them beside the section")
	}
	l.addParameters(wired)
	l.layers = append(l.layers, wired)
}

// decodeEarly reads a section without the services that it names, and reports
// whether a value has to wait for one. The plan reads the section again.
func (l *loader) decodeEarly(d *definition.Definition) (value reflect.Value, faults problem.List, postponed bool) {
	s := d.Section
	decoder := argument.Decoder{
		Parameters: l.Parameters, Pos: d.Pos(),
		Fail: func(p *problem.Problem, fix ...string) { faults = append(faults, p.With(fix...)) },
	}
	value, _ = argument.Evaluate(decoder.Section(s.Name, s.Table, s.Defaults), nil) // only services can fail
	for _, late := range decoder.Postponed {
		if s.Wire != nil {
			faults.Add(late.Pos, "%s decides the wiring, so it cannot wait for %s", d.Label, strings.Join(late.External, ", ")).
				With("use a value or an environment variable")
		}
	}
	return value, faults, len(decoder.Postponed) > 0
}
