package gocode

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// spell writes t with an import path before each name, as reflect does in type
// arguments, and learns what those packages are called.
func (f *File) spell(t reflect.Type) string {
	if t.Name() != "" {
		f.learn(t, map[reflect.Type]bool{})
		return strings.TrimPrefix(t.PkgPath()+"."+t.Name(), ".")
	}
	switch t.Kind() {
	case reflect.Pointer:
		return "*" + f.spell(t.Elem())
	case reflect.Slice:
		return "[]" + f.spell(t.Elem())
	case reflect.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), f.spell(t.Elem()))
	case reflect.Map:
		return "map[" + f.spell(t.Key()) + "]" + f.spell(t.Elem())
	case reflect.Chan:
		elem := f.spell(t.Elem())
		if strings.HasPrefix(elem, "<-") {
			elem = "(" + elem + ")"
		}
		return t.ChanDir().String() + " " + elem
	case reflect.Func:
		return "func" + f.signature(t)
	case reflect.Struct:
		return "struct{" + strings.Join(f.fields(t), "; ") + "}"
	}
	var methods []string
	for m := range t.Methods() {
		methods = append(methods, strings.TrimPrefix(m.PkgPath+"."+m.Name, ".")+f.signature(m.Type))
	}
	if methods == nil {
		return "any"
	}
	return "interface{ " + strings.Join(methods, "; ") + " }"
}

func (f *File) signature(t reflect.Type) string {
	var in, out []string
	for param := range t.Ins() {
		in = append(in, f.spell(param))
	}
	if t.IsVariadic() {
		in[len(in)-1] = "..." + strings.TrimPrefix(in[len(in)-1], "[]")
	}
	for result := range t.Outs() {
		out = append(out, f.spell(result))
	}
	results := strings.Join(out, ", ")
	if len(out) > 1 {
		results = "(" + results + ")"
	}
	return strings.TrimSpace("(" + strings.Join(in, ", ") + ") " + results)
}

func (f *File) fields(t reflect.Type) []string {
	var fields []string
	for field := range t.Fields() {
		text := f.spell(field.Type)
		if !field.Anonymous {
			text = strings.TrimPrefix(field.PkgPath+"."+field.Name, ".") + " " + text
		}
		if field.Tag != "" {
			text += " " + strconv.Quote(string(field.Tag))
		}
		fields = append(fields, text)
	}
	return fields
}

// learn notes the name of t's package. reflect does not give type arguments, so
// it looks for those among the fields and methods of a generic type.
func (f *File) learn(t reflect.Type, seen map[reflect.Type]bool) {
	if t.PkgPath() != "" {
		f.names[t.PkgPath()], _, _ = strings.Cut(t.String(), ".")
	}
	if seen[t] || t.Name() != "" && !strings.Contains(t.Name(), "[") {
		return
	}
	seen[t] = true
	var parts []reflect.Type
	switch t.Kind() {
	case reflect.Map:
		parts = append(parts, t.Key(), t.Elem())
	case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Chan:
		parts = append(parts, t.Elem())
	case reflect.Func:
		parts = slices.AppendSeq(slices.Collect(t.Ins()), t.Outs())
	case reflect.Struct:
		for field := range t.Fields() {
			parts = append(parts, field.Type)
		}
	}
	if t.Name() != "" && t.Kind() != reflect.Interface {
		t = reflect.PointerTo(t)
	}
	for m := range t.Methods() {
		parts = append(parts, m.Type)
	}
	for _, part := range parts {
		f.learn(part, seen)
	}
}

func (f *File) function(fn Func) string {
	f.names[fn.Path] = cmp.Or(f.names[fn.Path], fn.Package)
	if fn.Result != nil {
		_, typeArguments, _ := strings.Cut(f.spell(fn.Result), "[")
		fn.Name += "[" + typeArguments
	}
	return fn.Path + "." + fn.Name
}

// sample writes a [Sample]. The methods of an interface panic, as does a function.
func (f *File) sample(t reflect.Type) string {
	switch kind := t.Kind(); kind {
	case reflect.Bool:
		return "false"
	case reflect.String:
		return `""`
	case reflect.Struct, reflect.Slice, reflect.Array, reflect.Map:
		return f.spell(t) + "{}"
	case reflect.Chan:
		return "make(" + f.spell(t) + ")"
	case reflect.Pointer:
		return "new(" + f.spell(t.Elem()) + ")"
	case reflect.Func:
		return "func" + f.signature(t) + ` { panic("not written yet") }`
	case reflect.Interface:
		return f.implementation(t)
	case reflect.UnsafePointer:
		return "nil"
	}
	return "0"
}

func (f *File) implementation(t reflect.Type) string {
	field, _, _ := strings.Cut(t.Name(), "[")
	if t.NumMethod() == 0 {
		return "struct{}{}"
	}
	// Only a name can be embedded, and it hides a method of that name.
	if _, hides := t.MethodByName(field); field == "" || hides {
		return fmt.Sprintf("func() %s { type fake = %[1]s; return struct{ fake }{} }()", f.spell(t))
	}
	return "struct{ " + f.spell(t) + " }{}"
}
