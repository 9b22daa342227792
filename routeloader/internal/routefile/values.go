package routefile

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
)

// tableReader reads the values of one table, checking types and expanding parameters.
type tableReader struct {
	reader
	*declaration
	key    string // the key being read, for messages
	failed bool
}

func (t *tableReader) fail(n *tomlfile.Node, format string, args ...any) *problem.Problem {
	t.failed = true
	return t.problems.Add(n.Pos, "%s%s", t.label(), fmt.Sprintf(format, args...))
}

func typed[T any](t *tableReader, n *tomlfile.Node, want string) T {
	value, ok := n.Value.(T)
	if !ok {
		p := t.fail(n, "%s must be %s, not %s", t.key, want, n.Kind())
		if _, wantsText := any(value).(string); wantsText && n.Value != nil {
			p.With("put it in quotes")
		} else if _, isText := n.Value.(string); isText {
			p.With("write it without quotes")
		}
	}
	return value
}

func (t *tableReader) text(n *tomlfile.Node) string {
	return t.expand(n, typed[string](t, n, "a string"))
}

// list reads a list of strings, or one string as a list of one.
func (t *tableReader) list(n *tomlfile.Node) []string {
	if n.Items == nil {
		return []string{t.expand(n, typed[string](t, n, "a string or a list of strings"))}
	}
	list := make([]string, len(n.Items))
	t.key = "each item of " + t.key
	for i, item := range n.Items {
		list[i] = t.text(item)
	}
	return list
}

func tableOf[T any](t *tableReader, n *tomlfile.Node, example string, read func(*tomlfile.Node) T) map[string]T {
	key := t.key
	if n.Fields == nil {
		t.fail(n, "%s must be a table, not %s", key, n.Kind()).With("write " + key + " = { " + example + " }")
		return nil
	}
	table := make(map[string]T, len(n.Keys))
	for _, name := range n.Keys {
		t.key = key + "." + name
		table[name] = read(n.Fields[name])
	}
	return table
}

// plain reads a value of any type.
func (t *tableReader) plain(n *tomlfile.Node) any {
	switch text, isText := n.Value.(string); {
	case isText:
		return t.expand(n, text)
	case n.Fields != nil:
		return tableOf(t, n, "", t.plain)
	case n.Items != nil:
		list := make([]any, len(n.Items))
		for i, item := range n.Items {
			list[i] = t.plain(item)
		}
		return list
	}
	return n.Value
}

var parameterReference = regexp.MustCompile(`%%|%[^%\s]+%`)

func (t *tableReader) expand(n *tomlfile.Node, text string) string {
	switch {
	case t.dormant || !strings.Contains(text, "%"):
		return text
	case t.options.Expand != nil:
		expanded, err := t.options.Expand(text)
		t.problems.MergeAt(n.Pos, t.label(), err)
		t.failed = t.failed || err != nil
		return expanded
	}
	return parameterReference.ReplaceAllStringFunc(text, func(reference string) string {
		if reference != "%%" {
			t.fail(n, "%s is a parameter, and none are defined", reference).With("set LoadOptions.Expand, or write %% for a percent sign")
		}
		return "%"
	})
}
