package autowire

import (
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
)

// A token is plain text, %name%, or %source(text)%.
type token struct {
	text, name, source string
	unclosed           bool // an %env( without its )%
}

// tokenize splits a string at its references. A % that starts none is text.
func tokenize(s string) []token {
	var tokens []token
	for s != "" {
		before, after, found := strings.Cut(s, "%")
		if before != "" {
			tokens = append(tokens, token{text: before})
		}
		if !found {
			break
		}
		name := after[:len(after)-len(strings.TrimLeftFunc(after, isNameRune))]
		rest := after[len(name):]
		key, tail, closed := strings.Cut(rest, ")%")
		switch isName := name != "" && !strings.ContainsAny(name[:1], "0123456789./-"); {
		case isName && strings.HasPrefix(rest, "%"):
			tokens, s = append(tokens, token{name: name}), rest[1:]
		case isName && strings.HasPrefix(rest, "(") && closed:
			tokens, s = append(tokens, token{source: name, text: key[1:]}), tail
		case name == "env" && strings.HasPrefix(rest, "("):
			tokens, s = append(tokens, token{unclosed: true}), rest
		default:
			tokens, s = append(tokens, token{text: "%"}), strings.TrimPrefix(after, "%")
		}
	}
	return tokens
}

func isNameRune(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("_.-/", r)
}

// variable is what stands in %env(...)%: [default:PARAMETER:][file:]NAME[:-TEXT].
type variable struct {
	name       string
	file       bool
	hasDefault bool
	parameter  string // the default, if it is a parameter
	text       string // the default otherwise
}

func parseVariable(spec string) (variable, error) {
	var v variable
	var rest string
	rest, v.text, v.hasDefault = strings.Cut(spec, ":-")
	if after, ok := strings.CutPrefix(rest, "default:"); ok && !v.hasDefault {
		v.parameter, rest, _ = strings.Cut(after, ":")
		v.hasDefault = true
	}
	if v.name, v.file = strings.CutPrefix(rest, "file:"); !isVariableName(v.name) {
		return v, fmt.Errorf("cannot read %%env(%s)%%\n"+
			"the forms are env(NAME), env(NAME:-text), env(default:parameter:NAME) and env(file:NAME)\n"+
			"a cast such as int: is not needed, since the receiving type decides", spec)
	}
	return v, nil
}

// An expansion is a string with its parameters and variables replaced.
type expansion struct {
	parts    []token  // text, and what only a source service can fill in
	external []string // the variables and sources that have a part in it
}

// text returns the expansion, and false if part of it must wait for a source.
func (e expansion) text() (string, bool) {
	var b strings.Builder
	for _, part := range e.parts {
		if part.source != "" {
			return "", false
		}
		b.WriteString(part.text)
	}
	return b.String(), true
}

// maxExpansion stops parameters that multiply each other from filling the memory.
const maxExpansion = 1 << 16

// expand replaces the references in the scalar n.
func (ps *parameters) expand(n *tomlfile.Node, trail []string) (expansion, error) {
	if known, ok := ps.texts[n]; ok {
		return known, nil
	}
	text, ok := n.Value.(string)
	if !ok {
		return expansion{parts: []token{{text: textOf(n.Value)}}}, nil
	}
	var e expansion
	var problems problem.List
	for _, t := range tokenize(text) {
		next, err := ps.expandToken(t, n.Pos, trail)
		problems.Merge(err)
		e.parts = append(e.parts, next.parts...)
		for _, name := range next.external {
			if !slices.Contains(e.external, name) {
				e.external = append(e.external, name)
			}
		}
		if len(e.parts) > maxExpansion {
			problems.Add(n.Pos, "this value expands to more than %d pieces", maxExpansion)
		}
		if len(problems) > 0 && !problems[len(problems)-1].Unset {
			break
		}
	}
	if len(problems) > 0 {
		return expansion{}, problems.Err()
	}
	ps.texts[n] = e
	return e, nil
}

func (ps *parameters) expandToken(t token, pos problem.Pos, trail []string) (expansion, error) {
	p, err := ps.follow(t, pos, trail)
	if err != nil {
		return expansion{}, err
	}
	var external []string
	if t.source != "" {
		external = []string{t.source + "(" + t.text + ")"}
	}
	if t.source == "env" {
		v, _ := parseVariable(t.text)
		value, set, err := ps.env.read(v, pos)
		if set || p == nil {
			return expansion{[]token{{text: value}}, external}, err
		}
	}
	if p == nil {
		return expansion{[]token{t}, external}, nil
	}
	if v := reflect.ValueOf(p.value.Value); !v.IsValid() || v.Kind() == reflect.Slice || v.Kind() == reflect.Map {
		return expansion{}, problem.New(pos, "the parameter %q is %s, which cannot be part of a string", p.name(), p.value.Kind())
	}
	return ps.expand(p.value, append(slices.Clip(trail), p.name()))
}

// isParameter reports whether a token stands for a parameter's whole value.
func (e *environment) isParameter(t token) bool {
	if v, err := parseVariable(t.text); t.source == "env" && err == nil && v.parameter != "" {
		value, _ := e.lookup(v.name)
		return value == ""
	}
	return t.name != ""
}

// read returns a variable's value, or else its default text. As in the shell
// and in Symfony, a default also replaces an empty value.
func (e *environment) read(v variable, pos problem.Pos) (value string, set bool, err error) {
	value, set = e.lookup(v.name)
	if v.hasDefault && value == "" {
		return v.text, false, nil
	}
	var p *problem.Problem
	if !set {
		p = problem.New(pos, "the environment variable %s is not set", v.name).
			With(fmt.Sprintf("set it (in dev and test, .env will do), or if it is no secret, give a default: %%env(%s:-text)%%", v.name))
	} else if v.file {
		data, err := os.ReadFile(value)
		if pathErr, ok := err.(*os.PathError); ok { //nolint:errorlint // ReadFile returns it unwrapped
			p = problem.New(pos, "the file that %s names cannot be read: %v", v.name, pathErr.Err)
		}
		value = strings.TrimSuffix(strings.TrimSuffix(string(data), "\n"), "\r")
	}
	if p != nil {
		p.Unset = true
		return "", true, p
	}
	e.hide(value)
	return value, true, nil
}

// textOf spells a scalar so that its parser reads it back.
func textOf(value any) string {
	if t, ok := value.(time.Time); ok {
		return t.Format(time.RFC3339Nano)
	}
	return fmt.Sprint(value)
}
