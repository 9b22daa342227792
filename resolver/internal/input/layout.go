package input

import (
	"cmp"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/gotype"
)

// Field is one way to fill one field of a struct. It converts to a
// resolver.Field, which explains its fields.
type Field struct {
	In, Name    string
	StructField reflect.StructField
}

// layout is what the tags of a struct say, through its embedded structs.
type layout struct {
	fields   []Field
	embedded [][]int // the embedded pointers that lead to fields
	inText   bool    // the struct is nested in a query or form
	tagged   bool    // some exported field names a source
	mistakes mistakes
}

func layoutOf(t reflect.Type, inText bool) layout {
	l := layout{inText: inText}
	l.walk(t, nil, []reflect.Type{t}, true)
	l.dropHidden(t)
	return l
}

func (l *layout) fieldsOf(sources ...string) []Field {
	return slices.DeleteFunc(slices.Clone(l.fields), func(f Field) bool { return !slices.Contains(sources, f.In) })
}

// dropHidden lets a field hide deeper ones of the same name, as encoding/json does.
func (l *layout) dropHidden(t reflect.Type) {
	var visible []Field
	for _, f := range l.fields {
		hidden := false
		for _, other := range l.fields {
			if other.In != f.In || other.Name != f.Name {
				continue
			}
			depth, otherDepth := len(f.StructField.Index), len(other.StructField.Index)
			hidden = hidden || otherDepth < depth
			if !hidden && otherDepth == depth && slices.Compare(f.StructField.Index, other.StructField.Index) < 0 {
				l.mistakes.add("%s and %s are both tagged %s:%q", fieldName(t, f.StructField), fieldName(t, other.StructField), f.In, f.Name)
			}
		}
		if !hidden {
			visible = append(visible, f)
		}
	}
	l.fields = visible
}

func (l *layout) walk(t reflect.Type, prefix []int, parents []reflect.Type, withJSON bool) {
	for f := range t.Fields() {
		f.Index = slices.Concat(prefix, f.Index)
		sources := sourcesOf(f, withJSON)
		inner := gotype.Indirect(f.Type)
		unnamed := len(sources) == 0 || len(sources) == 1 && sources[0].In == "json" && strings.HasPrefix(f.Tag.Get("json"), ",")
		if !f.Anonymous || inner.Kind() != reflect.Struct || !unnamed {
			l.add(t, f, sources)
			continue
		}
		if slices.Contains(parents, inner) {
			continue
		}
		fields, pointers := len(l.fields), len(l.embedded)
		l.walk(inner, f.Index, append(parents, inner), withJSON && f.Tag.Get("json") != "-")
		if len(l.fields) > fields && inner != f.Type {
			l.embedded = slices.Insert(l.embedded, pointers, f.Index)
			if !f.IsExported() {
				l.mistakes.add("%s is an embedded pointer to an unexported type, which cannot be set\nembed it without the pointer", fieldName(t, f))
			}
		}
	}
}

// sourcesOf returns the sources that a field names.
func sourcesOf(f reflect.StructField, withJSON bool) []Field {
	var sources []Field
	for _, in := range [...]string{"path", "query", "header", "cookie", "form", "json"} {
		tag, ok := f.Tag.Lookup(in)
		if !ok || tag == "-" {
			continue
		}
		// Beside a source outside the body, a json tag is for output alone.
		if in == "json" && (!withJSON || len(sources) > 0 && sources[0].In != "form") {
			continue
		}
		name, _, _ := strings.Cut(tag, ",")
		sources = append(sources, Field{In: in, Name: cmp.Or(name, f.Name), StructField: f})
	}
	return sources
}

func (l *layout) add(t reflect.Type, f reflect.StructField, sources []Field) {
	name := fieldName(t, f)
	if _, ok := f.Tag.Lookup("binding"); ok && f.Tag.Get("validate") == "" {
		l.mistakes.add("nothing would check the binding tag of %s\ncall the tag validate", name)
	}
	switch {
	case len(sources) == 0:
		l.checkUnfilled(name, f)
	case !f.IsExported():
		l.mistakes.add("%s is not exported, so it cannot be filled", name)
	case l.inText && sources[0].In != "query" && sources[0].In != "form" && sources[0].In != "json":
		l.mistakes.add("the %s tag of %s is never read, since its struct is nested\nmove the field to the input struct", sources[0].In, name)
	case !l.inText && len(sources) > 1 && sources[0].In != "form":
		l.tagged = true
		l.mistakes.add("%s names two sources, %s and %s\nkeep one; only form and json go together", name, sources[0].In, sources[1].In)
	default:
		l.tagged = true
		l.fields = append(l.fields, sources...)
	}
}

// checkUnfilled reports the tags that do nothing on a field without a source.
func (l *layout) checkUnfilled(name string, f reflect.StructField) {
	for _, tag := range [...]string{"validate", "default"} {
		if value := f.Tag.Get(tag); value != "" && value != "-" {
			l.mistakes.add("%s has a %s tag and no source, so it is never filled\ntag it with path, query, header, cookie, form or json", name, tag)
		}
	}
	inner := gotype.Bare(f.Type)
	if !f.IsExported() || inner.Kind() != reflect.Struct || f.Tag.Get("json") == "-" {
		return
	}
	for nested := range inner.Fields() {
		if sources := sourcesOf(nested, false); len(sources) > 0 && sources[0].In != "form" {
			l.mistakes.add("the tags inside %s are never read\nembed %s in place of naming it, or tag the field with query for keys such as name[field]", name, inner)
			return
		}
	}
}

func fieldName(t reflect.Type, f reflect.StructField) string {
	if t.Name() == "" {
		return "the field " + f.Name
	}
	return "the field " + t.Name() + "." + f.Name
}
