package validation

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
)

func (v *tagValidator) Check(t reflect.Type) error {
	c := tagCheck{tagValidator: v, seen: map[reflect.Type]bool{}}
	c.fields(t)
	return c.problems.Err()
}

// tagCheck tries each rule at boot, since the validator finds a wrong one only
// when a request reaches it, and then panics.
type tagCheck struct {
	*tagValidator
	seen     map[reflect.Type]bool
	problems problem.List
}

func (c *tagCheck) fields(t reflect.Type) {
	if t.Kind() != reflect.Struct || c.seen[t] {
		return
	}
	c.seen[t] = true
	for f := range t.Fields() {
		tag, name := f.Tag.Get("validate"), strings.TrimPrefix(t.Name()+"."+f.Name, ".")
		if tag == "-" || !f.IsExported() && !f.Anonymous && tag == "" {
			continue
		}
		reached, err := c.rules(t, f, tag)
		switch {
		case err != nil:
			c.problems.MergeAt(problem.Pos{}, fmt.Sprintf("the tag validate:%q of the field %s ", tag, name), err)
		case gotype.IsCollection(reached) && holdsTags(reached, map[reflect.Type]bool{}):
			c.problems.Add(problem.Pos{}, "the validate tags of %s would never be reached through the field %s", gotype.Held(reached), name).
				With(fmt.Sprintf(`tag it validate:%q, or validate:"-" to leave its items unchecked`, strings.TrimPrefix(tag+",dive", ",")))
		}
		c.fields(gotype.Held(f.Type))
	}
}

func holdsTags(t reflect.Type, seen map[reflect.Type]bool) bool {
	if t = gotype.Held(t); t.Kind() != reflect.Struct || seen[t] {
		return false
	}
	seen[t] = true
	for f := range t.Fields() {
		if tag := f.Tag.Get("validate"); tag != "-" && (f.IsExported() || f.Anonymous) && (tag != "" || holdsTags(f.Type, seen)) {
			return true
		}
	}
	return false
}

// rules checks a field's tag, and returns the type that its last dive reaches.
func (c *tagCheck) rules(parent reflect.Type, f reflect.StructField, tag string) (reflect.Type, error) {
	t := gotype.Bare(f.Type)
	if tag == "" {
		return t, nil
	}
	if !f.IsExported() && !f.Anonymous {
		return t, errors.New("would never be checked: the field is not exported")
	}
	if reason := c.try(reflect.Value{}, parent, tag); reason != "" {
		if _, rest, ok := strings.Cut(reason, "Undefined validation function '"); ok {
			unknown, _, _ := strings.Cut(rest, "'")
			return t, errors.New(strings.TrimSpace(fmt.Sprintf("has the unknown rule %q\n%s", unknown, problem.DidYouMean(unknown, c.commonRules()))))
		}
		return t, errors.New("is malformed: " + reason)
	}
	collection, inKeys := t, false
	for rule := range strings.FieldsFuncSeq(tag, func(r rune) bool { return r == ',' || r == '|' }) {
		switch name, param, _ := strings.Cut(rule, "="); {
		case name == "endkeys" && inKeys:
			t, inKeys = gotype.Bare(collection.Elem()), false
		case t.Kind() == reflect.Interface, name == "validateFn": // known only at run time
		case name == "dive" && !gotype.IsCollection(t):
			return t, fmt.Errorf("dives into a %s, which is no list or map", t)
		case name == "dive":
			collection, t = t, gotype.Bare(t.Elem())
		case name == "keys" && collection.Kind() != reflect.Map:
			return t, fmt.Errorf("checks the keys of a %s, which is no map", collection)
		case name == "keys":
			t, inKeys = collection.Key(), true
		default:
			for _, other := range otherFields(name, param) {
				if _, ok := structField(parent, other); !ok && !c.isOwn(name) {
					return t, fmt.Errorf("names the field %q, which is not beside it\nrules take the names of Go fields", other)
				}
			}
			if reason := c.try(sample(t, sampleDepth), parent, rule); reason != "" {
				return t, fmt.Errorf("has the rule %q, which does not fit a %s: %s", rule, t, reason)
			}
		}
	}
	return t, nil
}

// try returns what the validator panics with, or "". A sample may well be invalid.
func (c *tagCheck) try(value reflect.Value, parent reflect.Type, tag string) (reason string) {
	w := walk{tagValidator: c.tagValidator, ctx: context.Background()}
	r := &rules{mayNameField: true}
	if _, panicked := w.apply(subject{value: value, parent: sample(parent, sampleDepth)}, r, tag); panicked != nil {
		return fmt.Sprint(panicked)
	}
	return ""
}

// sampleDepth reaches what a rule can: the field of an item that a list points to.
const sampleDepth = 4

// sample returns a t whose pointers point to something, and whose lists and maps
// have an item. A zero value would keep a rule from looking that far.
func sample(t reflect.Type, depth int) reflect.Value {
	v := reflect.New(t).Elem()
	switch kind := t.Kind(); {
	case depth == 0:
	case kind == reflect.Pointer:
		v.Set(sample(t.Elem(), depth-1).Addr())
	case kind == reflect.Slice:
		v.Set(reflect.Append(v, sample(t.Elem(), depth-1)))
	case kind == reflect.Map:
		v.Set(reflect.MakeMap(t))
		v.SetMapIndex(reflect.Zero(t.Key()), sample(t.Elem(), depth-1))
	case kind == reflect.Struct:
		for f, value := range v.Fields() {
			if f.IsExported() {
				value.Set(sample(f.Type, depth-1))
			}
		}
	}
	return v
}

// otherFields returns the fields that a rule refers to.
func otherFields(rule, param string) []string {
	switch {
	case strings.HasSuffix(rule, "field"), strings.HasPrefix(rule, "field"),
		strings.HasPrefix(rule, "required_with"), strings.HasPrefix(rule, "excluded_with"):
		return strings.Fields(param)
	case strings.HasSuffix(rule, "_if"), strings.HasSuffix(rule, "_unless"):
		var names []string
		for pair := range slices.Chunk(ruleWords(param), 2) {
			names = append(names, pair[0])
		}
		return names
	}
	return nil
}

// ruleWords splits a parameter at spaces, except within single quotes.
func ruleWords(param string) []string {
	var words []string
	for i, part := range strings.Split(param, "'") {
		if i%2 == 1 {
			words = append(words, part)
		} else {
			words = append(words, strings.Fields(part)...)
		}
	}
	return words
}
