package openapi

import (
	"cmp"
	"encoding"
	"encoding/json"
	"mime/multipart"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/wireloom/wireloom/internal/gotype"
)

// mode is the way that a value travels. One Go type may look different in each.
type mode int

const (
	asOutput mode = iota // written by encoding/json
	asInput              // read from a JSON body: tagged fields only
	asText               // read from a path, query, header or cookie: a struct by its query tags
	asForm               // read from a form: a struct by its form tags
)

func (m mode) isText() bool { return m == asText || m == asForm }

// tag is the one that names a struct's fields.
func (m mode) tag() string {
	return [...]string{asOutput: "json", asInput: "json", asText: "query", asForm: "form"}[m]
}

func isFile(t reflect.Type) bool { return t == reflect.TypeFor[multipart.FileHeader]() }

func implements[I any](t reflect.Type) bool {
	return reflect.PointerTo(t).Implements(reflect.TypeFor[I]())
}

// schema describes a value of type t that is not nil.
func (s *schemas) schema(t reflect.Type, m mode) object {
	addressed := t.Kind() == reflect.Pointer
	t = gotype.Bare(t)
	switch {
	case t == reflect.TypeFor[time.Time]():
		return object{"type": "string", "format": "date-time"}
	case t == reflect.TypeFor[time.Duration]() && m != asOutput:
		return object{"type": "string", "examples": []string{"30s"}}
	case t == reflect.TypeFor[json.Number]():
		return object{"type": "number"}
	case isFile(t) && m == asForm:
		return object{"type": "string", "contentMediaType": "application/octet-stream", "format": "binary"}
	case m == asOutput && implements[json.Marshaler](t), m == asInput && implements[json.Unmarshaler](t):
		return object{}
	case m == asOutput && implements[encoding.TextMarshaler](t) && !addressed && !t.Implements(reflect.TypeFor[encoding.TextMarshaler]()):
		// encoding/json calls a pointer's method only where the value has an address.
		return object{"anyOf": []object{{"type": "string"}, s.byKind(t, m)}}
	case m == asOutput && implements[encoding.TextMarshaler](t), m != asOutput && implements[encoding.TextUnmarshaler](t):
		return object{"type": "string"}
	}
	return s.byKind(t, m)
}

// byKind describes t as if it had no methods.
func (s *schemas) byKind(t reflect.Type, m mode) object {
	if t.Name() != "" && (t.Kind() == reflect.Struct || gotype.IsCollection(t) && gotype.Held(t) == t) {
		return s.reference(t, m)
	}
	return s.structure(t, m)
}

func (s *schemas) structure(t reflect.Type, m mode) object {
	switch t.Kind() {
	case reflect.String:
		return object{"type": "string"}
	case reflect.Bool:
		return object{"type": "boolean"}
	case reflect.Int, reflect.Int64:
		return object{"type": "integer", "format": "int64"}
	case reflect.Int32:
		return object{"type": "integer", "format": "int32"}
	case reflect.Int8, reflect.Int16:
		return object{"type": "integer", "minimum": -1 << (t.Bits() - 1), "maximum": 1<<(t.Bits()-1) - 1}
	case reflect.Uint8, reflect.Uint16, reflect.Uint32:
		return object{"type": "integer", "minimum": 0, "maximum": int64(1)<<t.Bits() - 1}
	case reflect.Uint, reflect.Uint64, reflect.Uintptr:
		return object{"type": "integer", "minimum": 0}
	case reflect.Float32, reflect.Float64:
		return object{"type": "number"}
	case reflect.Slice:
		return s.list(t.Elem(), m)
	case reflect.Array:
		return object{"type": "array", "items": s.item(t.Elem(), m), "minItems": t.Len(), "maxItems": t.Len()}
	case reflect.Map:
		return object{"type": "object", "additionalProperties": s.item(t.Elem(), m)}
	case reflect.Struct:
		return s.object(membersOf(t, m), m)
	}
	return object{}
}

// list follows encoding/json, which writes any uint8 without a marshaler in base64.
func (s *schemas) list(item reflect.Type, m mode) object {
	switch {
	case item.Kind() != reflect.Uint8 || m.isText():
	case item == reflect.TypeFor[byte](), m == asOutput && !implements[json.Marshaler](item) && !implements[encoding.TextMarshaler](item):
		return object{"type": "string", "contentEncoding": "base64"}
	case m == asInput && !implements[json.Unmarshaler](item) && !implements[encoding.TextUnmarshaler](item):
		return object{"type": []string{"array", "string"}, "items": s.item(item, m), "contentEncoding": "base64"}
	}
	return object{"type": "array", "items": s.item(item, m)}
}

func (s *schemas) item(t reflect.Type, m mode) object {
	if s.canBeNull(t, m) {
		return orNull(s.schema(t, m))
	}
	return s.schema(t, m)
}

func (s *schemas) canBeNull(t reflect.Type, m mode) bool {
	switch {
	case m.isText():
		return false
	case gotype.IsOurs(t, "resolver", "Optional"):
		return m == asOutput || s.canBeNull(t.Field(0).Type, m)
	}
	return t.Kind() == reflect.Pointer || m == asOutput && !s.nonNullLists && (t.Kind() == reflect.Slice || t.Kind() == reflect.Map)
}

func orNull(schema object) object {
	if name, ok := schema["type"].(string); ok {
		schema["type"] = []string{name, "null"}
		if values, ok := schema["enum"].([]any); ok {
			schema["enum"] = append(values, nil)
		}
	} else if names, ok := schema["type"].([]string); ok {
		schema["type"] = append(names, "null")
	} else if schema["$ref"] != nil || schema["anyOf"] != nil {
		return object{"anyOf": []object{schema, {"type": "null"}}}
	}
	return schema
}

// typeOf returns a schema's type, apart from null.
func typeOf(schema object) string {
	if names, ok := schema["type"].([]string); ok {
		return names[0]
	}
	name, _ := schema["type"].(string)
	return name
}

func (s *schemas) object(members []member, m mode) object {
	properties := object{}
	var required []string
	for _, member := range members {
		t, needed, nullable := member.field.Type, false, s.canBeNull(member.field.Type, m)
		var schema object
		if m == asOutput {
			// omitempty never leaves out a struct, and an empty Optional is one.
			omitted := member.has("omitzero") || member.has("omitempty") && t.Kind() != reflect.Struct
			inner := t.Kind() == reflect.Pointer && s.canBeNull(t.Elem(), m) || gotype.IsOurs(t, "resolver", "Optional") && s.canBeNull(t.Field(0).Type, m)
			schema, needed, nullable = s.schema(t, m), !omitted && !member.behindPointer, nullable && (!omitted || inner)
		} else {
			schema, needed = s.field(member.field, m)
			nullable = nullable && !needed
		}
		if member.has("string") && !m.isText() && slices.Contains([]string{"integer", "number", "boolean"}, typeOf(schema)) {
			schema = object{"type": "string"}
		}
		if nullable {
			schema = orNull(schema)
		}
		if properties[member.name] = schema; needed {
			required = append(required, member.name)
		}
	}
	schema := object{"type": "object", "properties": properties}
	if len(required) > 0 {
		schema["required"] = required
	}
	return schema
}

// member is a property of an object.
type member struct {
	name          string
	field         reflect.StructField
	options       []string // of the tag
	depth         int      // of embedding
	tagged        bool
	behindPointer bool // an embedded one, whose fields are left out when it is nil
}

func (m member) has(option string) bool { return slices.Contains(m.options, option) }

// membersOf follows encoding/json: of the fields with one name, the least deep
// counts, then the tagged one; and of equals, none.
func membersOf(t reflect.Type, m mode) []member {
	all := collect(t, m, []reflect.Type{t}, false)
	var members []member
	for i, candidate := range all {
		wins := true
		for j, other := range all {
			if i != j && other.name == candidate.name {
				wins = wins && (candidate.depth < other.depth || candidate.depth == other.depth && candidate.tagged && !other.tagged)
			}
		}
		if wins {
			members = append(members, candidate)
		}
	}
	return members
}

func collect(t reflect.Type, m mode, parents []reflect.Type, behindPointer bool) []member {
	var members []member
	for f := range t.Fields() {
		tag, tagged := f.Tag.Lookup(m.tag())
		name, options, _ := strings.Cut(tag, ",")
		inner := f.Type
		if inner.Kind() == reflect.Pointer {
			inner = inner.Elem()
		}
		embedded := f.Anonymous && inner.Kind() == reflect.Struct
		switch {
		case tag == "-", !f.IsExported() && !embedded, m == asInput && outsideBody(f):
		case embedded && name == "":
			if !slices.Contains(parents, inner) {
				members = append(members, collect(inner, m, append(parents, inner), behindPointer || inner != f.Type)...)
			}
		case tagged || m == asOutput:
			members = append(members, member{cmp.Or(name, f.Name), f, strings.Split(options, ","), len(parents), name != "", behindPointer})
		}
	}
	return members
}

func outsideBody(f reflect.StructField) bool {
	return slices.ContainsFunc([]string{"path", "query", "header", "cookie"}, func(source string) bool {
		tag, ok := f.Tag.Lookup(source)
		return ok && tag != "-"
	})
}
