// Package directive reads //wireloom: comments. The generator checks them
// with it, and discovery turns the same text into service settings.
package directive

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/wireloom/wireloom/internal/problem"
)

// Prefix opens every directive.
const Prefix = "//wireloom:"

// Place is the kind of declaration that a directive stands on.
type Place int

// The places of a directive.
const (
	Elsewhere Place = iota
	OnPackage
	OnConstructor
	OnMethod
	OnType
)

// verbs holds the form of each directive and the places that take it.
var verbs = []struct {
	name, form string
	places     []Place
}{
	{"arg", "arg NAME VALUE", []Place{OnConstructor}},
	{"close", "close METHOD|false", []Place{OnConstructor}},
	{"errors", "errors STATUS...", []Place{OnMethod}},
	{"fields", "fields NAME...", []Place{OnConstructor}},
	{"ignore", "ignore [// reason]", []Place{OnConstructor, OnPackage}},
	{"lifetime", "lifetime singleton|request|transient", []Place{OnConstructor}},
	{"methods", "methods", []Place{OnConstructor, OnType}},
	{"name", "name ID", []Place{OnConstructor}},
	{"priority", "priority N", []Place{OnConstructor}},
	{"route", "route [METHODS] /PATH [key=value...]", []Place{OnMethod}},
	{"start", "start always|needed", []Place{OnConstructor}},
	{"status", "status STATUS...", []Place{OnMethod}},
	{"struct", "struct [value]", []Place{OnType}},
	{"tag", "tag NAME [key=value...]", []Place{OnConstructor}},
}

func (p Place) String() string {
	return [...]string{
		"", "a package clause", "a constructor (an exported function New or NewX)", "an exported method", "a type",
	}[p]
}

// Text returns what follows the prefix, if comment is a directive.
func Text(comment string) (string, bool) {
	text, ok := strings.CutPrefix(comment, Prefix)
	return strings.TrimRightFunc(text, unicode.IsSpace), ok
}

// Split returns the first word of text and the rest.
func Split(text string) (word, rest string) {
	if i := strings.IndexFunc(text, unicode.IsSpace); i >= 0 {
		return text[:i], strings.TrimSpace(text[i:])
	}
	return text, ""
}

// Misspelled returns a problem for a comment that was meant as a directive
// but that does not open with the exact prefix.
func Misspelled(pos problem.Pos, comment string) *problem.Problem {
	body := strings.TrimSpace(strings.TrimSuffix(comment[2:], "*/"))
	head, text, ok := strings.Cut(body, ":")
	if !ok || !strings.EqualFold(head, "wireloom") || strings.Contains(body, "\n") {
		return nil
	}
	exact := strings.HasPrefix(comment, Prefix)
	spaced := strings.TrimLeftFunc(text, unicode.IsSpace) != text
	if exact && !spaced || head != "wireloom" && (spaced || text == "") {
		return nil // a directive, or prose about Wireloom
	}
	return problem.New(pos, "%q is not read as a directive", comment).
		With(fmt.Sprintf("did you mean %q?", Prefix+strings.TrimSpace(text)))
}

// Check returns a problem if text is no directive for the place. It leaves
// the operands of a constructor's directives to Constructor.Add.
func Check(pos problem.Pos, text string, place Place) *problem.Problem {
	verb, rest := Split(text)
	var names []string
	for _, v := range verbs {
		names = append(names, v.name)
		if v.name != verb {
			continue
		}
		if !slices.Contains(v.places, place) {
			var places []string
			for _, p := range v.places {
				places = append(places, p.String())
			}
			return problem.New(pos, "%s%s has no effect here", Prefix, verb).
				With("put it directly above " + strings.Join(places, " or "))
		}
		if verb == "ignore" && rest != "" && !strings.HasPrefix(rest, "//") {
			return malformed(pos, verb, "takes nothing but a comment, not %q", rest)
		}
		if verb == "methods" && rest != "" || verb == "struct" && rest != "" && rest != "value" {
			return malformed(pos, verb, "does not take %q", rest)
		}
		if verb == "route" && !slices.ContainsFunc(strings.Fields(rest), isPath) {
			return malformed(pos, verb, "needs a path")
		}
		if verb == "status" || verb == "errors" {
			_, fault := parseStatuses(pos, verb, rest)
			return fault
		}
		return nil
	}
	return problem.New(pos, "unknown directive %s%s", Prefix, verb).
		With(problem.DidYouMean(verb, names), "the directives are "+strings.Join(names, ", "))
}

// isPath tells a path from a method or a key=value pair. The route loader checks the rest.
func isPath(word string) bool {
	key, _, _ := strings.Cut(word, "=")
	return strings.ContainsAny(key, "/{")
}

func malformed(pos problem.Pos, verb, format string, args ...any) *problem.Problem {
	p := problem.New(pos, "%s%s %s", Prefix, verb, fmt.Sprintf(format, args...))
	for _, v := range verbs {
		if v.name == verb {
			p.With("write " + Prefix + v.form)
		}
	}
	return p
}

// value reads a word or a Go string literal from the start of text.
func value(text string) (v, rest string, ok bool) {
	if !isQuoted(text) {
		v, rest = Split(text)
		return v, rest, true
	}
	quoted, err := strconv.QuotedPrefix(text)
	if err != nil {
		return "", "", false
	}
	v, err = strconv.Unquote(quoted)
	rest = text[len(quoted):]
	trimmed := strings.TrimSpace(rest)
	return v, trimmed, err == nil && (rest == "" || trimmed != rest)
}

func isQuoted(text string) bool { return strings.HasPrefix(text, `"`) || strings.HasPrefix(text, "`") }

// Struct reports whether the directives of a type make it a service, and whether
// that is the struct itself and not a pointer to it.
func Struct(texts []string) (service, value bool) {
	for _, text := range texts {
		if verb, rest := Split(text); verb == "struct" {
			return true, rest == "value"
		}
	}
	return false, false
}
