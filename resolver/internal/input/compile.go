package input

import (
	"context"
	"fmt"
	"net/http"
	"reflect"
	"slices"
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
	shapes   map[reflect.Type]*shape
	mistakes mistakes
}

// Compile returns the reader of t, or nil if t is no input. names supplies the
// path fields. A reader that comes with mistakes must not be asked to read.
func Compile(t reflect.Type, names *attribute.Names, config Config) (*Reader, []Mistake) {
	in := &Reader{config: config, pointer: t.Kind() == reflect.Pointer}
	t = gotype.Indirect(t)
	in.list = t.Kind() == reflect.Slice
	item := t
	if in.list {
		item = gotype.Indirect(t.Elem())
	}
	if item.Kind() != reflect.Struct || nullable.IsScalar(item) {
		return nil, nil
	}
	l := layoutOf(item)
	if !l.tagged || in.list && len(l.jsonFields()) == 0 {
		return nil, nil
	}
	c := &compiler{in: in, names: names, shapes: map[reflect.Type]*shape{}}
	if in.list {
		in.Fields, in.json = l.jsonFields(), c.shape(t, t.String())
	} else {
		c.addFields(t, l)
	}
	c.addValidation(item)
	return in, c.mistakes
}

func (c *compiler) addFields(t reflect.Type, l layout) {
	in := c.in
	in.Fields, in.embedded = l.fields, l.embedded
	c.mistakes = append(c.mistakes, l.mistakes...)
	for _, f := range l.fields {
		fallback := c.defaultTag(t, f.StructField)
		switch {
		case f.In == "path":
			in.path = append(in.path, pathField{f.StructField.Index, c.pathReader(t, f, fallback), fallback})
		case f.In == "form" && isFile(f.StructField.Type):
			in.files = append(in.files, fileField{f.Name, f.StructField.Index})
		case f.In == "form":
			in.form = append(in.form, c.textField(t, f, fallback))
		case f.In != "json":
			in.texts = append(in.texts, c.textField(t, f, fallback))
			in.readsQuery = in.readsQuery || f.In == "query"
		}
		if fallback != nil && (f.In == "form" || f.In == "json") {
			in.bodyDefaults = append(in.bodyDefaults, fallback)
		}
	}
	if len(l.jsonFields()) > 0 {
		in.json = &shape{t: t, custom: isUnmarshaler(t)}
		c.addMembers(in.json, l)
	}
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

func (c *compiler) textField(t reflect.Type, f Field, fallback *defaultTag) textField {
	field, ok := textFieldOf(f.StructField)
	if !ok {
		c.mistakes.add("the %s cannot spell %s, a %s\nuse a scalar, a time, an encoding.TextUnmarshaler, or a list of them",
			f.In, fieldName(t, f.StructField), f.StructField.Type)
	}
	field.comma = field.list && slices.Contains(strings.Split(f.StructField.Tag.Get(f.In), ",")[1:], "comma")
	field.in, field.name, field.header, field.fallback = f.In, f.Name, http.CanonicalHeaderKey(f.Name), fallback
	return field
}

// defaultTag returns nil for a field without one.
func (c *compiler) defaultTag(t reflect.Type, f reflect.StructField) *defaultTag {
	tag := f.Tag.Get("default")
	if tag == "" {
		return nil
	}
	field, ok := textFieldOf(f)
	if !ok {
		c.mistakes.add("a default cannot spell %s, a %s", fieldName(t, f), f.Type)
		return nil
	}
	texts := []string{tag}
	if field.list {
		texts = splitList(nil, tag)
	}
	if err := field.store(reflect.New(f.Type).Elem(), texts); err != nil {
		c.mistakes.add("the default of %s %v", fieldName(t, f), err)
	}
	return &defaultTag{field, texts}
}

func (c *compiler) addValidation(t reflect.Type) {
	pointer := reflect.PointerTo(t)
	c.in.hasValidate = pointer.Implements(reflect.TypeFor[validatable]())
	if m, ok := pointer.MethodByName("Validate"); ok && !c.in.hasValidate {
		c.mistakes.add("its method Validate would never be called: it is a %s\ndeclare it as Validate() error", gotype.Signature(pointer, m.Index))
	}
	switch tagged := findValidateTag(t, map[reflect.Type]bool{}); {
	case tagged == "":
	case c.in.config.CheckTags == nil:
		c.mistakes.add("nothing would check the validate tag of %s\nset resolver.Config.Validator, as the kernel does, or write a Validate() error method", tagged)
	default:
		c.in.Validated = t
	}
}
