package parameter

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
)

// A Token is plain text, %name%, or %source(text)%.
type Token struct {
	Text, Source string
	name         string
	unclosed     bool // an %env( without its )%
}

// String spells a token that has a source.
func (t Token) String() string { return "%" + t.Source + "(" + t.Text + ")%" }

// tokenize splits a string at its references. A % that starts none is text.
func tokenize(s string) []Token {
	var tokens []Token
	for s != "" {
		before, after, found := strings.Cut(s, "%")
		if before != "" {
			tokens = append(tokens, Token{Text: before})
		}
		if !found {
			break
		}
		name := after[:len(after)-len(strings.TrimLeftFunc(after, isNameRune))]
		rest := after[len(name):]
		key, tail, closed := strings.Cut(rest, ")%")
		switch isName := name != "" && !strings.ContainsAny(name[:1], "0123456789./-"); {
		case isName && strings.HasPrefix(rest, "%"):
			tokens, s = append(tokens, Token{name: name}), rest[1:]
		case isName && strings.HasPrefix(rest, "(") && closed:
			tokens, s = append(tokens, Token{Source: name, Text: key[1:]}), tail
		case name == "env" && strings.HasPrefix(rest, "("):
			tokens, s = append(tokens, Token{unclosed: true}), rest
		default:
			tokens, s = append(tokens, Token{Text: "%"}), strings.TrimPrefix(after, "%")
		}
	}
	return tokens
}

func isNameRune(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("_.-/", r)
}

// An Expansion is a string with its parameters and variables replaced.
type Expansion struct {
	Parts    []Token  // text, and what only a source service can fill in
	External []string // the variables and sources that have a part in it
}

// Text returns the expansion, and false if part of it must wait for a source.
func (e Expansion) Text() (string, bool) {
	var b strings.Builder
	for _, part := range e.Parts {
		if part.Source != "" {
			return "", false
		}
		b.WriteString(part.Text)
	}
	return b.String(), true
}

// maxExpansion stops parameters that multiply each other from filling the memory.
const maxExpansion = 1 << 16

// Expand replaces the references in the scalar n. The trail lists the
// parameters that lead to it.
func (ps *Set) Expand(n *tomlfile.Node, trail []string) (Expansion, error) {
	if known, ok := ps.texts[n]; ok {
		return known, nil
	}
	text, ok := n.Value.(string)
	if !ok {
		return Expansion{Parts: []Token{{Text: TextOf(n.Value)}}}, nil
	}
	var e Expansion
	var problems problem.List
	for _, t := range tokenize(text) {
		next, err := ps.expandToken(t, n.Pos, trail)
		problems.Merge(err)
		e.Parts = append(e.Parts, next.Parts...)
		for _, name := range next.External {
			if !slices.Contains(e.External, name) {
				e.External = append(e.External, name)
			}
		}
		if len(e.Parts) > maxExpansion {
			problems.Add(n.Pos, "this value expands to more than %d pieces", maxExpansion)
		}
		if len(problems) > 0 && !problems[len(problems)-1].Unset {
			break
		}
	}
	if len(problems) > 0 {
		return Expansion{}, problems.Err()
	}
	ps.texts[n] = e
	return e, nil
}

func (ps *Set) expandToken(t Token, pos problem.Pos, trail []string) (Expansion, error) {
	p, err := ps.follow(t, pos, trail)
	if err != nil {
		return Expansion{}, err
	}
	var external []string
	if t.Source != "" {
		external = []string{t.Source + "(" + t.Text + ")"}
	}
	if t.Source == "env" {
		v, _ := parseVariable(t.Text)
		value, set, err := ps.Env.read(v, pos)
		if set || p == nil {
			return Expansion{[]Token{{Text: value}}, external}, err
		}
	}
	if p == nil {
		return Expansion{[]Token{t}, external}, nil
	}
	if v := reflect.ValueOf(p.Value.Value); !v.IsValid() || v.Kind() == reflect.Slice || v.Kind() == reflect.Map {
		return Expansion{}, problem.New(pos, "the parameter %q is %s, which cannot be part of a string", p.Name(), p.Value.Kind())
	}
	return ps.Expand(p.Value, append(slices.Clip(trail), p.Name()))
}

// follow returns the parameter that a token refers to, or nil if it refers to
// none. The trail lists the parameters that are being expanded.
func (ps *Set) follow(t Token, pos problem.Pos, trail []string) (*Parameter, error) {
	name := t.name
	if t.unclosed {
		return nil, problem.New(pos, "%%env( is not closed").With("write %env(NAME)%, or %% for a percent sign")
	}
	if t.Source == "env" {
		v, err := parseVariable(t.Text)
		if err != nil {
			return nil, problem.Place(pos, "", err)
		}
		name = v.parameter
	}
	if name == "" {
		return nil, nil
	}
	p := ps.Get(name)
	if p == nil {
		return nil, problem.New(pos, "there is no parameter %q", name).
			With(cmp.Or(problem.DidYouMean(name, ps.Names()), "set it under [parameters], or write %% for a percent sign"))
	}
	if i := slices.IndexFunc(trail, func(seen string) bool { return Fold(seen) == Fold(name) }); i >= 0 {
		// Starting at the least name makes every way into the cycle report it alike.
		cycle := trail[i:]
		first := slices.Index(cycle, slices.Min(cycle))
		cycle = slices.Concat(cycle[first:], cycle[:first+1])
		return nil, problem.New(ps.Get(cycle[0]).Value.Pos, "the parameters form a cycle: %s", strings.Join(cycle, " -> "))
	}
	return p, nil
}

// Whole returns the parameter whose whole value n stands for, as in "%name%",
// or nil. Such a value need not be text.
func (ps *Set) Whole(n *tomlfile.Node, trail []string) (*Parameter, error) {
	text, _ := n.Value.(string)
	tokens := tokenize(text)
	if len(tokens) != 1 || !ps.Env.isParameter(tokens[0]) {
		return nil, nil
	}
	return ps.follow(tokens[0], n.Pos, trail)
}

// ExpandText expands text that is needed before there are services.
func (ps *Set) ExpandText(text string) (string, error) {
	n := &tomlfile.Node{Value: text}
	defer delete(ps.texts, n)
	e, err := ps.Expand(n, nil)
	if err != nil {
		return "", err
	}
	expanded, complete := e.Text()
	if !complete {
		return "", fmt.Errorf("%s needs a service, which is built too late for this\nuse a parameter or an environment variable", strings.Join(e.External, ", "))
	}
	return expanded, nil
}

// isParameter reports whether a token stands for a parameter's whole value.
func (e *Environment) isParameter(t Token) bool {
	if v, err := parseVariable(t.Text); t.Source == "env" && err == nil && v.parameter != "" {
		setting, _ := e.dotenv.lookup(v.name)
		return setting.Value == ""
	}
	return t.name != ""
}

// TextOf spells a scalar so that its parser reads it back.
func TextOf(value any) string {
	if t, ok := value.(time.Time); ok {
		return t.Format(time.RFC3339Nano)
	}
	return fmt.Sprint(value)
}
