package view

import (
	"context"
	"errors"
	"fmt"
	"html/template"
	"maps"
	"net/http"
	"net/url"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// languageFunctions are those that every Go template has, and extends.
const languageFunctions = "and call eq extends ge gt html index js le len lt ne not or print printf println slice urlquery"

// functions is all that templates can call, beside the language's own.
type functions template.FuncMap

func (t *Templates) builtins() template.FuncMap {
	return template.FuncMap{
		"path": func(c *call, route string, pairs ...any) (string, error) {
			return c.link(route, pairs, t.urls.Path)
		},
		"url": func(c *call, route string, pairs ...any) (string, error) {
			return c.link(route, pairs, func(route string, values map[string]any) (string, error) {
				return t.urls.URL(c.request, route, values)
			})
		},
		"asset": func(c *call, name string) (string, error) {
			return t.assets.url(name, func(route string, values map[string]any) (string, error) {
				return t.urls.Link(c.request, route, values)
			})
		},
		"t": func(c *call, id string, pairs ...any) (string, error) {
			return c.catalog.translate(c.locale, id, pairs)
		},
		"locale":  func(c *call) string { return c.locale },
		"locales": func(c *call) []string { return slices.Clone(c.catalog.locales) },
	}
}

// link builds a route's address, which stays in the current locale if the
// route has a placeholder for that.
func (c *call) link(route string, pairs []any, build func(string, map[string]any) (string, error)) (string, error) {
	values, err := named(pairs)
	if err != nil {
		return "", err
	}
	if _, given := values[localeKey]; given {
		return build(route, values)
	}
	for _, locale := range []string{chosenLocale(c.request), c.locale} {
		if locale == "" {
			continue
		}
		values[localeKey] = locale
		address, err := build(route, values)
		if err != nil {
			continue
		}
		if u, err := url.Parse(address); err == nil && !u.Query().Has(localeKey) {
			return address, nil
		}
		break
	}
	delete(values, localeKey)
	return build(route, values)
}

// named reads names and values in turn, or one map with string keys.
func named(pairs []any) (map[string]any, error) {
	values := map[string]any{}
	if len(pairs) == 1 {
		if m := reflect.ValueOf(pairs[0]); m.Kind() == reflect.Map && m.Type().Key().Kind() == reflect.String {
			for name, value := range m.Seq2() {
				values[name.String()] = value.Interface()
			}
			return values, nil
		}
	}
	for pair := range slices.Chunk(pairs, 2) {
		name, ok := pair[0].(string)
		if !ok || len(pair) < 2 {
			return nil, errors.New(pairsRule)
		}
		values[name] = pair[1]
	}
	return values, nil
}

const pairsRule = `values come in pairs of a name and a value, such as "id" 7, or as one map`

// An owner is a service that supplies functions.
type owner struct{ id, source string }

func (o owner) String() string { return o.id + " (" + o.source + ")" }

// ownerPlace finds the file and line in an owner's text.
var ownerPlace = regexp.MustCompile(` \((.+):(\d+)\)$`)

// gatherFunctions joins the FuncMaps, which are keyed by their owners.
func gatherFunctions(builtins template.FuncMap, given map[string]template.FuncMap, found *problems) functions {
	all, owners := functions(builtins), map[string]string{}
	for name := range builtins {
		owners[name] = "the view bundle"
	}
	for name := range strings.FieldsSeq(languageFunctions) {
		owners[name] = "the template language"
	}
	for _, owner := range slices.Sorted(maps.Keys(given)) {
		var file string
		var line int
		if at := ownerPlace.FindStringSubmatch(owner); at != nil {
			file = at[1]
			line, _ = strconv.Atoi(at[2])
		}
		for name, function := range given[owner] {
			if other, taken := owners[name]; taken {
				found.add(file, line, "the template function %q comes from both %s and %s\nrename it, or leave it out of one of them", name, other, owner)
			} else if cause := refused(name, function); cause != nil {
				found.add(file, line, "the template function %q of %s cannot be used: %v", name, owner, cause)
			} else {
				all[name], owners[name] = function, owner
			}
		}
	}
	return all
}

// refused returns what html/template has against a function, or nil.
func refused(name string, function any) (cause any) {
	if function == nil {
		return "it is nil"
	}
	defer func() { cause = recover() }()
	template.New("").Funcs(template.FuncMap{name: function})
	return nil
}

// bind supplies each function's first parameter from the runner's call, where
// it is of a type that asks for that.
func (all functions) bind(r *runner) template.FuncMap {
	suppliers := map[reflect.Type]func() any{
		reflect.TypeFor[*call]():           func() any { return r.call },
		reflect.TypeFor[context.Context](): func() any { return r.call.ctx },
		reflect.TypeFor[*http.Request](): func() any {
			if r.call.request == nil {
				// The template turns a function's panic into its error.
				panic(fmt.Errorf("the function takes an %T, and this template is not rendered for one", r.call.request))
			}
			return r.call.request
		},
	}
	bound := template.FuncMap{}
	for name, function := range all {
		bound[name] = function
		if v := reflect.ValueOf(function); v.Type().NumIn() > 0 && suppliers[v.Type().In(0)] != nil {
			bound[name] = withFirst(v, suppliers[v.Type().In(0)])
		}
	}
	return bound
}

func withFirst(function reflect.Value, first func() any) any {
	t := function.Type()
	invoke := function.Call
	if t.IsVariadic() {
		invoke = function.CallSlice
	}
	rest := reflect.FuncOf(slices.Collect(t.Ins())[1:], slices.Collect(t.Outs()), t.IsVariadic())
	return reflect.MakeFunc(rest, func(args []reflect.Value) []reflect.Value {
		return invoke(append([]reflect.Value{reflect.ValueOf(first())}, args...))
	}).Interface()
}
