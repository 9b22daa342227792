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
	for i := range fields {
		f := t.Field(i)
		w.need = argument.Need{Name: f.Name, Type: f.Type, Position: -1, Method: w.need.Method}
		switch {
		case f.Type == reflect.TypeFor[dig.In]():
		case !f.IsExported() && in.Tag.Get("ignore-unexported") == "true":
		case !f.IsExported():
			w.node.fail(problem.New(w.node.Def.Pos(), "%s takes %s, whose field %s is not exported", w.node.Def.Label, t, f.Name),
				"export it, or tag the embedded dig.In with `ignore-unexported:\"true\"`")
		case argument.IsIn(f.Type):
			fields[i] = w.inStruct(f.Type, given)
		default:
			fields[i] = w.inField(f, given)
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
	named := definition.Best(w.Named(name), func(d *definition.Definition) bool { return definition.Live(d) && d.Type.AssignableTo(f.Type) })
	named = definition.Without(named, func(d *definition.Definition) bool { return d.Type != f.Type })
	if len(named) == 1 {
		return w.link(w.nodeFor(named[0], f.Type), "it has the name "+strconv.Quote(name))
	}
	if optional && !w.IsAlias(name) && !slices.ContainsFunc(w.Matches(name), func(d *definition.Definition) bool { return d.Type.AssignableTo(f.Type) }) {
		return nil
	}
	return w.Reference(name, f.Type, w.node.Def.Pos(), w.node.Def.Label+" needs "+w.need.String())
}
