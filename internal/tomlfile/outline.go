package tomlfile

import (
	"strconv"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
)

// outliner makes one linear pass over a file before the parser sees it. The
// parser has no depth limit, takes quadratic time in the depth, and does not
// tell the lines of keys. Faults of syntax are the parser's to report: after
// one, the outliner goes on with the next line.
type outliner struct {
	text     string
	at       int
	pos      problem.Pos
	defined  map[*Node]bool // tables that have had their [header]
	lost     bool           // met a fault of syntax, so later findings may be false
	refused  bool           // met a limit
	problems problem.List
}

// level is how far from the root a table or a list lies.
type level struct {
	depth  int
	length int // of the keys on the way
}

func (l level) below(key string) level { return level{l.depth + 1, l.length + len(key)} }

// outline returns the file's tree with positions and order but no values.
func outline(text, name string) (*Node, problem.List) {
	o := &outliner{text: text, pos: problem.Pos{File: name, Line: 1}, defined: map[*Node]bool{}}
	root := &Node{Pos: problem.Pos{File: name}}
	table, at := root, level{}
	for o.skipBlank(); o.at < len(text); o.skipBlank() {
		var ok bool
		if o.take("[") {
			table, at, ok = o.header(root)
		} else {
			ok = o.pair(table, at)
		}
		if !ok {
			o.lost = true
			o.skipLine()
		}
	}
	return root, o.problems
}

func (o *outliner) take(token string) bool {
	ok := strings.HasPrefix(o.text[o.at:], token)
	if ok {
		o.at += len(token)
	}
	return ok
}

// until consumes and returns the text before the first of the given bytes.
func (o *outliner) until(stops string) string {
	rest := o.text[o.at:]
	if i := strings.IndexAny(rest, stops); i >= 0 {
		rest = rest[:i]
	}
	o.at += len(rest)
	return rest
}

func (o *outliner) skipLine() { o.until("\n") }

func (o *outliner) skipSpace() {
	for o.at < len(o.text) && (o.text[o.at] == ' ' || o.text[o.at] == '\t') {
		o.at++
	}
}

func (o *outliner) skipBlank() {
	for {
		o.skipSpace()
		if o.take("#") {
			o.skipLine()
		}
		if !o.take("\n") {
			return
		}
		o.pos.Line++
	}
}

func (o *outliner) report(format string, args ...any) *problem.Problem {
	p := problem.New(o.pos, format, args...)
	if !o.lost {
		o.problems = append(o.problems, p)
	}
	return p
}

// within reports whether a level is allowed, and ends the pass if it is not.
func (o *outliner) within(at level) bool {
	switch {
	case o.refused:
		return false
	case at.depth > MaxNesting:
		o.problems.Add(o.pos, "tables and lists are nested deeper than the limit of %d", MaxNesting).
			With("look for a missing ] or }, or flatten the value")
	case at.length > maxKey: // the parser copies a table's name for each key in it
		o.problems.Add(o.pos, "the name of a table or list is longer than the limit of %d bytes", maxKey).With("shorten it")
	default:
		return true
	}
	o.refused, o.at = true, len(o.text)
	return false
}

// key reads a dotted key in the table at a level, and returns the key's level.
func (o *outliner) key(at level) (parts []string, _ level, ok bool) {
	for o.within(at) {
		o.skipSpace()
		part, isQuoted := o.quoted()
		if !isQuoted {
			if part = o.until(" \t\n.=[]{},#\"'"); part == "" {
				break
			}
		}
		parts, at = append(parts, part), at.below(part)
		if o.skipSpace(); !o.take(".") {
			return parts, at, true
		}
	}
	return nil, at, false
}

// descend returns the node at a dotted key, and whether it was there before.
func (o *outliner) descend(n *Node, parts []string) (_ *Node, existed bool) {
	for _, part := range parts {
		if len(n.Items) > 0 {
			n = n.Items[len(n.Items)-1]
		}
		if n.Fields == nil {
			n.Fields = map[string]*Node{}
		}
		if _, existed = n.Fields[part]; !existed {
			n.Fields[part] = &Node{Pos: o.pos}
			n.Keys = append(n.Keys, part)
		}
		n = n.Fields[part]
	}
	return n, existed
}

func (o *outliner) header(root *Node) (table *Node, at level, ok bool) {
	isList := o.take("[")
	parts, at, ok := o.key(level{})
	if !ok || !o.within(at) || !o.take("]") || isList && !o.take("]") {
		return &Node{}, level{}, false
	}
	table, _ = o.descend(root, parts)
	switch {
	case isList:
		item := &Node{Pos: o.pos}
		table.Items = append(table.Items, item)
		return item, at, true
	case o.defined[table]:
		o.report("the table %q is defined twice, first on line %d", strings.Join(parts, "."), table.Pos.Line).
			With("rename one, or merge the two")
		return &Node{}, at, true
	}
	o.defined[table], table.Pos = true, o.pos
	return table, at, true
}

func (o *outliner) pair(table *Node, at level) bool {
	parts, at, ok := o.key(at)
	if !ok || !o.take("=") {
		return false
	}
	n, existed := o.descend(table, parts)
	if existed {
		o.report("the key %q is set twice, first on line %d", strings.Join(parts, "."), n.Pos.Line).With("remove one")
		n = &Node{}
	}
	o.skipSpace()
	return o.value(n, at)
}

// value reads what follows "=". As a table or a list it would lie at the level.
func (o *outliner) value(n *Node, at level) bool {
	switch {
	case o.take("["):
		return o.within(at) && o.sequence("]", func() bool {
			item := &Node{Pos: o.pos}
			n.Items = append(n.Items, item)
			return o.value(item, at.below(""))
		})
	case o.take("{"):
		return o.within(at) && o.sequence("}", func() bool { return o.pair(n, at) })
	}
	_, isQuoted := o.quoted()
	return isQuoted || o.until("\n,]}#") != ""
}

func (o *outliner) sequence(end string, item func() bool) bool {
	for o.skipBlank(); !o.take(end); o.skipBlank() {
		if !o.take(",") && !item() {
			return false
		}
	}
	return true
}

// quoted reads a string of any of the four kinds, if one starts here.
func (o *outliner) quoted() (content string, ok bool) {
	var quote string
	for _, q := range [...]string{`"""`, `'''`, `"`, `'`} {
		if o.take(q) {
			quote = q
			break
		}
	}
	if quote == "" {
		return "", false
	}
	start, escapes, reported := o.at, false, false
	for ; o.at < len(o.text) && !strings.HasPrefix(o.text[o.at:], quote); o.at++ {
		if o.text[o.at] == '\\' && quote[0] == '"' && o.at+1 < len(o.text) {
			o.at++
			escapes, reported = true, reported || o.badEscape()
		}
		if o.text[o.at] == '\n' {
			if len(quote) == 1 {
				o.lost = true
				return "", true
			}
			o.pos.Line++
		}
	}
	content = o.text[start:o.at]
	o.take(quote)
	for len(quote) == 3 && o.take(quote[:1]) { // quotes just before the closing three are content
	}
	if escapes {
		if plain, err := strconv.Unquote(`"` + content + `"`); err == nil {
			content = plain
		}
	}
	return content, true
}

// badEscape reports the character after a backslash, if the writer can only
// have meant the backslash itself: in a regular expression or a Windows path.
func (o *outliner) badEscape() bool {
	const fix = "put the text in single quotes, which keep backslashes: "
	switch c := o.text[o.at]; {
	case c == 'b':
		o.report(`in double quotes \b is a backspace character, not a word boundary`).
			With(fix+`'\b'`, `for a real backspace write \u0008`)
	case c > ' ' && c <= '~' && !strings.ContainsRune(`tnfre"\xuU`, rune(c)):
		o.report(`\%c is not an escape that TOML allows in double quotes`, c).With(fix + `'\` + string(c) + `'`)
	default:
		return false
	}
	return true
}
