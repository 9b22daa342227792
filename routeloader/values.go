package routeloader

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
)

// values reads the values of one table, checking types and expanding parameters.
type values struct {
	reader
	*declaration
	key    string // the key being read, for messages
	failed bool
}

func (v *values) fail(n *tomlfile.Node, format string, args ...any) *problem.Problem {
	v.failed = true
	return v.problems.Add(n.Pos, "%s%s", v.label(), fmt.Sprintf(format, args...))
}

func typed[T any](v *values, n *tomlfile.Node, want string) T {
	value, ok := n.Value.(T)
	if !ok {
		p := v.fail(n, "%s must be %s, not %s", v.key, want, n.Kind())
		if _, wantsText := any(value).(string); wantsText && n.Value != nil {
			p.With("put it in quotes")
		} else if _, isText := n.Value.(string); isText {
			p.With("write it without quotes")
		}
	}
	return value
}

func (v *values) text(n *tomlfile.Node) string {
	return v.expand(n, typed[string](v, n, "a string"))
}

// list reads a list of strings, or one string as a list of one.
func (v *values) list(n *tomlfile.Node) []string {
	if n.Items == nil {
		return []string{v.expand(n, typed[string](v, n, "a string or a list of strings"))}
	}
	list := make([]string, len(n.Items))
	v.key = "each item of " + v.key
	for i, item := range n.Items {
		list[i] = v.text(item)
	}
	return list
}

func entries[T any](v *values, n *tomlfile.Node, example string, read func(*tomlfile.Node) T) map[string]T {
	key := v.key
	if n.Fields == nil {
		v.fail(n, "%s must be a table, not %s", key, n.Kind()).With("write " + key + " = { " + example + " }")
		return nil
	}
	table := make(map[string]T, len(n.Keys))
	for _, name := range n.Keys {
		v.key = key + "." + name
		table[name] = read(n.Fields[name])
	}
	return table
}

// plain reads a value of any type.
func (v *values) plain(n *tomlfile.Node) any {
	switch text, isText := n.Value.(string); {
	case isText:
		return v.expand(n, text)
	case n.Fields != nil:
		return entries(v, n, "", v.plain)
	case n.Items != nil:
		list := make([]any, len(n.Items))
		for i, item := range n.Items {
			list[i] = v.plain(item)
		}
		return list
	}
	return n.Value
}

var parameterReference = regexp.MustCompile(`%%|%[^%\s]+%`)

func (v *values) expand(n *tomlfile.Node, text string) string {
	switch {
	case v.dormant || !strings.Contains(text, "%"):
		return text
	case v.options.Expand != nil:
		expanded, err := v.options.Expand(text)
		v.problems.MergeAt(n.Pos, v.label(), err)
		v.failed = v.failed || err != nil
		return expanded
	}
	return parameterReference.ReplaceAllStringFunc(text, func(reference string) string {
		if reference != "%%" {
			v.fail(n, "%s is a parameter, and none are defined", reference).With("set LoadOptions.Expand, or write %% for a percent sign")
		}
		return "%"
	})
}
