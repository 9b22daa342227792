package plan

import (
	"cmp"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/wireloom/wireloom/autowire/internal/argument"
	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/autowire/internal/parameter"
	"github.com/wireloom/wireloom/internal/problem"
)

// A gap is an argument of a unit, or a part of one, for which there is no value.
type gap struct {
	line string // the option that would fill it, if there is one
	why  string // unless that is plain
}

func (w *wirer) lack(line, why string) { w.gaps = append(w.gaps, gap{line, why}) }

// lackByType notes that autowiring has found no t.
func (w *wirer) lackByType(t reflect.Type) {
	switch plain := parameter.IsScalar(t) && (argument.IsStandard(t) || t.Name() == ""); {
	case w.unit == nil:
	case definition.AdviceOnFx(t) != nil:
		w.lack(definition.UseFxhost, "that bundle supplies it")
	case plain && w.need.Name != "":
		w.lack(w.paramLine(parameter.Snake(w.need.Name), t), "")
	case plain:
		w.lack(w.mockLine(t), "no catalog gives its name, so Param cannot fill it")
	default:
		w.lack(w.mockLine(t), "")
	}
}

// failUnlessUnset makes a gap of an environment variable that a unit lacks.
func (w *wirer) failUnlessUnset(p *problem.Problem, fix ...string) {
	if w.unit != nil && p.Unset {
		w.lack("", p.Message)
		return
	}
	w.node.fail(p, fix...)
}

// filled returns arg, with a value for a unit where it has none: a lazy function
// that fails the test, or else zero. It takes the gaps that were noted for arg.
func (w *wirer) filled(arg argument.Argument, need argument.Need) argument.Argument {
	if w.unit == nil {
		return arg
	}
	t, lazy := need.Type, argument.IsLazy(need.Type) || argument.IsScopeFunc(need.Type)
	explained, ok := arg.(argument.Explained)
	if ok {
		arg = explained.Of
	}
	gaps := w.gaps
	w.gaps = nil
	for i, g := range gaps {
		switch p := w.Parameters.Get(explained.Parameter); {
		case p != nil && p.Overridable() && parameter.IsScalar(t):
			g.line = w.paramLine(p.Name(), t)
		case lazy && t.Name() != "":
			g.line = w.mockLine(t)
		}
		gaps[i] = gap{g.line, strings.TrimSuffix(w.nameOf(need)+": "+g.why, ": ")}
	}
	if lazy && arg == nil {
		return w.failing(need, gaps)
	}
	w.unit.gaps = append(w.unit.gaps, gaps...)
	return orZero(arg, t)
}

// linesFor returns each gap's line once, since an option cannot be given twice,
// with the reasons in a comment.
func (p *planner) linesFor(gaps []gap) []string {
	var merged []gap
	for _, g := range gaps {
		i := slices.IndexFunc(merged, func(other gap) bool { return other == g || other.line == g.line && g.line != "" })
		if i < 0 {
			merged = append(merged, g)
		} else if merged[i] != g {
			merged[i].why += "; " + g.why
		}
	}
	var lines []string
	for _, g := range merged {
		lines = append(lines, cmp.Or(g.line, "   ")+" // "+g.why)
	}
	return p.App.Code.WithImports(lines)
}

func (w *wirer) nameOf(need argument.Need) string {
	name := cmp.Or(need.Name, "argument "+strconv.Itoa(need.Position))
	switch {
	case w.node.Def.Section != nil:
		return w.node.Def.Label
	case need.Method != "":
		return name + " of " + need.Method
	}
	return name
}

// orZero leaves out the items that have no value, and is zero if arg has none.
func orZero(arg argument.Argument, t reflect.Type) argument.Argument {
	isNil := func(item argument.Argument) bool { return item == nil }
	switch whole := arg.(type) {
	case argument.List:
		whole.Items = slices.DeleteFunc(whole.Items, isNil)
		arg = whole
	case argument.Map:
		whole.Keys = slices.Clone(whole.Keys)
		for i := slices.IndexFunc(whole.Items, isNil); i >= 0; i = slices.IndexFunc(whole.Items, isNil) {
			whole.Keys, whole.Items = slices.Delete(whole.Keys, i, i+1), slices.Delete(whole.Items, i, i+1)
		}
		arg = whole
	}
	return argument.Maybe{Type: t, Of: arg}
}

// failing returns a lazy function or a scope function that fails the test, and
// returns the same error.
func (w *wirer) failing(need argument.Need, gaps []gap) argument.Argument {
	d, t, fail := w.node.Def, need.Type, w.unit.Fail
	err := problem.New(d.Pos(), "%s was given %s, which was called and has no mock", d.Label, need).
		With("add this to the options:").With(w.linesFor(gaps)...)
	return argument.Constant{Value: reflect.MakeFunc(t, func([]reflect.Value) []reflect.Value {
		fail(err)
		results := []reflect.Value{reflect.Zero(t.Out(0)), reflect.ValueOf(err)}
		return results[2-t.NumOut():]
	})}
}

// failForGaps reports what a question from outside the container lacks, since
// that can be answered with an error.
func (w *wirer) failForGaps() {
	for _, g := range w.gaps {
		w.fail(w.needs("which has no mock, and Unit runs no other constructor").Because(ErrNoService), "add this to the options:", g.line)
	}
}
