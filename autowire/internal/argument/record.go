package argument

import (
	"cmp"
	"reflect"
	"strings"

	"github.com/wireloom/wireloom/autowire/internal/parameter"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
)

// record decodes a table over the struct base. A key that is wrong leaves its
// field as it was, so the result is never nil.
func (d *Decoder) record(n *tomlfile.Node, base reflect.Value, s site) Argument {
	var keys []string
	arg := d.recordFields(n, base, s, &keys)
	if n.Fields == nil {
		d.wrongKind(n, base.Type(), s)
	}
	var problems problem.List
	tomlfile.CheckKeys(&problems, n, s.name, keys...)
	d.failWith(problems.Err())
	return arg
}

func (d *Decoder) recordFields(n *tomlfile.Node, base reflect.Value, s site, keys *[]string) Argument {
	fields := make([]Argument, base.NumField())
	for i := range fields {
		f := base.Type().Field(i)
		key, inline := KeyOf(f)
		if inline {
			fields[i] = d.recordFields(n, base.Field(i), s, keys)
		}
		if key == "" {
			continue
		}
		*keys = append(*keys, key)
		switch value := n.Fields[key]; {
		case value == nil:
		case isRecord(f.Type) && value.Fields != nil:
			fields[i] = d.record(value, base.Field(i), s.at("."+key))
		case f.Type.Kind() == reflect.Pointer && !base.Field(i).IsNil() && f.Type.Elem().Kind() == reflect.Struct && value.Fields != nil:
			fields[i] = Pointer{f.Type, d.record(value, base.Field(i).Elem(), s.at("."+key))}
		default:
			fields[i] = d.decode(value, f.Type, s.at("."+key))
		}
	}
	return Struct{base, fields}
}

// isRecord reports whether t is a struct that a table fills field by field.
func isRecord(t reflect.Type) bool {
	return t.Kind() == reflect.Struct && !parameter.IsScalar(t) && !IsOptional(t)
}

// KeyOf returns a field's key, which is empty if it has none. The fields of an
// inline struct are keys of the same table.
func KeyOf(f reflect.StructField) (key string, inline bool) {
	tag, _, _ := strings.Cut(f.Tag.Get("toml"), ",")
	switch {
	case !f.IsExported() || tag == "-":
		return "", false
	case f.Anonymous && tag == "" && isRecord(f.Type):
		return "", true
	}
	return cmp.Or(tag, parameter.Snake(f.Name)), false
}

// TableOf returns the table that would decode into the struct v.
func TableOf(v reflect.Value) *tomlfile.Node {
	table := &tomlfile.Node{Fields: map[string]*tomlfile.Node{}}
	for f, field := range v.Fields() {
		key, inline := KeyOf(f)
		switch {
		case inline:
			table = tomlfile.Merge(table, TableOf(field))
			continue
		case key == "":
			continue
		case isRecord(f.Type):
			table.Fields[key] = TableOf(field)
		case IsCollection(f.Type):
			table.Fields[key] = parameter.TreeOf(field, table.Pos)
		default:
			table.Fields[key] = parameter.NodeOf(field.Interface(), table.Pos)
		}
		table.Keys = append(table.Keys, key)
	}
	return table
}
