package view

import (
	"fmt"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"text/template/parse"
)

// invocations reports the calls of functions that fail the page, or lose a value.
func (w warner) invocations() {
	bound := w.functions.bind(nil) // as templates see them
	for name, f := range w.files.library {
		if strings.HasPrefix(name, "@!") { // the application has replaced it
			continue
		}
		for _, v := range f.invocations() {
			if function := bound[v.function.Ident]; function != nil {
				w.argumentCount(v, reflect.TypeOf(function))
			}
			if v.target() == nil {
				continue
			}
			switch values, known := v.values(); {
			case known && (v.function.Ident == "path" || v.function.Ident == "url"):
				w.routeValues(v, values)
			case known && v.function.Ident == "t" && !w.unknownSettings:
				w.messageValues(v, values)
			}
		}
	}
}

func (w warner) warnAt(v invocation, name, format string, args ...any) {
	w.warn(name, v.file.label, v.file.line(v.function), format, args...)
}

func (w warner) argumentCount(v invocation, t reflect.Type) {
	if len(v.args) != t.NumIn() && (!t.IsVariadic() || len(v.args) < t.NumIn()-1) {
		w.warnAt(v, "wrong-argument-count", "%s gets the wrong number of arguments, %d, so the page fails\ngive it those of %s",
			v.function.Ident, len(v.args), t)
	}
}

var placeholder = regexp.MustCompile(`\{(\w+)\}`)

// placeholdersOf returns the names in a route's path.
func (w warner) placeholdersOf(route string) []string {
	var names []string
	for _, match := range placeholder.FindAllStringSubmatch(w.in.Router.Template(route), -1) {
		names = append(names, match[1])
	}
	return names
}

func (w warner) routeValues(v invocation, given map[string]parse.Node) {
	route := v.target().Text
	placeholders := w.placeholdersOf(route)
	values, literals := map[string]any{localeKey: w.catalog.locales[0]}, []string{}
	for name, value := range given {
		values[name] = 1 // a stand-in
		if text, ok := value.(*parse.StringNode); ok {
			values[name], literals = text.Text, append(literals, name)
		}
		for _, meant := range placeholders {
			if isSlip(name, meant) && given[meant] == nil && !slices.Contains(placeholders, name) {
				w.warnAt(v, "misspelt-placeholder", "the route %q has no {%s}, so that value goes into the query\nwrite %q", route, name, meant)
			}
		}
	}
	_, err := w.urls.Path(route, values)
	if err != nil && slices.ContainsFunc(literals, func(name string) bool { return strings.Contains(err.Error(), "of {"+name+"} does not match") }) {
		w.warnAt(v, "invalid-route-value", "%v, so the page fails\ngive a value that does", err)
	}
}

// messageValues compares a call's values with the message in each locale.
func (w warner) messageValues(v invocation, given map[string]parse.Node) {
	id, counted := v.target().Text, given["Count"] != nil
	reported := map[string]bool{}
	report := func(name, value, format string, args ...any) {
		if !reported[value] {
			reported[value] = true
			w.warnAt(v, name, format, args...)
		}
	}
	for _, locale := range w.catalog.locales {
		holder, _ := w.catalog.holder(locale, id) // a missing one has been a problem
		m := w.catalog.messages[holder][id]
		title := fmt.Sprintf("the message %q in %s", id, m.at)
		for _, form := range m.forms() {
			for _, field := range m.fields[form.name] {
				if given[field] == nil && (counted || form.name == "other") {
					report("missing-value", field, "%s uses {{.%s}}, which this call does not give\nadd %[2]q and a value to the call, or correct the message", title, field)
				}
			}
		}
		if len(m.forms()) > 1 && len(given) > 0 && !counted {
			report("missing-value", "Count", "%s has plural forms, but this call gives nothing to choose one by\nadd \"Count\" and the number to the call", title)
		}
		for _, name := range slices.Sorted(maps.Keys(given)) {
			bare := strings.Trim(name, "%{}")
			for _, foreign := range []string{"%" + bare + "%", "{" + bare + "}"} {
				if strings.Contains(m.Other, foreign) {
					report("unused-value", name, "%s shows %s as it is, not the value\nwrite {{.%s}} in the message, and %[3]q in the call", title, foreign, bare)
				}
			}
		}
	}
}
