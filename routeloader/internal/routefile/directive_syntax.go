package routefile

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
)

// parseDirective returns the table that a file would hold for a directive.
func parseDirective(text, controller string, pos problem.Pos) (name string, table *tomlfile.Node, err error) {
	const usage = "write //wireloom:route GET /posts/{id} name=post_show"
	var nowhere problem.Pos
	words, closed := splitWords(text)
	if !closed {
		return "", nil, problem.New(nowhere, "a quote is not closed").With(usage)
	}
	if len(words) > 0 && words[0] == "route" {
		words = words[1:]
	}
	at := slices.IndexFunc(words, func(word string) bool { return strings.ContainsAny(word, "/{=") })
	if at < 0 || words[at][strings.IndexAny(words[at], "/{=")] == '=' {
		return "", nil, problem.New(nowhere, "it has no path").With(usage)
	}
	table = &tomlfile.Node{Pos: pos, Fields: map[string]*tomlfile.Node{}}
	setKey(table, "controller", controller)
	setKey(table, "path", words[at])
	if at > 0 {
		setKey(table, "methods", strings.Join(words[:at], ","))
	}
	for _, word := range words[at+1:] {
		key, value, ok := strings.Cut(word, "=")
		switch {
		case !ok || key == "":
			return "", nil, problem.New(nowhere, "%q is not a key=value pair", word).With(usage)
		case key == "resource":
			return "", nil, problem.New(nowhere, "a directive cannot import routes").With("move resource to a route file")
		case key == "name" && name == "":
			name = value
		case key == "name" || isTaken(table, key):
			return "", nil, problem.New(nowhere, "%s is set twice", key).With("remove one")
		default:
			setKey(table, key, value)
		}
	}
	return name, table, nil
}

// isTaken reports whether something stands in the place of a key.
func isTaken(table *tomlfile.Node, key string) bool {
	outer, inner, dotted := strings.Cut(key, ".")
	n := table.Fields[outer]
	return n != nil && (!dotted || n.Fields == nil || n.Fields[inner] != nil)
}

// setKey adds a key that is not taken, such as "host" or "defaults.page".
func setKey(table *tomlfile.Node, key, text string) {
	n := valueNode(key, text, table.Pos)
	if outer, inner, dotted := strings.Cut(key, "."); dotted {
		if table.Fields[outer] == nil {
			addField(table, outer, &tomlfile.Node{Pos: table.Pos, Fields: map[string]*tomlfile.Node{}})
		}
		table, key = table.Fields[outer], inner
	}
	addField(table, key, n)
}

// valueNode gives text the type that its key calls for.
func valueNode(key, text string, pos problem.Pos) *tomlfile.Node {
	n := &tomlfile.Node{Pos: pos, Value: text}
	switch {
	case key == "priority":
		if number, err := strconv.ParseInt(text, 10, 64); err == nil {
			n.Value = number
		}
	case key == "middleware" || key == "arguments" || key == "alias":
		n.Value = nil
		for item := range strings.SplitSeq(text, ",") {
			n.Items = append(n.Items, &tomlfile.Node{Pos: pos, Value: item})
		}
	case strings.HasPrefix(key, "defaults.") && (text == "true" || text == "false"):
		n.Value = text == "true"
	}
	return n
}

// splitWords splits at spaces outside double quotes, and drops the quotes.
func splitWords(text string) (words []string, closed bool) {
	quoted := false
	var word strings.Builder
	for _, r := range text + " " {
		switch {
		case r == '"':
			quoted = !quoted
		case quoted || !unicode.IsSpace(r):
			word.WriteRune(r)
		case word.Len() > 0:
			words = append(words, word.String())
			word.Reset()
		}
	}
	return words, !quoted
}
