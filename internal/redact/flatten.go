package redact

import (
	"cmp"
	"context"
	"encoding"
	"fmt"
	"net/http"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// A Row is a value, or a part of one, under its name.
type Row struct {
	Name string `json:"name"`
	Text string `json:"value"`
	Kind Kind   `json:"-"`
}

// Kind is also the row's class in a style sheet.
type Kind string

// The kinds of rows.
const (
	KindText    Kind = "text"
	KindLong    Kind = "long" // an error or a stack
	KindLiteral Kind = "literal"
	KindSecret  Kind = "secret"
	KindService Kind = "service"
	KindNote    Kind = "note"
)

const (
	deepest   = 6
	mostSteps = 2000
)

// Argument describes a parameter of an action.
type Argument struct {
	Position                   int
	Name, Placeholder, Service string
	Type                       reflect.Type
	IsInput                    bool // a struct that the request fills
}

// Services returns the id of the service of a type, or "". A service inside a
// value is shown by its id, and not read.
type Services func(reflect.Type) string

// Argument returns the rows of an argument's value. Pass them to Finish.
func (m *Masker) Argument(arg Argument, v any, services Services) []Row {
	f := flattener{masker: m, services: services}
	name := cmp.Or(arg.Name, arg.Placeholder, "#"+strconv.Itoa(arg.Position+1))
	switch rv := reflect.ValueOf(v); {
	case arg.Service != "":
		f.add(name, arg.Service, KindService)
	case isOpaque(arg.Type):
		f.add(name, arg.Type.String(), KindNote)
	case arg.IsInput && !m.Secret(name) && reflect.Indirect(rv).Kind() == reflect.Struct:
		// A ResetPasswordInput is not secret as a whole: its fields say what is.
		f.fields(name, reflect.Indirect(rv), 0)
	default:
		f.named(name, rv, 0, arg.Name, arg.Placeholder)
	}
	return f.rows
}

// Value returns the rows of any value. Pass them to Finish.
func (m *Masker) Value(name string, v any, services Services) []Row {
	f := flattener{masker: m, services: services}
	f.named(name, reflect.ValueOf(v), 1, name)
	return f.rows
}

// Fields is Value for a struct that needs no name, such as an event.
func (m *Masker) Fields(v any, services Services) []Row {
	fields := reflect.Indirect(reflect.ValueOf(v))
	if fields.Kind() != reflect.Struct {
		return m.Value("value", v, services)
	}
	f := flattener{masker: m, services: services}
	f.fields("", fields, 0)
	return slices.DeleteFunc(f.rows, func(row Row) bool { return row.Name == "" })
}

// isOpaque reports whether t leads to the whole request or its connection.
func isOpaque(t reflect.Type) bool {
	return t == reflect.TypeFor[context.Context]() || t == reflect.TypeFor[*http.Request]() || t == reflect.TypeFor[http.ResponseWriter]()
}

// flattener turns a value into rows. It reads exported fields alone, and teaches
// the masker each secret that it meets.
type flattener struct {
	masker   *Masker
	services Services
	rows     []Row
	steps    int
	hidden   bool // below a secret name
}

func (f *flattener) add(name, text string, k Kind) {
	if !f.hidden {
		f.rows = append(f.rows, Row{name, text, k})
	} else if k == KindText || k == KindLiteral && text != "true" && text != "false" {
		f.masker.learn(text)
	}
}

// named adds v, or one masked row if its type or one of its names is secret.
func (f *flattener) named(path string, v reflect.Value, depth int, names ...string) {
	if f.steps++; f.steps > mostSteps {
		return
	}
	for hops := 0; (v.Kind() == reflect.Pointer || v.Kind() == reflect.Interface) && hops < deepest; hops++ {
		if isOpaque(v.Type()) {
			f.add(path, v.Type().String(), KindNote)
			return
		}
		if v.Kind() == reflect.Pointer && !v.IsNil() && depth > 0 {
			if id := f.services(v.Type()); id != "" {
				f.add(path, id, KindService)
				return
			}
		}
		v = v.Elem()
	}
	if !v.IsValid() {
		f.add(path, "nil", KindNote)
		return
	}
	typeName, _, _ := strings.Cut(v.Type().Name(), "[")
	if !f.hidden && (f.masker.Secret(names...) || f.masker.Secret(typeName)) {
		f.add(path, Masked, KindSecret)
		f.hidden = true
		defer func() { f.hidden = false }()
	}
	if typeName == "Optional" && strings.HasSuffix(v.Type().PkgPath(), "/wireloom/resolver") {
		if v.FieldByName("Present").Bool() {
			f.named(path, v.FieldByName("Value"), depth)
		} else {
			f.add(path, "absent", KindNote)
		}
		return
	}
	f.value(path, v, depth)
}

func (f *flattener) value(path string, v reflect.Value, depth int) {
	if text, ok := f.ownText(v); ok {
		f.add(path, text, KindLiteral)
		if !f.hidden {
			return
		}
	}
	list := v.Kind() == reflect.Slice || v.Kind() == reflect.Array
	switch {
	case v.Kind() == reflect.String:
		f.add(path, v.String(), KindText)
	case isScalar(v):
		f.add(path, fmt.Sprint(v), KindLiteral)
	case list && v.Type().Elem().Kind() == reflect.Uint8:
		f.add(path, Count(v.Len(), "byte"), KindNote)
	case (list || v.Kind() == reflect.Map) && v.Len() == 0:
		f.add(path, "empty", KindNote)
	case depth >= deepest:
		f.add(path, v.Type().String(), KindNote)
	case list:
		for i := range min(v.Len(), mostSteps) {
			f.named(path+"["+strconv.Itoa(i)+"]", v.Index(i), depth+1)
		}
	case v.Kind() == reflect.Map:
		f.entries(path, v, depth)
	case v.Kind() == reflect.Struct:
		f.fields(path, v, depth)
	default:
		f.add(path, v.Type().String(), KindNote)
	}
}

func isScalar(v reflect.Value) bool {
	return v.Kind() == reflect.String || v.Kind() == reflect.Bool || v.CanInt() || v.CanUint() || v.CanFloat() || v.CanComplex()
}

// ownText lets a time, an address or an enumeration print itself. A struct with
// exported or secret fields may not, since it could print those.
func (f *flattener) ownText(v reflect.Value) (text string, ok bool) {
	if !v.CanInterface() || v.Kind() == reflect.Map || v.Kind() == reflect.Slice && v.Type().Elem().Kind() != reflect.Uint8 {
		return "", false
	}
	if v.Kind() == reflect.Struct {
		for field := range v.Type().Fields() {
			if field.IsExported() || field.Anonymous || f.masker.Secret(field.Name) {
				return "", false
			}
		}
	}
	// Looking at a request must not fail it.
	defer func() { ok = recover() == nil && ok }()
	self := v.Interface()
	if v.CanAddr() {
		self = v.Addr().Interface()
	}
	if s, is := self.(fmt.Stringer); is && isScalar(v) {
		return s.String(), true
	}
	if m, is := self.(encoding.TextMarshaler); is {
		data, err := m.MarshalText()
		return string(data), err == nil
	}
	return "", false
}

func (f *flattener) entries(path string, v reflect.Value, depth int) {
	type entry struct {
		key   string
		value reflect.Value
	}
	var entries []entry
	for key, item := range v.Seq2() {
		if key.Kind() == reflect.Interface {
			key = key.Elem()
		}
		text := "…"
		if isScalar(key) {
			text = fmt.Sprint(key)
		}
		entries = append(entries, entry{text, item})
	}
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(a.key, b.key) })
	for _, e := range entries {
		f.named(path+"["+e.key+"]", e.value, depth+1, e.key)
	}
}

func (f *flattener) fields(path string, v reflect.Value, depth int) {
	shown := false
	for field, item := range v.Fields() {
		if !field.IsExported() && (!field.Anonymous || reflect.Indirect(item).Kind() != reflect.Struct) {
			continue
		}
		shown = true
		names := []string{field.Name}
		for _, source := range []string{"path", "query", "header", "form", "json"} {
			names = append(names, field.Tag.Get(source))
		}
		if _, ok := field.Tag.Lookup("cookie"); ok {
			names = append(names, "cookie")
		}
		f.named(strings.TrimPrefix(path+"."+field.Name, "."), item, depth+1, names...)
	}
	if !shown {
		f.add(path, v.Type().String(), KindNote)
	}
}

// Count returns "1 noun" or "n nouns".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}
