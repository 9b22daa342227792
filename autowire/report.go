package autowire

import (
	"cmp"
	"fmt"
	"reflect"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/registry"
	"github.com/wireloom/wireloom/internal/tomlfile"
)

// A fault is a problem of one node. Who needed the node is known only later,
// and goes between the problem and its fix.
type fault struct {
	*problem.Problem
	fix   []string
	cycle []*node // the nodes that share it
}

// report returns the problem with who needed n, which may be nil.
func (f fault) report(n *node) *problem.Problem {
	p := *f.Problem
	p.Details = slices.Clone(p.Details)
	var chain []string
	for _, entry := range append([]*node{n}, f.cycle...) {
		if entry != nil && chain == nil {
			chain = entry.chain(f.cycle...)
		}
	}
	return p.With(chain...).With(f.fix...)
}

func (n *node) fail(p *problem.Problem, fix ...string) {
	n.broken, n.faults = true, append(n.faults, fault{Problem: p, fix: fix})
}

// failWith breaks the node; err is nil when the cause is reported elsewhere.
func (n *node) failWith(err error) {
	var problems problem.List
	problems.Merge(err)
	n.broken = true
	for _, p := range problems {
		n.fail(p)
	}
}

// title names a node in a path of services.
func (n *node) title() string {
	if n.inner != nil {
		return "decorator " + n.def.name()
	}
	return n.def.name()
}

// chain says who needed n, up to a root, without passing through the excepted.
func (n *node) chain(except ...*node) []string {
	const longest = 12
	var lines []string
	for trail := append([]*node{n}, except...); len(n.reasons) == 0; trail = append(trail, n) {
		i := slices.IndexFunc(n.users, func(user *node) bool { return !slices.Contains(trail, user) })
		if i < 0 {
			return lines
		}
		if len(lines) == longest {
			return append(lines, "needed by ...")
		}
		n = n.users[i]
		lines = append(lines, fmt.Sprintf("needed by %s (%s)", n.def.label, n.def.pos()))
	}
	return append(lines, "needed by "+n.reasons[0])
}

func (w *wirer) needs(format string, args ...any) *problem.Problem {
	return problem.New(w.node.def.pos(), "%s needs %s, %s", w.node.def.label, w.need, fmt.Sprintf(format, args...))
}

func (w *wirer) reportAmbiguous(t reflect.Type, found []*definition) {
	verb := "provide"
	if slices.ContainsFunc(found, func(d *definition) bool { return d.typ != t }) {
		verb = "implement"
	}
	p := w.needs("which %d services %s", len(found), verb).With(w.list(found)...)
	example := found[len(found)-1]
	id, name := w.handle(example), identityOfType(t)
	if len(w.matches(id)) > 1 {
		w.node.fail(p, "remove all but one, or give each a Name and choose with an argument")
		return
	}
	if _, err := w.typeNamed(name.short); err != nil {
		name.short = name.id
	}
	fix := []string{"choose one in " + w.servicesFileName() + ":", "    [bind]", fmt.Sprintf("    %q = %q", name.short, id)}
	if len(w.app.Configs) == 0 && example.typ != t {
		fix = append(fix, fmt.Sprintf("or in Go: autowire.Bind[%s, %s]()", t, example.typ))
	}
	w.node.fail(p, fix...)
}

func (w *wirer) reportMissing(t reflect.Type) {
	if isParameterType(t) && (w.need.name != "" || isStandard(t) || t.Name() == "") && w.node.def.signature != nil {
		w.reportMissingParameter(t)
		return
	}
	var p *problem.Problem
	fix := []string{"write a constructor that returns it, then run wireloom generate or pass it to autowire.Provide"}
	other := pointerTwin(t)
	if twins := best(w.types[other], (*definition).byType); len(twins) > 0 {
		p = w.needs("but only %s is a service", other).With(fmt.Sprintf("it comes from %s (%s)", twins[0].label, twins[0].pos()))
		fix = []string{fmt.Sprintf("ask for %s, or change its constructor to return %s", other, t)}
	} else if bindsByImplementation(t) {
		p = w.needs("which no service implements").With(w.nearImplementers(t, w.node.def)...)
	} else {
		p = w.needs("which no service provides").With(w.nearTypes(t)...)
	}
	if t.Kind() == reflect.Interface && !bindsByImplementation(t) {
		fix = []string{"any and the standard library's interfaces are never bound by implementation:", "use Bind, or a constructor that returns " + t.String()}
		if found := w.implementers(t); len(found) > 0 && !isAny(t) {
			fix = append(append(fix, "these services implement it:"), w.list(found)...)
		}
	}
	if w.app.Testing {
		fix = append(fix, "or mock it:", fmt.Sprintf("    testkit.Mock[%s](%s),", t, cmp.Or(w.need.name, "mock")))
	}
	w.node.fail(p.Because(registry.ErrNoService), fix...)
}

func (w *wirer) reportMissingParameter(t reflect.Type) {
	if w.need.name == "" {
		w.node.fail(w.needs("but the name of that parameter (position %d) is not known", w.need.position),
			"run wireloom generate on its package, so that it binds by name, or configure it:",
			fmt.Sprintf("    autowire.Service(constructor, autowire.Arg(%q, \"%%name%%\"))", strconv.Itoa(w.need.position)))
		return
	}
	name := snake(w.need.name)
	w.node.fail(
		w.needs("but there is no parameter %q", name).With(problem.DidYouMean(name, w.parameters.names())).With(w.nearTypes(t)...),
		"set it in "+w.servicesFileName()+":", "    [parameters]", "    "+name+" = "+sample(t),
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

func (b *blueprint) servicesFileName() string {
	if len(b.app.Configs) == 0 || b.app.Configs[0].Files == nil {
		return "config/" + servicesFile
	}
	return tomlfile.NewSource(b.app.Configs[0].Files).Name(cmp.Or(b.app.Configs[0].Path, servicesFile))
}

// pointerTwin returns *T for T, and T for *T.
func pointerTwin(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		return t.Elem()
	}
	return reflect.PointerTo(t)
}

// nearTypes lists the services whose type has about the name of t.
func (x *index) nearTypes(t reflect.Type) []string {
	wanted := identityOfType(t)
	_, name := splitID(wanted.id)
	var names []string
	for other := range x.types {
		names = append(names, identityOfType(other).short)
	}
	near := problem.Near(wanted.short, names)
	var rows [][2]string
	for _, d := range x.inForce(x.all, live) {
		other := identityOfType(d.typ)
		if _, otherName := splitID(other.id); wanted.pkg != "" && (otherName == name || slices.Contains(near, other.short)) {
			row := [2]string{d.typ.String(), d.pos().String()}
			if d.digName != "" || d.group != "" {
				row[0] += " (only by the name or group " + quote(d.digName+d.group) + ")"
			} else if row[0] == t.String() {
				row[0] += " (from " + other.id + ")"
			}
			rows = append(rows, row)
		}
	}
	if len(rows) == 0 {
		return nil
	}
	return append([]string{"services with a similar type:"}, columns(rows)...)
}

// nearImplementers says what keeps likely services from implementing t.
func (x *index) nearImplementers(t reflect.Type, consumer *definition) []string {
	var lines []string
	for _, d := range x.inForce(x.all, (*definition).byType) {
		if d.typ.Implements(t) {
			if d.is(consumer) {
				lines = append(lines, d.name()+" implements it, but a service never receives itself")
			}
			continue
		}
		shared := 0
		for m := range t.Methods() {
			if _, ok := d.typ.MethodByName(m.Name); ok {
				shared++
			}
		}
		likely := shared > 0 && 2*shared >= t.NumMethod() || reflect.PointerTo(d.typ).Implements(t)
		if likely && !d.is(consumer) && len(lines) < 3 {
			lines = append(lines, fmt.Sprintf("%s (%s)", mismatch(d.typ, t), d.pos()))
		}
	}
	if len(lines) == 0 {
		return x.nearTypes(t)
	}
	return lines
}

// mismatch says why a value of one type cannot stand for another.
func mismatch(have, want reflect.Type) string {
	if want.Kind() != reflect.Interface {
		return fmt.Sprintf("%s is not %s", have, want)
	}
	prefix := fmt.Sprintf("%s does not implement %s", have, want)
	if reflect.PointerTo(have).Implements(want) {
		return fmt.Sprintf("%s: only *%s does", prefix, have)
	}
	owner := &definition{typ: have}
	for m := range want.Methods() {
		if !m.IsExported() {
			continue
		}
		if _, signature, err := owner.lookUpMethod(m.Name); err != nil {
			return fmt.Sprintf("%s: it lacks the method %s%s", prefix, m.Name, strings.TrimPrefix(m.Type.String(), "func"))
		} else if signature != m.Type {
			return fmt.Sprintf("%s: its method %s is %s, not %s", prefix, m.Name, signature, m.Type)
		}
	}
	return prefix
}

// unknown is the error for an id that no service has.
func (x *index) unknown(id string) error {
	var ids, alike []string
	_, tail := splitID(id)
	for _, d := range x.all {
		if !live(d) {
			continue
		}
		_, name := splitID(d.id)
		if ids = append(append(ids, d.short), d.Names...); !strings.Contains(id, ".") {
			ids = append(ids, name)
		} else if strings.Contains(id, "/") {
			ids = append(ids, d.id)
		}
		if name == tail || "New"+name == tail || fold(name) == fold(tail) || isNamed(d.typ, id) {
			alike = append(alike, quote(x.handle(d)))
		}
	}
	for name := range x.aliases {
		ids = append(ids, name)
	}
	hint := problem.DidYouMean(id, ids)
	if slices.Sort(alike); hint == "" && len(alike) > 0 {
		hint = "did you mean " + strings.Join(alike[:min(len(alike), 3)], " or ") + "?"
	}
	return problem.New(problem.Pos{}, "there is no service %q", id).
		With(cmp.Or(hint, "an id is a package and a constructor's name less New; after adding a constructor, run wireloom generate"))
}

// list sets out definitions with their places.
func (x *index) list(found []*definition) []string {
	rows := make([][2]string, min(len(found), maxRows+1))
	for i := range rows {
		rows[i] = [2]string{x.handle(found[i]), found[i].pos().String()}
	}
	if len(found) > maxRows {
		rows[maxRows] = [2]string{fmt.Sprintf("and %d more", len(found)-maxRows)}
	}
	return columns(rows)
}

const maxRows = 20

func columns(rows [][2]string) []string {
	width := 0
	for _, row := range rows {
		width = max(width, len(row[0]))
	}
	lines := make([]string, len(rows))
	for i, row := range rows {
		lines[i] = strings.TrimRight(fmt.Sprintf("    %-*s  %s", width, row[0], row[1]), " ")
	}
	return lines
}

func nearOrAll(name string, known []string, title string) string {
	return cmp.Or(problem.DidYouMean(name, known), title+": "+cmp.Or(join(known), "none"))
}

func quote(s string) string { return strconv.Quote(s) }

func join(parts []string) string { return strings.Join(parts, ", ") }

// panicSite returns " at file:line" for the panic that is being recovered.
func panicSite() string {
	pcs := make([]uintptr, 32)
	frames := runtime.CallersFrames(pcs[:runtime.Callers(1, pcs)])
	for below := false; ; {
		frame, more := frames.Next()
		inRuntime := strings.HasPrefix(frame.Function, "runtime.") || strings.HasPrefix(frame.Function, "internal/runtime/")
		if below && !inRuntime {
			return " at " + problem.Pos{File: frame.File, Line: frame.Line}.String()
		}
		if below = below || frame.Function == "runtime.gopanic"; !more {
			return ""
		}
	}
}
