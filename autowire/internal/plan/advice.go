package plan

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"

	"github.com/wireloom/wireloom/autowire/internal/argument"
	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/autowire/internal/parameter"
	"github.com/wireloom/wireloom/internal/problem"
)

func (w *wirer) needs(format string, args ...any) *problem.Problem {
	return problem.New(w.node.Def.Pos(), "%s needs %s, %s", w.node.Def.Label, w.need, fmt.Sprintf(format, args...))
}

func (w *wirer) reportAmbiguous(t reflect.Type, found []*definition.Definition) {
	verb := "provide"
	if slices.ContainsFunc(found, func(d *definition.Definition) bool { return d.Type != t }) {
		verb = "implement"
	}
	p := w.needs("which %d services %s", len(found), verb).With(w.List(found)...)
	example := found[len(found)-1]
	id, name := w.IDOf(example), definition.IdentityOf(t)
	if len(w.Matches(id)) > 1 {
		w.node.fail(p, "remove all but one, or give each a Name and choose with an argument")
		return
	}
	if _, err := w.TypeNamed(name.Short); err != nil {
		name.Short = name.ID
	}
	fix := []string{"choose one in " + w.ServicesFile() + ":", "    [bind]", fmt.Sprintf("    %q = %q", name.Short, id)}
	if len(w.App.Configs) == 0 && example.Type != t {
		fix = append(fix, fmt.Sprintf("or in Go: autowire.Bind[%s, %s]()", t, example.Type))
	}
	w.node.fail(p, fix...)
}

func (w *wirer) reportMissing(t reflect.Type) {
	if parameter.IsScalar(t) && (w.need.Name != "" || argument.IsStandard(t) || t.Name() == "") && w.node.Def.Signature != nil {
		w.reportMissingParameter(t)
		return
	}
	var p *problem.Problem
	fix := []string{"write a constructor that returns it, then run wireloom generate or pass it to autowire.Provide"}
	other := pointerTwin(t)
	if twins := w.Providers(other); len(twins) > 0 {
		p = w.needs("but only %s is a service", other).With(fmt.Sprintf("it comes from %s (%s)", twins[0].Label, twins[0].Pos()))
		fix = []string{fmt.Sprintf("ask for %s, or change its constructor to return %s", other, t)}
	} else if definition.BindsByImplementation(t) {
		p = w.needs("which no service implements").With(w.NearImplementers(t, w.node.Def)...)
	} else {
		p = w.needs("which no service provides").With(w.NearTypes(t)...)
	}
	if t.Kind() == reflect.Interface && !definition.BindsByImplementation(t) {
		fix = []string{"any and the standard library's interfaces are never bound by implementation:", "use Bind, or a constructor that returns " + t.String()}
		if found := w.Implementers(t); len(found) > 0 && !argument.IsAny(t) {
			fix = append(append(fix, "these services implement it:"), w.List(found)...)
		}
	}
	if w.App.Testing {
		fix = append(fix, "or mock it:", fmt.Sprintf("    testkit.Mock[%s](%s),", t, cmp.Or(w.need.Name, "mock")))
	}
	w.node.fail(p.Because(ErrNoService), fix...)
}

func (w *wirer) reportMissingParameter(t reflect.Type) {
	if w.need.Name == "" {
		w.node.fail(w.needs("but the name of that parameter (position %d) is not known", w.need.Position),
			"run wireloom generate on its package, so that it binds by name, or configure it:",
			fmt.Sprintf("    autowire.Service(constructor, autowire.Arg(%q, \"%%name%%\"))", strconv.Itoa(w.need.Position)))
		return
	}
	name := parameter.Snake(w.need.Name)
	w.node.fail(
		w.needs("but there is no parameter %q", name).With(problem.DidYouMean(name, w.Parameters.Names())).With(w.NearTypes(t)...),
		"set it in "+w.ServicesFile()+":", "    [parameters]", "    "+name+" = "+sample(t),
	)
}

// sample returns TOML of the right form for t.
func sample(t reflect.Type) string {
	switch kind := t.Kind(); {
	case t.String() == "time.Duration":
		return `"30s"`
	case kind == reflect.Bool:
		return "false"
	case kind > reflect.Bool && kind <= reflect.Float64:
		return "0"
	case kind == reflect.Slice:
		return "[]"
	case kind == reflect.Map:
		return "{}"
	}
	return `"..."`
}

// pointerTwin returns *T for T, and T for *T.
func pointerTwin(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		return t.Elem()
	}
	return reflect.PointerTo(t)
}
