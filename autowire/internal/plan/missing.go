package plan

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/wireloom/wireloom/autowire/internal/argument"
	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/autowire/internal/parameter"
	"github.com/wireloom/wireloom/internal/gocode"
	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
)

func (w *wirer) needs(format string, args ...any) *problem.Problem {
	return problem.New(w.node.Def.Pos(), "%s needs %s, %s", w.node.Def.Label, w.need, fmt.Sprintf(format, args...))
}

// reportMissing says that nothing provides t, and how something could.
func (w *wirer) reportMissing(t reflect.Type) {
	switch {
	case w.quiet, w.NilInterface && t.Kind() == reflect.Interface:
		w.node.failWith(nil)
		return
	case parameter.IsScalar(t) && (w.need.Name != "" || argument.IsStandard(t) || t.Name() == "") && w.node.Def.Signature != nil:
		w.reportMissingParameter(t)
		return
	case definition.AdviceOnFx(t) != nil:
		w.fail(w.needs("which no service provides").Because(ErrNoService), definition.AdviceOnFx(t)...)
		return
	}
	var p *problem.Problem
	var fix []string
	other := gotype.PointerTwin(t)
	if twins := w.Providers(other); len(twins) > 0 {
		p = w.needs("but only %s is a service", other).With(fmt.Sprintf("it comes from %s (%s)", twins[0].Label, twins[0].Pos()))
		fix = []string{fmt.Sprintf("ask for %s, or change its constructor to return %s", other, t)}
	} else if definition.BindsByImplementation(t) {
		p = w.needs("which no service implements").With(w.NearImplementers(t, w.node.Def)...)
	} else {
		p = w.needs("which no service provides").With(w.NearTypes(t)...)
	}
	for _, advise := range []func(reflect.Type) []string{w.passedOver, w.heldInField, w.unboundInterface, w.structOfServices, w.structOfSettings} {
		if fix == nil {
			fix = advise(t)
		}
	}
	if fix == nil {
		fix = []string{"write a constructor that returns it, then run wireloom generate or pass it to autowire.Provide"}
	}
	if w.App.Testing && !w.unmocked {
		fix = append(fix, "or mock it:", w.mockLine(t))
	}
	w.fail(p.Because(ErrNoService), fix...)
}

// passedOver names the functions that return t, and that discovery has not taken.
func (w *wirer) passedOver(t reflect.Type) []string {
	var reasons, lines, hidden []string
	offer := func(fn gocode.Func, pos problem.Pos, why string) {
		if line := w.line("autowire.Provide(%s),", fn); !slices.Contains(lines, line) {
			reasons, lines = append(reasons, fmt.Sprintf("%s.%s (%s) returns it, but %s", fn.Package, fn.Name, pos, why)), append(lines, line)
		}
	}
	for _, d := range w.Excluded(t) {
		offer(constructorOf(d), d.Pos(), "its namespace is left out")
	}
	name, _, generic := strings.Cut(definition.IdentityOf(t).ID, "[")
	if t.Kind() == reflect.Pointer {
		name = "*" + name
	}
	for _, source := range w.Sources {
		for _, f := range source.Functions() {
			fn := gocode.Func{Path: f.Path}
			fn.Package, fn.Name, _ = strings.Cut(f.Name, ".")
			switch {
			case f.Result != name || slices.Contains(f.Params, name):
			case f.Unexported:
				hidden = append(hidden, fmt.Sprintf("%s (%s) returns it, but is not exported", f.Name, f.Pos))
			case f.Generic && generic:
				fn.Result = t
				offer(fn, f.Pos, "discovery passes over generic functions")
			case f.Ignored:
				offer(fn, f.Pos, "is marked //wireloom:ignore")
			case !f.Generic && !generic && !f.Candidate:
				offer(fn, f.Pos, "discovery takes only functions named New..., unless wireloom generate is given a -prefix")
			}
		}
	}
	if len(reasons) == 0 && len(hidden) > 0 {
		return append(hidden, "give a constructor a name that starts with New, and run `go generate`")
	}
	return withChoice(reasons, "add this option:", "add one of these options:", lines)
}

// withChoice returns the reasons and then the lines to paste, or nil without any.
func withChoice(reasons []string, ifOne, ifSeveral string, lines []string) []string {
	switch len(reasons) {
	case 0:
		return nil
	case 1:
		return slices.Concat(reasons, []string{ifOne}, lines)
	}
	return slices.Concat(reasons, []string{ifSeveral}, lines)
}

// heldInField names the services that have a field of type t.
func (w *wirer) heldInField(t reflect.Type) []string {
	var reasons, lines []string
	for _, d := range w.InForce(w.All(), (*definition.Definition).ByType) {
		takesIt := d.Signature != nil && slices.Contains(slices.Collect(d.Signature.Ins()), t)
		for _, f := range d.ExportedFields() {
			if !takesIt && d != w.node.Def && slices.Contains(d.TypesOfField(f), t) {
				reasons = append(reasons, fmt.Sprintf("it is the field %s of %s (%s)", f.Name, w.IDOf(d), d.Pos()))
				lines = append(lines, w.setting(d, fmt.Sprintf("fields = [%q]", f.Name), fmt.Sprintf("autowire.Fields(%q)", f.Name))...)
			}
		}
	}
	return withChoice(reasons, "add this "+w.settingsPlace()+":", "add one of these "+w.settingsPlace()+":", lines)
}

// settingsPlace says where the lines from setting go.
func (p *planner) settingsPlace() string {
	if len(p.App.Configs) > 0 {
		return "to " + p.ServicesFile()
	}
	return "in Go"
}

// setting returns the lines that give d a setting: in the services file if one
// is loaded, and else in Go.
func (p *planner) setting(d *definition.Definition, inTOML, inGo string) []string {
	switch {
	case d.Table.File != "":
		return []string{"    # in the table of " + p.IDOf(d) + ", at " + d.Table.String(), "    " + inTOML}
	case len(p.App.Configs) > 0:
		return []string{fmt.Sprintf("    [services.%q]", p.IDOf(d)), "    " + inTOML}
	case d.Declared && reflect.ValueOf(d.Settings).IsZero():
		return []string{p.line("autowire.Service(%s, %s),", constructorOf(d), inGo)}
	}
	return []string{p.line("%s,", inGo) + " // among the settings of " + p.IDOf(d)}
}

func (w *wirer) unboundInterface(t reflect.Type) []string {
	if t.Kind() != reflect.Interface || definition.BindsByImplementation(t) {
		return nil
	}
	fix := []string{"any and the standard library's interfaces are never bound by implementation:", "use Bind, or a constructor that returns " + t.String()}
	if found := w.Implementers(t); len(found) > 0 && !argument.IsAny(t) {
		fix = append(append(fix, "these services implement it:"), w.List(found)...)
	}
	return fix
}

// madeOf reports whether a constructor needs t, and t is a struct of the
// application's, or points to one, all of whose fields are exported and fit.
func (w *wirer) madeOf(t reflect.Type, fits func(reflect.Type) bool) bool {
	record := gotype.Indirect(t)
	if w.node.IsQuery() || record.Kind() != reflect.Struct || record.NumField() == 0 || argument.IsStandard(record) {
		return false
	}
	return !slices.ContainsFunc(slices.Collect(record.Fields()), func(f reflect.StructField) bool { return !f.IsExported() || !fits(f.Type) })
}

func (w *wirer) structOfServices(t reflect.Type) []string {
	if !w.madeOf(t, func(field reflect.Type) bool {
		return !parameter.IsScalar(field) && len(w.choose(field, nil).found) > 0
	}) {
		return nil
	}
	if len(w.App.Configs) > 0 {
		return []string{"all its fields are services, so add this " + w.settingsPlace() + ":", fmt.Sprintf("    [services.%q]", gotype.Indirect(t)), "    struct = true"}
	}
	return []string{"all its fields are services, so add this option:", w.line("autowire.Struct[%s](),", t)}
}

func (w *wirer) structOfSettings(t reflect.Type) []string {
	var isSetting func(reflect.Type) bool
	isSetting = func(field reflect.Type) bool {
		return parameter.IsScalar(field) || field.Kind() == reflect.Struct && w.madeOf(field, isSetting)
	}
	if !w.madeOf(t, isSetting) {
		return nil
	}
	record := gotype.Indirect(t)
	if len(w.App.Configs) == 0 || w.need.Name == "" {
		format := "autowire.Value(%s{}),"
		if t != record {
			format = "autowire.Value(&%s{}),"
		}
		return []string{"it holds settings, so fill it in and add this option:", w.line(format, record)}
	}
	fix := []string{"it holds settings, which a table of parameters fills; set them in " + w.ServicesFile() + ":", "    [parameters." + parameter.Snake(w.need.Name) + "]"}
	for f := range record.Fields() {
		if key, _ := argument.KeyOf(f); key != "" {
			fix = append(fix, "    "+key+" = "+sample(f.Type))
		}
	}
	return fix
}

func (w *wirer) reportMissingParameter(t reflect.Type) {
	if w.need.Name == "" {
		fix := []string{
			"run wireloom generate on its package, so that it binds by name, or register it with autowire.Service and this setting:",
			w.line("autowire.Arg(%q, %s),", strconv.Itoa(w.need.Position), sampleInGo(t)),
		}
		if advice := w.adviceOnNames(); advice != "" {
			fix = []string{advice}
		}
		w.fail(w.needs("but the name of that parameter (position %d) is not known", w.need.Position), fix...)
		return
	}
	name := parameter.Snake(w.need.Name)
	fix := []string{"set it in " + w.ServicesFile() + ":", "    [parameters]", "    " + name + " = " + sample(t)}
	if len(w.App.Configs) == 0 {
		fix = []string{"set it with this option:", w.paramLine(name, t)}
	}
	w.fail(w.needs("but there is no parameter %q", name).With(problem.DidYouMean(name, w.Parameters.Names())).With(w.NearTypes(t)...), fix...)
}

// adviceOnNames is for the method that is being wired, a call or a factory, or "".
func (w *wirer) adviceOnNames() string {
	switch d := w.node.Def; {
	case w.need.Method != "":
		return w.AdviceOnNames(d)
	case d.Method != "":
		return w.AdviceOnNames(d.Owner)
	}
	return ""
}

// sample returns TOML of the right form for t.
func sample(t reflect.Type) string {
	t = gotype.Indirect(t)
	switch kind := t.Kind(); {
	case t == reflect.TypeFor[time.Duration]():
		return `"30s"`
	case t == reflect.TypeFor[time.Time]():
		return `"2006-01-02T15:04:05Z"`
	case gotype.HasMethod(reflect.PointerTo(t), "UnmarshalText"):
		return `"..."`
	case kind == reflect.Bool:
		return "false"
	case kind > reflect.Bool && kind <= reflect.Float64:
		return "0"
	case kind == reflect.Slice:
		return "[]"
	case kind == reflect.Map, kind == reflect.Struct:
		return "{}"
	}
	return `"..."`
}

// sampleInGo returns the value of a parameter of type t, as an argument of line.
func sampleInGo(t reflect.Type) any {
	if text := sample(t); text != "[]" && text != "{}" {
		return text
	}
	return gocode.Sample{Type: t}
}
