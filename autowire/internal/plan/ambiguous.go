package plan

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"

	"github.com/wireloom/wireloom/autowire/internal/definition"
)

// reportAmbiguous offers a line for each candidate: it never guesses among them.
func (w *wirer) reportAmbiguous(t reflect.Type, found []*definition.Definition) {
	if w.quiet {
		w.node.failWith(nil)
		return
	}
	verb := "provide"
	if slices.ContainsFunc(found, func(d *definition.Definition) bool { return d.Type != t }) {
		verb = "implement"
	}
	p := w.needs("which %d services %s", len(found), verb).With(w.List(found)...)
	intro, line := w.wayToChoose(t, found)
	fix := []string{intro}
	for _, d := range found[:min(len(found), definition.MaxListed)] {
		if line != nil {
			fix = append(fix, line(d))
		}
	}
	w.fail(p, fix...)
}

// wayToChoose returns how to choose among the candidates for t, and the line
// that chooses each.
func (w *wirer) wayToChoose(t reflect.Type, found []*definition.Definition) (intro string, line func(*definition.Definition) string) {
	consumer, hasFile := w.node.Def, len(w.App.Configs) > 0
	all := func(is func(*definition.Definition) bool) bool {
		return !slices.ContainsFunc(found, func(d *definition.Definition) bool { return !is(d) })
	}
	key := cmp.Or(w.need.Name, strconv.Itoa(w.need.Position))
	arg := func(d *definition.Definition) string { return fmt.Sprintf("autowire.Arg(%q, %q)", key, "@"+w.IDOf(d)) }
	bind := func(d *definition.Definition) string { return w.line("autowire.Bind[%s, %s](),", t, d.Type) }
	switch name := w.bindKey(t); {
	case w.unit != nil && all(func(d *definition.Definition) bool { return slices.Contains(w.unit.generated, d) }):
		return "add one of these options:", bind
	case w.unit != nil:
		return "choose with a mock of this very type:\n" + w.mockLine(t), nil
	case hasFile && name != "" && w.App.Unit == nil:
		return "keep one of these lines in " + w.ServicesFile() + ", under [bind]:",
			func(d *definition.Definition) string { return fmt.Sprintf("    %q = %q", name, w.IDOf(d)) }
	case all(func(d *definition.Definition) bool { return d.Type != t && len(w.Providers(d.Type)) == 1 }):
		return "add one of these options:", bind
	case all(func(d *definition.Definition) bool { return d.Type == t && d.Discovered && d.Declared }):
		return "add one of these options:", func(d *definition.Definition) string { return w.line("autowire.Provide(%s),", constructorOf(d)) }
	case w.App.Unit != nil:
		return "give Unit only the constructor that is meant", nil
	case consumer.Signature == nil || w.need.Method != "":
		return "remove all but one, or ask for one by its id", nil
	case consumer.Discovered:
		return "add one of these options:",
			func(d *definition.Definition) string {
				return w.line("autowire.Service(%s, %s),", constructorOf(consumer), arg(d))
			}
	}
	return "register it with autowire.Service and one of these settings:", func(d *definition.Definition) string { return w.line("%s,", arg(d)) }
}

// bindKey returns the key under [bind] that means t, or "".
func (p *planner) bindKey(t reflect.Type) string {
	identity := definition.IdentityOf(t)
	if identity.Package == "" {
		return ""
	}
	if !slices.ContainsFunc(p.MentionedTypes(), func(other reflect.Type) bool { return definition.IsNamed(other, identity.Short) }) {
		return identity.Short // only an action or Get asks for it
	}
	for _, name := range [...]string{identity.Short, identity.ID} {
		if named, _ := p.TypeNamed(name); named == t {
			return name
		}
	}
	return ""
}
