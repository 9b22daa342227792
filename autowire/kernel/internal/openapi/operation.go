package openapi

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/scalar"
	"github.com/wireloom/wireloom/internal/wiring"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

// endpoint is a route with its action, which is nil for a route with a Handler.
type endpoint struct {
	routeloader.Route
	template string
	action   *resolver.Action
	method   wiring.Method // what the catalog knows of the action
}

func (e endpoint) arguments() []resolver.Argument {
	if e.action == nil {
		return nil
	}
	return e.action.Arguments
}

func (e endpoint) takes(t reflect.Type) bool {
	return slices.ContainsFunc(e.arguments(), func(arg resolver.Argument) bool { return arg.Type == t })
}

func (e endpoint) takesErrors() bool { return e.takes(reflect.TypeFor[resolver.FieldErrors]()) }

// fields returns the input fields that come from any of the sources.
func (e endpoint) fields(sources ...string) []resolver.Field {
	var fields []resolver.Field
	for _, arg := range e.arguments() {
		for _, f := range arg.Fields {
			if slices.Contains(sources, f.In) {
				fields = append(fields, f)
			}
		}
	}
	return fields
}

// body returns the argument that reads the body, or nil.
func (e endpoint) body() *resolver.Argument {
	for _, arg := range e.arguments() {
		if isWholeBody(arg) || slices.ContainsFunc(arg.Fields, func(f resolver.Field) bool { return f.In == "json" || f.In == "form" }) {
			return &arg
		}
	}
	return nil
}

// isWholeBody reports whether the route has asked for a JSON body in a type without tags.
func isWholeBody(arg resolver.Argument) bool {
	return len(arg.Fields) == 0 && slices.Contains(arg.Resolvers, "input")
}

// operation describes one method. The route's placeholders are called names,
// and are listed under shown.
func (d *document) operation(e endpoint, method string, names, shown []string) object {
	operation := object{"summary": e.summary()}
	if e.action != nil {
		controller, _, _ := strings.Cut(e.action.String(), ":")
		operation["tags"] = []string{controller}
	}
	if parameters := d.parameters(e, names, shown); len(parameters) > 0 {
		operation["parameters"] = parameters
	}
	var failures []int
	security := d.security(e)
	if operation["security"] = security; len(security) > 0 {
		failures = append(failures, http.StatusUnauthorized)
	}
	if len(names) > 0 {
		failures = append(failures, http.StatusNotFound)
	}
	reads := len(e.fields("query", "header", "cookie")) > 0
	if body := e.body(); body != nil && method != http.MethodGet && method != http.MethodHead {
		operation["requestBody"] = object{"required": !body.Optional, "content": d.content(e, body)}
		failures, reads = append(failures, http.StatusRequestEntityTooLarge, http.StatusUnsupportedMediaType), true
	}
	if reads {
		failures = append(failures, http.StatusBadRequest)
	}
	if !e.takesErrors() && slices.ContainsFunc(e.arguments(), isValidated) {
		failures = append(failures, http.StatusUnprocessableEntity)
	}
	operation["responses"] = d.responses(e, failures)
	return operation
}

// summary is that of the action's doc comment, or else the route's name in words.
func (e endpoint) summary() string {
	words := []rune(strings.NewReplacer("_", " ", ".", " ").Replace(strings.Trim(e.Name, "_")))
	if len(words) > 0 {
		words[0] = unicode.ToUpper(words[0])
	}
	return cmp.Or(e.method.Summary, string(words))
}

func isValidated(arg resolver.Argument) bool {
	if !slices.Contains(arg.Resolvers, "input") {
		return false
	}
	type validatable interface{ Validate() error }
	hasMethod := implements[validatable](gotype.Held(arg.Type)) || isWholeBody(arg) && implements[validatable](gotype.Bare(arg.Type))
	return hasMethod || hasRules(arg.Type, map[reflect.Type]bool{})
}

func (d *document) parameters(e endpoint, names, shown []string) []object {
	var parameters []object
	add := func(in, name string, required bool, schema, style object) {
		if slices.ContainsFunc(parameters, func(p object) bool { return p["in"] == in && p["name"] == name }) {
			return // two input structs may read the same value
		}
		parameter := object{"in": in, "name": name, "schema": schema}
		if required {
			parameter["required"] = true
		}
		maps.Copy(parameter, style)
		parameters = append(parameters, parameter)
	}
	for i, name := range names {
		add("path", shown[i], true, d.placeholder(e, name), nil)
	}
	for _, f := range e.fields("query", "header", "cookie") {
		schema, required := d.field(f.StructField, asText)
		add(f.In, f.Name, required, schema, styleOf(f))
	}
	for _, name := range slices.Sorted(maps.Keys(e.Headers)) {
		schema := object{"type": "string"}
		if value := e.Headers[name]; value != "" && d.public(value) {
			schema["const"] = value
		}
		add("header", name, true, schema, nil)
	}
	return parameters
}

// styleOf says how a field is spelt, where that is not OpenAPI's default.
func styleOf(f resolver.Field) object {
	t := gotype.Bare(f.StructField.Type)
	isSingle := func(t reflect.Type) bool { return scalar.For(t) != nil || isFile(t) }
	switch {
	case isSingle(t) || f.In == "header":
	case t.Kind() != reflect.Slice || !isSingle(gotype.Bare(t.Elem())):
		return object{"style": "deepObject", "explode": true}
	case slices.Contains(strings.Split(f.StructField.Tag.Get(f.In), ",")[1:], "comma"):
		return object{"style": "form", "explode": false}
	}
	return nil
}

// goOnlySyntax finds what JSON Schema's dialect of regular expressions lacks or
// reads otherwise.
var goOnlySyntax = regexp.MustCompile(`\(\?[^:]|\\[pPAzQC]|\[:|\\x\{`)

func (d *document) placeholder(e endpoint, name string) object {
	schema := object{"type": "string"}
	for _, arg := range e.arguments() {
		if arg.Placeholder == name {
			schema = d.schema(gotype.Bare(arg.Type), asText)
		}
	}
	fold := func(s string) string { return strings.ToLower(strings.ReplaceAll(s, "_", "")) }
	for _, f := range e.fields("path") {
		if fold(f.Name) == fold(name) {
			schema, _ = d.field(f.StructField, asText)
		}
	}
	if requirement := e.Requirements[name]; requirement != "" && d.public(requirement) && schema["type"] == "string" && !goOnlySyntax.MatchString(requirement) {
		schema["pattern"] = "^(?:" + requirement + ")$"
	}
	if value := e.Defaults[name]; value != nil && d.public(fmt.Sprint(value)) {
		if typed, ok := literal(schema, fmt.Sprint(value)); ok {
			schema["default"] = typed
		}
	}
	return schema
}

func (d *document) content(e endpoint, body *resolver.Argument) object {
	content := object{}
	if len(e.fields("json")) > 0 || isWholeBody(*body) {
		content["application/json"] = object{"schema": d.schema(body.Type, asInput)}
	}
	fields := e.fields("form")
	if len(fields) == 0 {
		return content
	}
	var members []member
	encoding, hasFiles := object{}, false
	for _, f := range fields {
		members = append(members, member{name: f.Name, field: f.StructField})
		hasFiles = hasFiles || holdsFiles(f.StructField.Type, map[reflect.Type]bool{})
		if style := styleOf(f); style != nil {
			encoding[f.Name] = style
		}
	}
	form := object{"schema": d.object(members, asForm)}
	if len(encoding) > 0 {
		form["encoding"] = encoding
	}
	if content["multipart/form-data"] = form; !hasFiles {
		content["application/x-www-form-urlencoded"] = form
	}
	return content
}

func holdsFiles(t reflect.Type, seen map[reflect.Type]bool) bool {
	if t = gotype.Held(t); t.Kind() != reflect.Struct || seen[t] {
		return false
	}
	seen[t] = true
	return isFile(t) || slices.ContainsFunc(membersOf(t, asForm), func(m member) bool { return holdsFiles(m.field.Type, seen) })
}

// literal reads text as a value of a schema's type.
func literal(schema object, text string) (any, bool) {
	switch typeOf(schema) {
	case "string":
		return text, true
	case "boolean":
		return slices.Contains([]string{"true", "1", "on", "yes"}, strings.ToLower(text)), true
	case "integer", "number":
		return number(text)
	case "array":
		items, _ := schema["items"].(object)
		var values []any
		for item := range strings.SplitSeq(text, ",") {
			value, ok := literal(items, strings.TrimSpace(item))
			if !ok {
				return nil, false
			}
			values = append(values, value)
		}
		return values, true
	}
	return nil, false
}

// number keeps every digit, which a float64 would not.
func number(text string) (json.Number, bool) {
	_, err := strconv.ParseFloat(text, 64)
	return json.Number(text), err == nil && json.Valid([]byte(text))
}
