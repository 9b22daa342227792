package openapi

import (
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/wireloom/wireloom/internal/gotype"
)

// field describes an input field with its default and validate tags, and
// reports whether the client must send it.
func (s *schemas) field(f reflect.StructField, m mode) (schema object, required bool) {
	schema = s.schema(f.Type, m)
	rules := strings.FieldsFunc(f.Tag.Get("validate"), func(r rune) bool { return r == ',' })
	constrain(schema, f.Type, rules)
	if text := f.Tag.Get("default"); text != "" {
		if value, ok := literal(schema, text); ok {
			schema["default"] = value
		}
	}
	return schema, s.isRequired(f, m)
}

// isRequired reports whether the rules surely fail for a field that was left
// out: its own, or those of a field of the struct that it is.
func (s *schemas) isRequired(f reflect.StructField, m mode) bool {
	if f.Tag.Get("default") != "" {
		return false
	}
	entered := f.Type.Kind() == reflect.Struct && gotype.Bare(f.Type) == f.Type &&
		!slices.ContainsFunc(strings.Split(f.Tag.Get("validate"), ","), func(rule string) bool {
			return slices.Contains([]string{"-", "omitempty", "omitzero", "structonly", "nostructlevel"}, rule)
		})
	return s.refusesZero(f) || entered && slices.ContainsFunc(membersOf(f.Type, m), func(inner member) bool {
		return !inner.behindPointer && s.isRequired(inner.field, m)
	})
}

// constrain adds the rules that JSON Schema can say. It passes over the rest.
func constrain(schema object, t reflect.Type, rules []string) {
	mayBeNil := gotype.Bare(t) != t
	t = gotype.Bare(t)
	for i, rule := range rules {
		name, param, _ := strings.Cut(rule, "=")
		param = strings.NewReplacer("0x2C", ",", "0x7C", "|").Replace(param)
		switch {
		case name == "dive":
			rest := rules[i+1:]
			rest = rest[slices.Index(rest, "endkeys")+1:]
			for _, key := range [...]string{"items", "additionalProperties"} {
				if items, ok := schema[key].(object); ok {
					constrain(items, t.Elem(), rest)
				}
			}
			return
		case strings.Contains(rule, "|"):
		case typeOf(schema) == "string" && t.Kind() == reflect.String:
			if (name == "required" && !mayBeNil || name == "notblank") && schema["minLength"] == nil {
				schema["minLength"] = 1
			}
			constrainText(schema, name, param)
			constrainSize(schema, "Length", name, param)
			constrainValue(schema, name, param)
		case typeOf(schema) == "integer", typeOf(schema) == "number":
			constrainNumber(schema, name, param)
			constrainValue(schema, name, param)
		case typeOf(schema) == "array" && rule == "unique":
			schema["uniqueItems"] = true
		case typeOf(schema) == "array" && rule == "notblank" && schema["minItems"] == nil:
			schema["minItems"] = 1
		case typeOf(schema) == "array":
			constrainSize(schema, "Items", name, param)
		case t.Kind() == reflect.Map:
			constrainSize(schema, "Properties", name, param)
		}
	}
}

func formatOf(rule string) string {
	switch rule {
	case "email", "uuid", "ipv4", "ipv6", "hostname", "uri":
		return rule
	case "url", "http_url":
		return "uri"
	case "uuid3", "uuid4", "uuid5":
		return "uuid"
	}
	return ""
}

func constrainText(schema object, rule, param string) {
	patterns := map[string]string{
		"alpha": "^[a-zA-Z]+$", "alphanum": "^[a-zA-Z0-9]+$", "number": "^[0-9]+$",
		"startswith": "^" + regexp.QuoteMeta(param), "endswith": regexp.QuoteMeta(param) + "$", "contains": regexp.QuoteMeta(param),
	}
	switch {
	case formatOf(rule) != "":
		schema["format"] = formatOf(rule)
	case rule == "datetime" && param == "2006-01-02":
		schema["format"] = "date"
	case patterns[rule] != "" && schema["pattern"] == nil:
		schema["pattern"] = patterns[rule]
	}
}

func constrainSize(schema object, unit, rule, param string) {
	n, err := strconv.Atoi(param)
	if err != nil || n < 0 {
		return
	}
	switch rule {
	case "min", "gte":
		schema["min"+unit] = n
	case "gt":
		schema["min"+unit] = n + 1
	case "max", "lte":
		schema["max"+unit] = n
	case "lt":
		schema["max"+unit] = max(n-1, 0)
	case "len":
		schema["min"+unit], schema["max"+unit] = n, n
	}
}

func constrainNumber(schema object, rule, param string) {
	keyword := map[string]string{
		"min": "minimum", "gte": "minimum", "gt": "exclusiveMinimum",
		"max": "maximum", "lte": "maximum", "lt": "exclusiveMaximum", "len": "const",
	}[rule]
	if n, ok := number(param); ok && keyword != "" {
		schema[keyword] = n
	}
}

var oneofWord = regexp.MustCompile(`'[^']*'|\S+`)

func constrainValue(schema object, rule, param string) {
	switch rule {
	case "eq":
		if value, ok := literal(schema, param); ok {
			schema["const"] = value
		}
	case "oneof":
		var values []any
		for _, word := range oneofWord.FindAllString(param, -1) {
			if value, ok := literal(schema, strings.Trim(word, "'")); ok {
				values = append(values, value)
			}
		}
		if len(values) > 0 {
			schema["enum"] = values
		}
	}
}

// hasRules reports whether t, or a type that it holds, has a validate tag.
func hasRules(t reflect.Type, seen map[reflect.Type]bool) bool {
	if t = gotype.Held(t); t.Kind() != reflect.Struct || seen[t] {
		return false
	}
	seen[t] = true
	return slices.ContainsFunc(slices.Collect(t.Fields()), func(f reflect.StructField) bool {
		tag := f.Tag.Get("validate")
		return tag != "-" && (tag != "" || hasRules(f.Type, seen))
	})
}
