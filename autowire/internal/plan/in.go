package plan

import (
	"cmp"
	"reflect"
	"slices"
	"strconv"

	"go.uber.org/dig"

	"github.com/wireloom/wireloom/autowire/internal/argument"
	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/internal/problem"
)

// inStruct wires the fields of a dig.In struct.
func (w *wirer) inStruct(t reflect.Type, given *configured) argument.Argument {
	fields := make([]argument.Argument, t.NumField())
	in, _ := t.FieldByName("In")
	ignoresUnexported, _ := strconv.ParseBool(in.Tag.Get("ignore-unexported")) // any other text is reported as a field that is not exported
	for i := range fields {
		f := t.Field(i)
		w.need = argument.Need{Name: f.Name, Type: f.Type, Position: -1, Method: w.need.Method, For: f.Tag.Get("for")}
		switch {
		case f.Type == reflect.TypeFor[dig.In]():
		case !f.IsExported() && ignoresUnexported:
		case !f.IsExported():
			w.node.fail(problem.New(w.node.Def.Pos(), "%s takes %s, whose field %s is not exported", w.node.Def.Label, t, f.Name),
				"export it, or tag the embedded dig.In with `ignore-unexported:\"true\"`")
		case argument.IsIn(f.Type):
			fields[i] = w.inStruct(f.Type, given)
		default:
			fields[i] = w.filled(w.inField(f, given), w.need)
		}
	}
	return argument.Struct{Base: reflect.Zero(t), Fields: fields}
}

func (w *wirer) inField(f reflect.StructField, given *configured) argument.Argument {
	if arg := given.take(f.Name, -1); arg != nil {
		return w.configuredValue(arg)
	}
	optional, err := strconv.ParseBool(cmp.Or(f.Tag.Get("optional"), "false"))
	if err != nil {
		w.node.fail(problem.New(w.node.Def.Pos(), `%s: the tag optional of field %s must be "true" or "false"`, w.node.Def.Label, f.Name))
	}
	name, group := f.Tag.Get("name"), f.Tag.Get("group")
	var arg argument.Argument
	switch {
	case group != "":
		return w.group(group, f.Type)
	case name != "":
		arg = w.named(name, f.Type, optional)
	case optional:
		arg, _ = w.autowire(f.Type)
	default:
		return w.require(f.Type)
	}
	if !optional {
		return arg
	}
	maybe := argument.Maybe{Type: f.Type, ID: name, Of: w.optional(arg)}
	if arg == nil {
		return w.explain(maybe, "empty", "nothing provides it")
	}
	return maybe
}

// named links the service with a name. In dig a name is unique for one type only.
func (w *wirer) named(name string, t reflect.Type, optional bool) argument.Argument {
	fits := func(d *definition.Definition) bool { return definition.Live(d) && d.Type.AssignableTo(t) }
	named := definition.Without(definition.Best(w.Named(name), fits), func(d *definition.Definition) bool { return d.Type != t })
	if w.unit != nil && len(named) == 1 {
		return w.substituteFor(named[0], t)
	}
	if len(named) == 1 {
		return w.link(w.nodeFor(named[0], t), "it has the name "+strconv.Quote(name))
	}
	if optional && w.unit == nil && !w.IsAlias(name) && !slices.ContainsFunc(w.Matches(name), fits) {
		return nil
	}
	return w.Reference(name, t, w.node.Def.Pos(), w.node.Def.Label+" needs "+w.need.String())
}
