package load

import (
	"slices"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
)

func (l *loader) isTable(n *tomlfile.Node, name string) bool {
	if n.Fields == nil {
		p := l.Problems.Add(n.Pos, "%s must be a table, but is %s", name, n.Kind())
		if len(n.Items) > 0 && n.Items[0].Fields != nil {
			p.With("write a header with single brackets, not [[double]] ones")
		}
	}
	return n.Fields != nil
}

func (l *loader) stringOf(n *tomlfile.Node, name string) (string, bool) {
	if n == nil {
		return "", false
	}
	text, ok := n.Value.(string)
	if !ok {
		l.Problems.Add(n.Pos, "%s must be a string, but is %s", name, n.Kind())
	}
	return text, ok
}

// stringsOf returns the strings of a list, or a lone string.
func (l *loader) stringsOf(n *tomlfile.Node, name string) []*tomlfile.Node {
	return slices.DeleteFunc(itemsOf(n), func(item *tomlfile.Node) bool {
		_, ok := l.stringOf(item, "each of "+name)
		return !ok
	})
}

// itemsOf returns a list's items, or else the node itself.
func itemsOf(n *tomlfile.Node) []*tomlfile.Node {
	switch {
	case n == nil:
		return nil
	case n.Items != nil:
		return slices.Clone(n.Items)
	}
	return []*tomlfile.Node{n}
}

func (l *loader) boolOf(n *tomlfile.Node, name string, absent bool) bool {
	if n == nil {
		return absent
	}
	value, ok := n.Value.(bool)
	if !ok {
		l.Problems.Add(n.Pos, "%s must be true or false, but is %s", name, n.Kind())
		return absent
	}
	return value
}

// choiceOf returns the value of a key, or "" if that is absent or none of the choices.
func (l *loader) choiceOf(fields map[string]*tomlfile.Node, key, name string, choices ...string) string {
	value, ok := l.stringOf(fields[key], name+": "+key)
	if ok && !slices.Contains(choices, value) {
		l.Problems.Add(fields[key].Pos, "%s: unknown %s %q", name, key, value).With(problem.NearOrAll(value, choices, "the choices"))
		return ""
	}
	return value
}
