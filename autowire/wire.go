package autowire

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"

	"go.uber.org/dig"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/registry"
)

// An argument yields the value of one parameter when a service is built.
// It is nil where planning found a fault.
type argument func(*frame) (reflect.Value, error)

func constant(v reflect.Value) argument {
	return func(*frame) (reflect.Value, error) { return v, nil }
}

// need is the parameter that is being wired.
type need struct {
	name     string // empty when no catalog gives it
	typ      reflect.Type
	position int
	method   string // set for a call
}

func (n need) String() string {
	text := n.typ.String()
	if n.name != "" {
		text = n.name + " " + text
	}
	if n.method != "" {
		text += " for " + n.method
	}
	return text
}

// wirer decides the arguments of one node.
type wirer struct {
	*planner
	node *node
	need need
	lazy bool // the services asked for now are reached lazily

	early     bool // a section is being read before there are services
	postponed bool // and part of it had to wait
}

func (w *wirer) wire() {
	n, d := w.node, w.node.def
	switch {
	case d.section != nil:
		w.need = need{typ: d.typ}
		n.arguments = []argument{w.record(d.section.table, d.section.Defaults, d.section.site())}
	case d.field != nil:
		w.need = need{typ: d.owner.typ}
		n.arguments = []argument{w.link(w.intern(nodeKey{def: d.owner}), "its result holds this service")}
	case d.owner != nil:
		// The id is looked up again, since the owner may have been replaced.
		w.need = need{name: "factory", typ: d.owner.typ}
		n.arguments = []argument{w.reference(d.ownerID, d.owner.typ, d.pos(), "the factory "+d.label)}
	}
	if d.signature != nil {
		n.arguments = slices.Insert(w.signature(d.signature, d.params, d.Arguments, ""), 0, n.arguments...)
	} else if len(d.Arguments) > 0 {
		n.fail(problem.New(d.Arguments[0].Pos, "%s has no constructor, so it takes no arguments", d.label))
	}
	if d.fields != nil && len(d.Tags) > 0 {
		n.fail(problem.New(d.Tags[0].Pos, "%s returns several services, so it cannot have the tag %q", d.label, d.Tags[0].Name),
			"tag the field of the dig.Out struct instead: `group:"+quote(d.Tags[0].Name)+"`")
	}
	for _, c := range d.Calls {
		method, signature, err := d.lookUpMethod(c.Method)
		if err != nil {
			n.failWith(placed(c.Pos, "call: ", err))
			continue
		}
		if signature.NumOut() > 0 && signature.Out(0) == d.typ && d.typ.Kind() == reflect.Struct {
			n.fail(problem.New(c.Pos, "call: %s.%s returns a changed copy, which would be lost", d.short, method), "use a decorator")
		}
		n.calls = append(n.calls, call{method, w.signature(signature, d.methods.All()[method].Params, c.Arguments, method)})
	}
	for _, tag := range d.Tags {
		if _, err := strconv.Atoi(cmp.Or(tag.Attributes["priority"], "0")); err != nil {
			n.fail(problem.New(tag.Pos, "tag %q: priority must be an integer, not %q", tag.Name, tag.Attributes["priority"]))
		}
	}
}

// configured is the configured arguments of one signature.
type configured struct {
	list  []registry.Argument
	used  []bool
	known []string
	twice problem.List
}

// take returns the last argument for a name or position, which may be -1.
func (c *configured) take(name string, position int) *registry.Argument {
	if len(c.list) == 0 {
		return nil
	}
	if name != "" {
		c.known = append(c.known, name)
	}
	var found *registry.Argument
	for i, arg := range c.list {
		if name != "" && fold(arg.Key) == fold(name) || position >= 0 && arg.Key == strconv.Itoa(position) {
			if found != nil && arg.Table != nil && arg.Table == found.Table && arg.Key != found.Key {
				c.twice.Add(arg.Pos, "the arguments %q and %q are for the same parameter", found.Key, arg.Key).With("use one spelling")
			}
			c.used[i], found = true, &c.list[i]
		}
	}
	return found
}

// signature wires the parameters of a constructor or method.
func (w *wirer) signature(t reflect.Type, names []string, list []registry.Argument, method string) []argument {
	given := &configured{list: list, used: make([]bool, len(list))}
	arguments := make([]argument, t.NumIn())
	w.node.edges = slices.Grow(w.node.edges, len(arguments))
	for i := range arguments {
		w.need = need{typ: t.In(i), position: i, method: method}
		if len(names) == len(arguments) && names[i] != "_" {
			w.need.name = names[i]
		}
		switch arg := given.take(w.need.name, i); {
		case method == "" && w.node.inner != nil && i == w.node.def.inner:
			arguments[i] = w.link(w.node.inner, "the decorated service")
		case arg != nil:
			arguments[i] = w.configuredValue(arg)
		case t.IsVariadic() && i == len(arguments)-1:
			arguments[i] = constant(reflect.Zero(w.need.typ))
		case isIn(w.need.typ):
			arguments[i] = w.inStruct(w.need.typ, given)
		default:
			arguments[i] = w.require(w.need.typ)
		}
	}
	for _, p := range given.twice {
		w.node.fail(p)
	}
	for i, arg := range list {
		if !given.used[i] {
			w.unknownArgument(arg, t, given.known, cmp.Or(method, w.node.def.label))
		}
	}
	return arguments
}

func (w *wirer) unknownArgument(arg registry.Argument, t reflect.Type, known []string, owner string) {
	p := problem.New(arg.Pos, "%s has no parameter %q", owner, arg.Key)
	if _, err := strconv.Atoi(arg.Key); err == nil || t.NumIn() == 0 {
		p.With(fmt.Sprintf("it takes %s, counted from 0", problem.Count(t.NumIn(), "argument")))
	} else if len(known) == 0 {
		p.With(`no catalog gives the names of its parameters: use the position, from "0", or run wireloom generate on its package`)
	} else {
		p.With(nearOrAll(arg.Key, known, "its parameters"))
	}
	w.node.fail(p)
}

func (w *wirer) configuredValue(arg *registry.Argument) argument {
	value, edges := nodeOf(arg.Value, arg.Pos), len(w.node.edges)
	result := w.convert(value, w.need.typ, site{name: "the argument " + quote(arg.Key), services: true, argument: true})
	if len(w.node.edges) == edges {
		w.note(show(value), "configured at "+arg.Pos.String())
	}
	return result
}

// inStruct wires the fields of a dig.In struct.
func (w *wirer) inStruct(t reflect.Type, given *configured) argument {
	fields := make([]argument, t.NumField())
	in, _ := t.FieldByName("In")
	for i := range fields {
		f := t.Field(i)
		w.need = need{name: f.Name, typ: f.Type, position: -1, method: w.need.method}
		switch {
		case f.Type == reflect.TypeFor[dig.In]():
		case !f.IsExported() && in.Tag.Get("ignore-unexported") == "true":
		case !f.IsExported():
			w.node.fail(problem.New(w.node.def.pos(), "%s takes %s, whose field %s is not exported", w.node.def.label, t, f.Name),
				"export it, or tag the embedded dig.In with `ignore-unexported:\"true\"`")
		case isIn(f.Type):
			fields[i] = w.inStruct(f.Type, given)
		default:
			fields[i] = w.inField(f, given)
		}
	}
	return structOf(reflect.Zero(t), fields)
}

func (w *wirer) inField(f reflect.StructField, given *configured) argument {
	if arg := given.take(f.Name, -1); arg != nil {
		return w.configuredValue(arg)
	}
	optional, err := strconv.ParseBool(cmp.Or(f.Tag.Get("optional"), "false"))
	if err != nil {
		w.node.fail(problem.New(w.node.def.pos(), `%s: the tag optional of field %s must be "true" or "false"`, w.node.def.label, f.Name))
	}
	name, group := f.Tag.Get("name"), f.Tag.Get("group")
	switch {
	case group != "":
		return w.group(group, f.Type)
	case name == "" && optional:
		arg, _ := w.autowire(f.Type)
		return arg
	case name == "":
		return w.require(f.Type)
	}
	// In dig a name is unique for one type only.
	named := best(w.names[name], func(d *definition) bool { return live(d) && d.typ.AssignableTo(f.Type) })
	if named = without(named, func(d *definition) bool { return d.typ != f.Type }); len(named) == 1 {
		return w.link(w.nodeFor(named[0], f.Type), "it has the name "+quote(name))
	}
	if _, aliased := w.aliases[name]; optional && !aliased && !slices.ContainsFunc(w.matches(name), func(d *definition) bool { return d.typ.AssignableTo(f.Type) }) {
		return nil
	}
	return w.reference(name, f.Type, w.node.def.pos(), w.node.def.label+" needs "+w.need.String())
}

// structOf returns base with the fields that have an argument set.
func structOf(base reflect.Value, fields []argument) argument {
	return func(f *frame) (reflect.Value, error) {
		v := reflect.New(base.Type()).Elem()
		v.Set(base)
		for i, field := range fields {
			if field == nil {
				continue
			}
			value, err := field(f)
			if err != nil {
				return reflect.Value{}, err
			}
			v.Field(i).Set(value)
		}
		return v, nil
	}
}

// link makes the node receive the service of another.
func (w *wirer) link(to *node, why string) argument {
	slot := len(w.node.edges)
	w.node.edges = append(w.node.edges, edge{to: to, need: w.need, why: why, lazy: w.lazy})
	return func(f *frame) (reflect.Value, error) { return f.service(slot) }
}

// note records, for debugging, an argument that is no service.
func (w *wirer) note(value, why string) {
	w.node.constants = append(w.node.constants, Dependency{Name: w.need.name, Type: w.need.typ.String(), Value: value, Reason: why})
}
