package autowire

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
)

// A site is where a configured value stands, and so how it is read.
type site struct {
	name     string   // for messages
	services bool     // "@id" and { tagged = ... } name services
	argument bool     // even where text is expected
	strict   bool     // a quoted number is an error
	trail    []string // the parameters that lead here
}

func (s site) within(p *parameter) site {
	return site{name: "the parameter " + quote(p.name()), trail: append(slices.Clip(s.trail), p.name())}
}

func (s site) at(part string) site {
	s.name += part
	return s
}

// convert plans how a configured value becomes a t.
func (w *wirer) convert(n *tomlfile.Node, t reflect.Type, s site) argument {
	if id, ok := serviceID(n, t, s); ok {
		return w.configuredService(id, t, n.Pos, s)
	}
	switch v := n.Value.(type) {
	case nil, string, Literal, Tagged:
	default:
		if value := reflect.ValueOf(v); value.Type().AssignableTo(t) {
			return constant(value)
		} else if isCollection(value.Type()) {
			n = treeOf(value, n.Pos)
		}
	}
	if text, ok := n.Value.(string); ok {
		if tokens := tokenize(text); len(tokens) == 1 && w.env.isParameter(tokens[0]) {
			p, err := w.parameters.follow(tokens[0], n.Pos, s.trail)
			if err != nil {
				w.node.failWith(err)
				return nil
			}
			return w.convert(p.value, t, s.within(p))
		}
	}
	switch tag, tagged := tagOf(n, t, s); {
	case isOptional(t):
		return optionalOf(t, w.convert(n, unwrap(t), s))
	case isLazy(t) && !w.early:
		return w.lazily(t, func(inner reflect.Type) argument { return w.convert(n, inner, s) })
	case tagged:
		return w.taggedWith(tag, t, n.Pos)
	case n.Value == nil && n.Items == nil && n.Fields == nil:
		return constant(reflect.Zero(t))
	case t.Kind() == reflect.Pointer:
		return pointerTo(t, w.convert(n, t.Elem(), s))
	case n.Items != nil:
		return w.convertList(n, t, s)
	case n.Fields != nil:
		return w.convertTable(n, t, s)
	}
	return w.convertScalar(n, t, s)
}

// serviceID returns the id in "@id". Outside an argument, text stays text.
func serviceID(n *tomlfile.Node, t reflect.Type, s site) (string, bool) {
	text, _ := n.Value.(string)
	id, ok := strings.CutPrefix(text, "@")
	return id, ok && s.services && !strings.HasPrefix(id, "@") && (s.argument || !isParameterType(t))
}

func tagOf(n *tomlfile.Node, t reflect.Type, s site) (string, bool) {
	if tag, ok := n.Value.(Tagged); ok {
		return string(tag), true
	}
	if field := n.Fields["tagged"]; field != nil && len(n.Keys) == 1 && s.services && t.Kind() != reflect.Struct && !isParameterType(t) {
		tag, ok := field.Value.(string)
		return tag, ok
	}
	return "", false
}

func (w *wirer) configuredService(id string, t reflect.Type, pos problem.Pos, s site) argument {
	id, optional := strings.CutPrefix(id, "?")
	if w.early {
		return constant(reflect.Zero(t))
	}
	if _, aliased := w.aliases[id]; optional && !aliased && len(w.matches(id)) == 0 {
		return constant(reflect.Zero(t))
	}
	if w.node.def.section != nil {
		w.need = need{name: s.name, typ: t}
	} else {
		s.name += " of " + w.node.def.label
	}
	return w.reference(id, t, pos, s.name)
}

// reference links the service with an id, as a t.
func (w *wirer) reference(id string, t reflect.Type, pos problem.Pos, subject string) argument {
	d, err := w.byID(id)
	if err != nil {
		var problems problem.List
		problems.MergeAt(pos, subject+": ", err)
		if isParameterType(t) {
			problems[0].With(`for text that starts with @, write "@@` + id + `"`)
		}
		w.node.failWith(problems)
		return nil
	}
	why := "configured at " + pos.String()
	switch {
	case d.typ.AssignableTo(t):
		return w.link(w.nodeFor(d, t), why)
	case isOptional(t):
		return optionalOf(t, w.reference(id, unwrap(t), pos, subject))
	case isLazy(t):
		return w.lazily(t, func(inner reflect.Type) argument { return w.reference(id, inner, pos, subject) })
	}
	w.node.fail(problem.New(pos, "%s: the service %q does not fit: %s", subject, id, mismatch(d.typ, t)))
	return nil
}

func pointerTo(t reflect.Type, inner argument) argument {
	if inner == nil {
		return nil
	}
	return func(f *frame) (reflect.Value, error) {
		v, err := inner(f)
		if err != nil {
			return v, err
		}
		pointer := reflect.New(t.Elem())
		pointer.Elem().Set(v)
		return pointer, nil
	}
}

func isAny(t reflect.Type) bool { return t.Kind() == reflect.Interface && t.NumMethod() == 0 }

func isFault(arg argument) bool { return arg == nil }

func (w *wirer) convertList(n *tomlfile.Node, t reflect.Type, s site) argument {
	if isAny(t) {
		t = reflect.TypeFor[[]any]()
	}
	if t.Kind() != reflect.Slice {
		return w.wrongKind(n, t, s)
	}
	items := make([]argument, len(n.Items))
	for i, item := range n.Items {
		items[i] = w.convert(item, t.Elem(), s.at(fmt.Sprintf("[%d]", i)))
	}
	if slices.ContainsFunc(items, isFault) {
		return nil
	}
	return sliceOf(t, items, nil)
}

func (w *wirer) convertTable(n *tomlfile.Node, t reflect.Type, s site) argument {
	if isAny(t) {
		t = reflect.TypeFor[map[string]any]()
	}
	if isRecord(t) {
		return w.record(n, reflect.Zero(t), s)
	}
	if t.Kind() != reflect.Map || !isCollection(t) {
		return w.wrongKind(n, t, s)
	}
	items := make([]argument, len(n.Keys))
	for i, key := range n.Keys {
		items[i] = w.convert(n.Fields[key], t.Elem(), s.at("."+key))
	}
	if slices.ContainsFunc(items, isFault) {
		return nil
	}
	return mapOf(t, n.Keys, items)
}

// record decodes a table over the struct base. A key that is wrong leaves its
// field as it was, so the result is never nil.
func (w *wirer) record(n *tomlfile.Node, base reflect.Value, s site) argument {
	var keys []string
	arg := w.recordFields(n, base, s, &keys)
	if n.Fields == nil {
		w.wrongKind(n, base.Type(), s)
	}
	var problems problem.List
	checkKeys(&problems, n, s.name, keys...)
	if len(problems) > 0 {
		w.node.failWith(problems)
	}
	return arg
}

func (w *wirer) recordFields(n *tomlfile.Node, base reflect.Value, s site, keys *[]string) argument {
	fields := make([]argument, base.NumField())
	for i := range fields {
		f := base.Type().Field(i)
		key, inline := keyOf(f)
		if inline {
			fields[i] = w.recordFields(n, base.Field(i), s, keys)
		}
		if key == "" {
			continue
		}
		*keys = append(*keys, key)
		switch value := n.Fields[key]; {
		case value == nil:
		case isRecord(f.Type) && value.Fields != nil:
			fields[i] = w.record(value, base.Field(i), s.at("."+key))
		case f.Type.Kind() == reflect.Pointer && !base.Field(i).IsNil() && f.Type.Elem().Kind() == reflect.Struct && value.Fields != nil:
			fields[i] = pointerTo(f.Type, w.record(value, base.Field(i).Elem(), s.at("."+key)))
		default:
			fields[i] = w.convert(value, f.Type, s.at("."+key))
		}
	}
	return structOf(base, fields)
}

// isRecord reports whether t is a struct that a table fills field by field.
func isRecord(t reflect.Type) bool {
	return t.Kind() == reflect.Struct && !isParameterType(t) && !isOptional(t)
}

// keyOf returns a field's key, which is empty if it has none. The fields of an
// inline struct are keys of the same table.
func keyOf(f reflect.StructField) (key string, inline bool) {
	tag, _, _ := strings.Cut(f.Tag.Get("toml"), ",")
	switch {
	case !f.IsExported() || tag == "-":
		return "", false
	case f.Anonymous && tag == "" && isRecord(f.Type):
		return "", true
	}
	return cmp.Or(tag, snake(f.Name)), false
}

func (w *wirer) wrongKind(n *tomlfile.Node, t reflect.Type, s site) argument {
	wanted, fix := "a "+t.String(), ""
	switch {
	case isParameterType(t) && t.Kind() == reflect.String:
		if wanted = "a string"; n.Value != nil {
			fix = "put it in quotes"
		}
	case t.Kind() == reflect.Slice:
		wanted = "a list"
	case t.Kind() == reflect.Map || isRecord(t):
		wanted = "a table"
	case t.Kind() == reflect.Bool:
		wanted = "true or false"
	case t.Kind() >= reflect.Int && t.Kind() <= reflect.Float64 && isStandard(t) && t.PkgPath() == "":
		wanted = "a number"
	case !isParameterType(t) && s.services:
		wanted = `a service, written "@id", of the type ` + t.String()
	}
	w.node.fail(w.valueProblem(n, s, fmt.Sprintf("must be %s, but is %s", wanted, n.Kind())), fix)
	return nil
}

// valueProblem names the value's place, and never the value, which may be secret.
func (w *wirer) valueProblem(n *tomlfile.Node, s site, complaint string) *problem.Problem {
	return w.consumed(problem.New(cmp.Or(n.Pos, w.node.def.pos()), "%s %s", s.name, complaint))
}

// consumed adds to a problem with a value what the value is for.
func (w *wirer) consumed(p *problem.Problem) *problem.Problem {
	if d := w.node.def; d.section == nil {
		p.With(fmt.Sprintf("%s needs it as %s (%s)", d.label, w.need, d.pos()))
	}
	return p
}
