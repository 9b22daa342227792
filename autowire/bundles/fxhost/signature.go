package fxhost

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"go.uber.org/dig"
	"go.uber.org/fx"
)

// A key is what fx knows a value by. For a group, typ is that of a member.
type key struct {
	typ         reflect.Type
	name, group string
}

// A slot is a parameter or a result, with the tag that it has or was annotated with.
type slot struct {
	typ reflect.Type
	tag reflect.StructTag
}

func (s slot) key() key {
	k := key{typ: s.typ, name: s.tag.Get("name")}
	k.group, _, _ = strings.Cut(s.tag.Get("group"), ",")
	if k.group != "" && s.typ.Kind() == reflect.Slice {
		k.typ = s.typ.Elem()
	}
	return k
}

func (s slot) isOptional() bool {
	optional, _ := strconv.ParseBool(s.tag.Get("optional")) // fx reports any other text
	return optional
}

func (s slot) hasFlag(flag string) bool {
	return slices.Contains(strings.Split(s.tag.Get("group"), ",")[1:], flag)
}

// A signature is what a function takes from fx, and gives to it.
type signature struct{ params, results []slot }

// signatureOf reads a target of fx.Provide or its like, and returns the function
// in it. That is invalid for a target that fx itself will refuse.
func signatureOf(target reflect.Value) (fn reflect.Value, s signature) {
	if !target.IsValid() {
		return fn, s
	}
	fn = target
	annotated := fxName(target.Type()) == "annotated"
	if annotated || target.Type() == reflect.TypeFor[fx.Annotated]() {
		fn = target.FieldByName("Target").Elem()
	}
	if fn.Kind() != reflect.Func {
		return reflect.Value{}, s
	}
	s = plainSignature(fn.Type())
	switch {
	case annotated:
		s.annotate(target.FieldByName("Annotations"))
	case fn.Type().IsVariadic():
		s.params = s.params[:len(s.params)-1]
	}
	if target.Type() == reflect.TypeFor[fx.Annotated]() {
		for i := range s.results {
			s.results[i].tag = reflect.StructTag(fmt.Sprintf("name:%q group:%q", target.FieldByName("Name").String(), target.FieldByName("Group").String()))
		}
	}
	return fn, signature{spread(s.params, dig.IsIn), spread(s.results, dig.IsOut)}
}

func plainSignature(t reflect.Type) (s signature) {
	for param := range t.Ins() {
		s.params = append(s.params, slot{typ: param})
	}
	if t.IsVariadic() {
		s.params[len(s.params)-1].tag = `optional:"true"`
	}
	for result := range t.Outs() {
		if !result.Implements(reflect.TypeFor[error]()) {
			s.results = append(s.results, slot{typ: result})
		}
	}
	return s
}

// annotate does to the slots what the annotations of fx.Annotate do to the function.
func (s *signature) annotate(annotations reflect.Value) {
	var as []reflect.Value
	for _, annotation := range annotations.Seq2() {
		switch a := reflect.Indirect(annotation.Elem()); fxName(a.Type()) {
		case "paramTagsAnnotation":
			setTags(s.params, a.FieldByName("tags"))
		case "resultTagsAnnotation":
			setTags(s.results, a.FieldByName("tags"))
		case "fromAnnotation":
			setTypes(s.params, a.FieldByName("targets"))
		case "asAnnotation":
			as = append(as, a.FieldByName("targets"))
		case "lifecycleHookAnnotation": // a hook takes only what its function takes or returns
		default:
			panic("it does not know the annotation " + a.Type().String())
		}
	}
	if len(as) == 0 {
		return
	}
	declared := s.results
	s.results = nil
	for _, targets := range as {
		results := slices.Clone(declared)
		setTypes(results, targets)
		s.results = append(s.results, results...)
	}
}

func setTags(slots []slot, tags reflect.Value) {
	for i := range min(len(slots), tags.Len()) {
		slots[i].tag = reflect.StructTag(tags.Index(i).String())
	}
}

func setTypes(slots []slot, pointers reflect.Value) {
	for i := range min(len(slots), pointers.Len()) {
		if t := pointers.Index(i).Elem().Type(); t != reflect.TypeOf(fx.Self()) {
			slots[i].typ = t.Elem()
		}
	}
}

// spread replaces each fx.In or fx.Out struct by its fields.
func spread(slots []slot, isStruct func(any) bool) []slot {
	var flat []slot
	for _, s := range slots {
		if s.typ.Kind() != reflect.Struct || !isStruct(s.typ) {
			flat = append(flat, s)
			continue
		}
		for f := range s.typ.Fields() {
			if f.IsExported() {
				flat = append(flat, spread([]slot{{f.Type, f.Tag}}, isStruct)...)
			}
		}
	}
	return flat
}

// fxName returns the name of a type of the package fx, or "".
func fxName(t reflect.Type) string {
	if t.PkgPath() != reflect.TypeFor[fx.App]().PkgPath() {
		return ""
	}
	return t.Name()
}
