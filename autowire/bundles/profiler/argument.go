package profiler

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

	"github.com/wireloom/wireloom/resolver"
)

// A value is one row of the page: an argument, a part of one, or a query key.
type value struct {
	Name, Text string
	Kind       kind
}

// kind is also the row's class in the style sheet.
type kind string

const (
	kindText    kind = "text"
	kindLiteral kind = "literal"
	kindSecret  kind = "secret"
	kindService kind = "service"
	kindNote    kind = "note"
)

const (
	deepest   = 6
	mostSteps = 2000
)

// flattener turns an action's arguments into rows. It reads exported fields
// alone, and teaches the masker each secret that it meets.
type flattener struct {
	masker   *masker
	services map[string]string // ids by type
	rows     []value
	steps    int
	hidden   bool // below a secret name
}

func (f *flattener) argument(position int, arg resolver.Argument, v any) {
	name := cmp.Or(arg.Name, arg.Placeholder, "#"+strconv.Itoa(position+1))
	f.steps = 0
	switch rv := reflect.ValueOf(v); {
	case arg.Service != "":
		f.add(name, arg.Service, kindService)
	case arg.Type == reflect.TypeFor[context.Context](), arg.Type == reflect.TypeFor[*http.Request](), arg.Type == reflect.TypeFor[http.ResponseWriter]():
		f.add(name, arg.Type.String(), kindNote)
	case len(arg.Fields) > 0 && !arg.Optional && !f.masker.secret(name) && reflect.Indirect(rv).Kind() == reflect.Struct:
		// A ResetPasswordInput is not secret as a whole: its fields say what is.
		f.fields(name, reflect.Indirect(rv), 0)
	default:
		f.named(name, rv, 0, arg.Name, arg.Placeholder)
	}
}

func (f *flattener) add(name, text string, k kind) {
	if !f.hidden {
		f.rows = append(f.rows, value{name, text, k})
	} else if k == kindText || k == kindLiteral && text != "true" && text != "false" {
		f.masker.learn(text)
	}
}

// named adds v, or one masked row if its type or one of its names is secret.
func (f *flattener) named(path string, v reflect.Value, depth int, names ...string) {
	if f.steps++; f.steps > mostSteps {
		return
	}
	for hops := 0; (v.Kind() == reflect.Pointer || v.Kind() == reflect.Interface) && hops < deepest; hops++ {
		if id := f.services[v.Type().String()]; id != "" && v.Kind() == reflect.Pointer && !v.IsNil() && depth > 0 {
			f.add(path, id, kindService)
			return
		}
		v = v.Elem()
	}
	if !v.IsValid() {
		f.add(path, "nil", kindNote)
		return
	}
	typeName, _, _ := strings.Cut(v.Type().Name(), "[")
	if !f.hidden && (f.masker.secret(names...) || f.masker.secret(typeName)) {
		f.add(path, masked, kindSecret)
		f.hidden = true
		defer func() { f.hidden = false }()
	}
	if typeName == "Optional" && v.Type().PkgPath() == reflect.TypeFor[resolver.Argument]().PkgPath() {
		if v.FieldByName("Present").Bool() {
			f.named(path, v.FieldByName("Value"), depth)
		} else {
			f.add(path, "absent", kindNote)
		}
		return
	}
	f.value(path, v, depth)
}

func (f *flattener) value(path string, v reflect.Value, depth int) {
	if text, ok := f.ownText(v); ok {
		f.add(path, text, kindLiteral)
		if !f.hidden {
			return
		}
	}
	list := v.Kind() == reflect.Slice || v.Kind() == reflect.Array
	switch {
	case v.Kind() == reflect.String:
		f.add(path, v.String(), kindText)
	case isScalar(v):
		f.add(path, fmt.Sprint(v), kindLiteral)
	case list && v.Type().Elem().Kind() == reflect.Uint8:
		f.add(path, count(v.Len(), "byte"), kindNote)
	case (list || v.Kind() == reflect.Map) && v.Len() == 0:
		f.add(path, "empty", kindNote)
	case depth >= deepest:
		f.add(path, v.Type().String(), kindNote)
	case list:
		for i := range min(v.Len(), mostSteps) {
			f.named(path+"["+strconv.Itoa(i)+"]", v.Index(i), depth+1)
		}
	case v.Kind() == reflect.Map:
		f.entries(path, v, depth)
	case v.Kind() == reflect.Struct:
		f.fields(path, v, depth)
	default:
		f.add(path, v.Type().String(), kindNote)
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
			if field.IsExported() || field.Anonymous || f.masker.secret(field.Name) {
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
		f.named(path+"."+field.Name, item, depth+1, names...)
	}
	if !shown {
		f.add(path, v.Type().String(), kindNote)
	}
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}
