package input

import (
	"context"
	"fmt"
	"reflect"
	"strings"

	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/resolver/internal/attribute"
	"github.com/wireloom/wireloom/resolver/internal/nullable"
)

// Config is what a [Reader] works with.
type Config struct {
	// BodyLimit and UploadLimit are those of resolver.Config.
	BodyLimit, UploadLimit int64
	// CheckTags applies the validate tags of the struct that input points to.
	// It is nil if the application has no validator.
	CheckTags func(ctx context.Context, input any, bodyTag string) ([]Fault, error)
	// FaultsOf turns the error of a struct's Validate method into faults, or
	// into the error that ends the request.
	FaultsOf func(error) ([]Fault, error)
}

// Mistake is something in an input type that could not work.
type Mistake struct {
	What string // completes "the action reads the argument, but"
	Fix  string // may be empty
}

type mistakes []Mistake

// add notes a mistake. Lines after the first are the fix.
func (m *mistakes) add(format string, args ...any) {
	what, fix, _ := strings.Cut(fmt.Sprintf(format, args...), "\n")
	*m = append(*m, Mistake{what, fix})
}

// compiler makes one Reader.
type compiler struct {
	in       *Reader
	names    *attribute.Names
	shapes   map[shapeKey]*shape
	mistakes mistakes
}

// Compile returns the reader of t, or nil if t is no input. names supplies the
// path fields. If the route asks for it, any type that [CanBeBody] is an input.
// A reader that comes with mistakes must not be asked to read.
func Compile(t reflect.Type, asked bool, names *attribute.Names, config Config) (*Reader, []Mistake) {
	in := &Reader{config: config, pointer: t.Kind() == reflect.Pointer}
	c := &compiler{in: in, names: names, shapes: map[shapeKey]*shape{}}
	t = gotype.Indirect(t)
	item := t
	if t.Kind() == reflect.Slice {
		item = gotype.Indirect(t.Elem())
	}
	var l layout
	if item.Kind() == reflect.Struct && !nullable.IsScalar(item) {
		l = layoutOf(item, false)
	}
	switch {
	case l.tagged && item == t:
		c.addFields(t, l)
	case len(l.fieldsOf("json")) > 0:
		in.Fields, in.json = l.fieldsOf("json"), c.shape(t, "json", t.String())
	case asked && CanBeBody(t):
		in.json, item = c.shape(t, "json", t.String()), gotype.Held(t)
		in.validatesWhole = item != t && reflect.PointerTo(t).Implements(reflect.TypeFor[validatable]())
	default:
		return nil, nil
	}
	c.addValidation(item)
	return in, c.mistakes
}

// CanBeBody reports whether t can take a whole JSON body without having tags.
func CanBeBody(t reflect.Type) bool {
	t = gotype.Indirect(t)
	isBytes := t.Kind() == reflect.Slice && t.Elem() == reflect.TypeFor[byte]()
	isAny := t.Kind() == reflect.Interface && t.NumMethod() == 0
	return !nullable.IsScalar(t) && (isUnmarshaler(t) || isAny || gotype.IsCollection(t) && !isBytes)
}

func (c *compiler) addFields(t reflect.Type, l layout) {
	in := c.in
	in.Fields, in.embedded = l.fields, l.embedded
	c.mistakes = append(c.mistakes, l.mistakes...)
	for _, f := range l.fieldsOf("path") {
		fallback := c.defaultTag(t, f.StructField)
		in.path = append(in.path, pathField{f.StructField.Index, c.pathReader(t, f, fallback), fallback})
	}
	part := func(sources ...string) *shape {
		if len(l.fieldsOf(sources...)) == 0 {
			return nil
		}
		s := &shape{t: t, custom: isUnmarshaler(t)}
		c.addMembers(s, l, sources...)
		return s
	}
	in.texts, in.form, in.json = part("query", "header", "cookie"), part("form"), part("json")
	in.readsQuery = len(l.fieldsOf("query")) > 0
}

func (c *compiler) pathReader(t reflect.Type, f Field, fallback *defaultTag) *attribute.Reader {
	fieldType, placeholders := f.StructField.Type, c.names.Placeholders
	if !nullable.IsScalar(fieldType) {
		c.mistakes.add("a placeholder cannot spell %s, a %s", fieldName(t, f.StructField), fieldType)
		return nil
	}
	passed := c.names.IsPassed(f.Name)
	if i := c.names.Find(f.Name, placeholders); i >= 0 && !passed {
		return c.names.Placeholder(i, fieldType)
	}
	_, hasDefault := c.names.Default(f.Name)
	if !passed && !hasDefault && fallback == nil && nullable.Depth(fieldType) == 0 {
		var known string
		if len(placeholders) > 0 {
			known = "its placeholders are " + strings.Join(placeholders, ", ")
		}
		c.mistakes.add("the route has no placeholder {%s} for %s\n%s\nif only some routes have it, make the field a pointer",
			f.Name, fieldName(t, f.StructField), known)
	}
	return c.names.Attribute(f.Name, fieldType)
}

// defaultTag returns nil for a field without one.
func (c *compiler) defaultTag(t reflect.Type, f reflect.StructField) *defaultTag {
	tag := f.Tag.Get("default")
	if tag == "" {
		return nil
	}
	if textTypeOf(f.Type) == nil {
		c.mistakes.add("a default cannot spell %s, a %s", fieldName(t, f), f.Type)
		return nil
	}
	fallback, err := parseDefault(f.Type, tag)
	if err != nil {
		c.mistakes.add("the default of %s %v", fieldName(t, f), err)
	}
	return fallback
}

func (c *compiler) addValidation(t reflect.Type) {
	pointer := reflect.PointerTo(t)
	c.in.item = t
	c.in.hasValidate = pointer.Implements(reflect.TypeFor[validatable]())
	if m, ok := pointer.MethodByName("Validate"); ok && !c.in.hasValidate {
		c.mistakes.add("its method Validate would never be called: it is a %s\ndeclare it as Validate() error", gotype.Signature(pointer, m.Index))
	}
	switch tagged := findValidateTag(t, map[reflect.Type]bool{}); {
	case tagged == "" || t.Kind() != reflect.Struct:
	case c.in.config.CheckTags == nil:
		c.mistakes.add("nothing would check the validate tag of %s\nset resolver.Config.Validator, as the kernel does, or write a Validate() error method", tagged)
	default:
		c.in.Validated = t
	}
}
