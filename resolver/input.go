package resolver

import (
	"fmt"
	"mime/multipart"
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/resolver/internal/attribute"

	"github.com/wireloom/wireloom/resolver/internal/nullable"
	"github.com/wireloom/wireloom/resolver/internal/protocol"

	"github.com/wireloom/wireloom/internal/gotype"
)

// input is the plan for filling one input struct.
type input struct {
	res     *Resolver
	action  *Action
	pointer bool // the argument points to the struct
	list    bool // the argument is a list of structs: a JSON array
	skips   bool // the argument is Optional, and empty without a body

	embedded [][]int // embedded pointers, outermost first
	path     []pathField
	texts    []textField // query, header and cookie
	form     []textField
	files    []fileField
	json     *shape
	defaults []preset // of body fields

	hasQuery  bool
	hasTags   bool // validate tags
	hasMethod bool // Validate() error
}

type pathField struct {
	index []int
	bind  binder
}

// textField is filled from one text, or as a list from many.
type textField struct {
	in, name string
	key      string // a header's canonical name
	index    []int
	item     *nullable.Scalar
	list     bool
	depth    int // of the pointers and Optionals around a list
	fallback *preset
}

type fileField struct {
	name  string
	index []int
}

func (in *input) readsBody() bool { return in.json != nil || len(in.form)+len(in.files) > 0 }

func (an *analysis) fromInput(p *parameter) binder {
	in := &input{res: an.res, action: an.Action, skips: p.Optional}
	t := p.Type
	if in.pointer = t.Kind() == reflect.Pointer; in.pointer {
		t = t.Elem()
	}
	element := t
	if in.list = t.Kind() == reflect.Slice && !an.isVariadic(p); in.list {
		if element = t.Elem(); element.Kind() == reflect.Pointer {
			element = element.Elem()
		}
	}
	if element.Kind() != reflect.Struct || nullable.IsScalar(element) {
		return nil
	}
	l := layoutOf(element)
	if !l.tagged || in.list && !slices.ContainsFunc(l.fields, isJSONField) {
		return nil
	}
	b := &builder{analysis: an, param: p, shapes: map[reflect.Type]*shape{}}
	if in.list {
		p.Fields = slices.DeleteFunc(l.fields, func(f Field) bool { return !isJSONField(f) })
		in.json = b.shape(t, t.String())
	} else {
		p.Fields = l.fields
		b.fill(in, t, l)
	}
	b.validation(in, element)
	p.stage = stageInput
	if in.readsBody() {
		an.claimBody(p)
	}
	return in.bind
}

func isJSONField(f Field) bool { return f.In == "json" }

// builder plans one input argument.
type builder struct {
	*analysis
	param  *parameter
	shapes map[reflect.Type]*shape
}

// mistake reports a fault in an input type. Lines after the first are the fix.
func (b *builder) mistake(format string, args ...any) {
	first, rest, _ := strings.Cut(fmt.Sprintf(format, args...), "\n")
	b.fail("%s reads %s, but %s", b.Action, b.param, first).With(b.declared(), rest)
}

func (b *builder) fill(in *input, t reflect.Type, l layout) {
	in.embedded = l.embedded
	for _, f := range l.fields {
		switch f.In {
		case "path":
			in.path = append(in.path, pathField{f.StructField.Index, b.pathBinder(t, f)})
		case "query", "header", "cookie":
			in.texts = append(in.texts, b.textField(t, f))
			in.hasQuery = in.hasQuery || f.In == "query"
		case "form":
			if ft := f.StructField.Type; ft == reflect.TypeFor[*multipart.FileHeader]() || ft == reflect.TypeFor[[]*multipart.FileHeader]() {
				in.files = append(in.files, fileField{f.Name, f.StructField.Index})
			} else {
				in.form = append(in.form, b.textField(t, f))
			}
		}
		if f.In == "form" || f.In == "json" {
			if fallback := b.preset(t, f.StructField); fallback != nil {
				in.defaults = append(in.defaults, *fallback)
			}
		}
	}
	if slices.ContainsFunc(l.fields, isJSONField) {
		in.json = &shape{t: t, kind: kindObject, custom: isUnmarshaler(t)}
		b.members(in.json, l)
		return
	}
	for _, mistake := range l.mistakes {
		b.mistake("%s", mistake)
	}
}

func (b *builder) pathBinder(t reflect.Type, f Field) binder {
	ft, fallback := f.StructField.Type, b.preset(t, f.StructField)
	read := func(reader *attribute.Reader) binder {
		return func(c *call, dst reflect.Value) error {
			found, err := reader.Read(c.r, c.values, dst)
			if !found {
				fallback.apply(dst)
			}
			return err
		}
	}
	if !nullable.IsScalar(ft) {
		b.mistake("a placeholder cannot spell %s, a %s", fieldName(t, f.StructField), ft)
		return nil
	}
	given := b.names.IsPassed(f.Name)
	if i := b.names.Find(f.Name, b.Route.Placeholders); i >= 0 && !given {
		return read(b.names.Placeholder(i, ft))
	}
	_, hasDefault := b.names.Default(f.Name)
	if depth := nullable.Depth(ft); !given && !hasDefault && depth == 0 && fallback == nil {
		b.mistake("the route has no placeholder {%s} for %s\n%s\nif only some routes have it, make the field a pointer",
			f.Name, fieldName(t, f.StructField), listing("its placeholders are", b.Route.Placeholders))
	}
	return read(b.names.Attribute(f.Name, ft))
}

func (b *builder) textField(t reflect.Type, f Field) textField {
	field, ok := textFieldOf(f.StructField.Type)
	if !ok {
		b.mistake("the %s cannot spell %s, a %s\nuse a scalar, a time, an encoding.TextUnmarshaler, or a list of them",
			f.In, fieldName(t, f.StructField), f.StructField.Type)
	}
	field.in, field.name, field.key, field.index = f.In, f.Name, http.CanonicalHeaderKey(f.Name), f.StructField.Index
	field.fallback = b.preset(t, f.StructField)
	return field
}

func textFieldOf(t reflect.Type) (textField, bool) {
	field := textField{item: nullable.ScalarOf(t)}
	if inner, depth := gotype.Bare(t), nullable.Depth(t); field.item == nil && inner.Kind() == reflect.Slice {
		field.item, field.list, field.depth = nullable.ScalarOf(inner.Elem()), true, depth
	}
	return field, field.item != nil
}

// preset is a field's default tag.
type preset struct {
	field textField
	texts []string
}

// apply parses the default anew, so that requests share no pointer or list.
func (p *preset) apply(dst reflect.Value) {
	if p != nil {
		_ = p.field.store(dst, p.texts) // it parsed at boot
	}
}

func (b *builder) preset(t reflect.Type, f reflect.StructField) *preset {
	tag, ok := f.Tag.Lookup("default")
	if !ok || tag == "" {
		return nil
	}
	field, ok := textFieldOf(f.Type)
	if !ok {
		b.mistake("a default cannot spell %s, a %s", fieldName(t, f), f.Type)
		return nil
	}
	field.index = f.Index
	p := &preset{field, []string{tag}}
	if field.list {
		p.texts = splitList(nil, tag)
	}
	if err := field.store(reflect.New(f.Type).Elem(), p.texts); err != nil {
		b.mistake("the default of %s %v", fieldName(t, f), err)
	}
	return p
}

func (b *builder) validation(in *input, t reflect.Type) {
	if m, ok := reflect.PointerTo(t).MethodByName("Validate"); ok {
		if in.hasMethod = reflect.PointerTo(t).Implements(reflect.TypeFor[validatable]()); !in.hasMethod {
			b.mistake("its method Validate would never be called: it is a %s\ndeclare it as Validate() error",
				gotype.Signature(reflect.PointerTo(t), m.Index))
		}
	}
	tagged := findTag(t, "validate", map[reflect.Type]bool{})
	if tagged == "" {
		return
	}
	in.hasTags = true
	if b.res.config.Validator == nil {
		b.mistake("nothing would check the validate tag of %s\nset resolver.Config.Validator, as the kernel does, or write a Validate() error method", tagged)
		return
	}
	b.problems.MergeAt(b.pos, fmt.Sprintf("%s%s reads %s, but ", b.prefix, b.Action, b.param), b.res.config.Validator.Check(t))
}

// claimBody allows one reader of the body, on a route where there can be one.
func (an *analysis) claimBody(p *parameter) {
	hint := "if it is not meant to come from the client, add a value resolver for it"
	if p.Name != "" {
		hint += fmt.Sprintf(`, or take the service with resolvers = { %s = "service" }`, p.Name)
	}
	methods := an.Route.Methods
	switch {
	case an.body != nil:
		an.fail("%s reads the body twice, into %s and into %s", an, an.body, p).Because(ErrUnresolved).
			With(an.declared(), "merge them into one struct", hint)
	case len(methods) > 0 && !slices.ContainsFunc(methods, func(m string) bool { return !protocol.IsRead(m) }) &&
		!p.Optional && !slices.Contains(an.slots, reflect.TypeFor[FieldErrors]()):
		an.fail("%s reads %s from the body, but a %s request has none", an, p, methods[0]).Because(ErrUnresolved).
			With(an.declared(), "to read the query, tag its fields with query, not json or form", hint)
	}
	an.body = p
}
