package definition

import (
	"reflect"
	"slices"
	"strings"

	"go.uber.org/dig"

	"github.com/wireloom/wireloom/autowire/internal/argument"
	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

// FromStruct returns the definition of a struct, or a pointer to one, whose
// exported fields are the parameters of its constructor.
func FromStruct(t reflect.Type, pos problem.Pos) (*Definition, error) {
	if record := gotype.Indirect(t); record.Kind() != reflect.Struct || argument.IsIn(record) || argument.IsOut(record) {
		return nil, problem.New(pos, "Struct needs a plain struct or a pointer to one, not %s", t)
	}
	constructor, names, err := wiring.StructConstructor(t)
	if err != nil {
		return nil, problem.Place(pos, "", err)
	}
	return &Definition{Identity: IdentityOf(t), Type: t, Func: constructor, Signature: constructor.Type(), Params: names, details: &details{place: pos}}, nil
}

// NewFields returns definitions for those of the Settings' Fields that have
// none yet, and adds them to Parts.
func (d *Definition) NewFields() (added []*Definition, problems problem.List) {
	for _, wanted := range d.Fields {
		f, err := d.lookUpField(wanted.Name)
		if err != nil {
			problems.MergeAt(wanted.Pos, "fields: ", err)
			continue
		}
		if slices.ContainsFunc(d.Parts, func(part *Definition) bool { return slices.Equal(part.Field, f.Index) }) {
			continue
		}
		for _, t := range d.TypesOfField(f) {
			identity := Identity{ID: d.ID + "." + f.Name, Short: d.Name() + "." + f.Name, Package: d.Package, Label: "the field " + d.Name() + "." + f.Name}
			part := &Definition{
				Identity: identity, Type: t, Rank: d.Rank, Bundle: d.Bundle, Discovered: d.Discovered,
				details: &details{place: wanted.Pos, Owner: d, Field: f.Index},
			}
			added, d.Parts = append(added, part), append(d.Parts, part)
		}
	}
	return added, problems
}

// TypesOfField returns the types as which a field of d can be a service.
func (d *Definition) TypesOfField(f reflect.StructField) []reflect.Type {
	if d.Type.Kind() == reflect.Pointer && f.Type.Kind() == reflect.Struct {
		return []reflect.Type{f.Type, reflect.PointerTo(f.Type)}
	}
	return []reflect.Type{f.Type}
}

// ExportedFields returns those of the service, with the promoted ones.
func (d *Definition) ExportedFields() []reflect.StructField {
	record := gotype.Indirect(d.Type)
	if record.Kind() != reflect.Struct || d.Results.Several || d.IsDecorator() {
		return nil
	}
	return slices.DeleteFunc(reflect.VisibleFields(record), func(f reflect.StructField) bool { return !f.IsExported() })
}

func (d *Definition) lookUpField(name string) (reflect.StructField, error) {
	var names []string
	for _, f := range d.ExportedFields() {
		if f.Name == name {
			return f, nil
		}
		names = append(names, f.Name)
	}
	return reflect.StructField{}, problem.New(problem.Pos{}, "%s has no exported field %q", d.Name(), name).With(problem.NearOrAll(name, names, "its fields"))
}

// isSecondForm reports whether d points to a field that implements t by itself.
func (d *Definition) isSecondForm(t reflect.Type) bool {
	return d.Field != nil && !d.IsResultField() && d.Type.Kind() == reflect.Pointer && d.Type.Elem().Implements(t) &&
		gotype.Indirect(d.Owner.Type).FieldByIndex(d.Field).Type != d.Type
}

// SplitResult fills in Parts, if d's constructor returns several services.
func (d *Definition) SplitResult() error {
	if !d.Results.Several {
		return nil
	}
	fields, err := d.outFields(d.Type, nil)
	d.edit().Parts = fields
	return err
}

// outFields returns a definition for each service in a struct of d's results.
func (d *Definition) outFields(t reflect.Type, index []int) ([]*Definition, error) {
	var fields []*Definition
	for f := range t.Fields() {
		path := append(index[:len(index):len(index)], f.Index...)
		switch {
		case f.Type == reflect.TypeFor[dig.Out]():
			continue
		case !f.IsExported():
			return nil, problem.New(d.Pos(), "%s returns %s, whose field %s is not exported", d.Label, t, f.Name)
		case argument.IsOut(f.Type):
			nested, err := d.outFields(f.Type, path)
			if err != nil {
				return nil, err
			}
			fields = append(fields, nested...)
			continue
		}
		group, flags, _ := strings.Cut(f.Tag.Get("group"), ",")
		field := &Definition{
			Identity: IdentityOf(f.Type), Type: f.Type,
			Rank: d.Rank, Bundle: d.Bundle, Discovered: d.Discovered,
			details: &details{place: d.Pos(), Owner: d, Field: path, DigName: f.Tag.Get("name"), Group: group, Flatten: slices.Contains(strings.Split(flags, ","), "flatten")},
		}
		if field.Flatten && f.Type.Kind() != reflect.Slice {
			return nil, problem.New(d.Pos(), "%s returns %s, whose field %s is flattened but is no slice", d.Label, t, f.Name)
		}
		if field.DigName != "" || group != "" {
			// Such fields often share a type, so the type cannot name them.
			field.ID, field.Short = d.ID+"."+f.Name, d.Short+"."+f.Name
		}
		if group != "" {
			field.Tags = []wiring.Tag{{Name: group, Pos: d.Pos()}}
		}
		field.Label = d.Label + "()." + f.Name
		field.Priority, field.Lifetime = d.Priority, d.Lifetime
		fields = append(fields, field)
	}
	return fields, nil
}
