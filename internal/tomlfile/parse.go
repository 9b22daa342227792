package tomlfile

import (
	"errors"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/wireloom/wireloom/internal/problem"
)

// Parse returns the root table of a file's content. The error is a
// problem.List.
func Parse(data []byte, name string) (*Node, error) {
	file := problem.Pos{File: name}
	if len(data) > MaxSize {
		return nil, problem.List{problem.New(file, "the file is larger than the limit of %d MiB", MaxSize>>20).
			With("split it into files that one file imports")}
	}
	if ext := strings.ToLower(path.Ext(name)); ext == ".yaml" || ext == ".yml" {
		return nil, problem.List{yaml(problem.Pos{File: name, Line: 1})}
	}
	text, err := Text(data, name)
	if err != nil {
		var problems problem.List
		problems.Merge(err)
		return nil, problems
	}
	root, problems := outline(text, name)
	if len(problems) > 0 {
		return nil, problems.Err()
	}
	values := map[string]any{}
	if _, err := toml.Decode(text, &values); err != nil {
		return nil, problem.List{explain(err, text, name)}
	}
	fill(root, values)
	return root, nil
}

// fill gives an outline the parser's values. The parser has the last word on
// what the file holds; the outline adds only order and lines.
func fill(n *Node, value any) {
	fields, items := n.Fields, n.Items
	n.Fields, n.Items = nil, nil
	switch value := value.(type) {
	case map[string]any:
		n.Fields = make(map[string]*Node, len(value))
		n.Keys = slices.DeleteFunc(n.Keys, func(key string) bool { return value[key] == nil })
		if len(n.Keys) < len(value) {
			for _, key := range slices.Sorted(maps.Keys(value)) {
				if fields[key] == nil {
					n.Keys = append(n.Keys, key)
				}
			}
		}
		for _, key := range n.Keys {
			if n.Fields[key] = fields[key]; fields[key] == nil {
				n.Fields[key] = &Node{Pos: n.Pos}
			}
			fill(n.Fields[key], value[key])
		}
	case []map[string]any:
		fillList(n, items, value)
	case []any:
		fillList(n, items, value)
	default:
		n.Value, n.Keys = value, nil
	}
}

func fillList[T any](n *Node, outlined []*Node, values []T) {
	n.Items, n.Keys = make([]*Node, len(values)), nil
	copy(n.Items, outlined)
	for i, value := range values {
		if n.Items[i] == nil {
			n.Items[i] = &Node{Pos: n.Pos}
		}
		fill(n.Items[i], value)
	}
}

var (
	yamlLine     = regexp.MustCompile(`^(---|%YAML|- |["']?[\w.@/\\-]+["']?:(\s|$))`)
	unquotedText = regexp.MustCompile(`^([\w.-]+)\s*=\s*([A-Za-z/@%][^"'#]*)$`)
	unquotedName = regexp.MustCompile(`^\[([^"'\[\]]*[^\w."'\[\]-][^"'\[\]]*)\]$`)
	unquotedWhen = regexp.MustCompile(`^\[\s*(when@[\w-]+)(.*)`)
)

// explain turns the parser's error into a problem, with the fix for the slips
// that people make most.
func explain(err error, text, name string) *problem.Problem {
	syntax, ok := errors.AsType[toml.ParseError](err)
	if !ok {
		return problem.New(problem.Pos{File: name}, "invalid TOML: %v", err)
	}
	lines := strings.Split(text, "\n")
	pos := problem.Pos{File: name, Line: 1 + strings.Count(text[:min(max(syntax.Position.Start, 0), len(text))], "\n")}
	line := strings.TrimSpace(lines[pos.Line-1])
	p := problem.New(pos, "invalid TOML: %s", syntax.Message)
	if yamlLine.MatchString(line) {
		if pos.Line == firstContent(lines) {
			return yaml(pos)
		}
		return p.With(`TOML has key = "value" where YAML has key: value`)
	}
	if m := unquotedWhen.FindStringSubmatch(line); m != nil {
		return p.With(`a name with "@" needs quotes: ["` + m[1] + `"` + m[2])
	}
	switch {
	case unquotedText.MatchString(line):
		p.With(`text needs quotes: ` + unquotedText.FindStringSubmatch(line)[1] + ` = "..."`)
	case strings.ContainsAny(line, "“”‘’„"):
		p.With(`the line has typographic quotes: write " or '`)
	case strings.ContainsAny(line, "\ufeff\u200b") || strings.ContainsAny(lines[pos.Line-1], "\u00a0\u202f\u3000"):
		p.With("the line has an invisible character, such as a no-break space: type it again")
	case strings.HasPrefix(line, "```"):
		p.With("this is a Markdown fence: remove the lines that start with ```")
	case unquotedName.MatchString(line):
		p.With(`a name with more than a-z, A-Z, 0-9, _ and - needs quotes: ["` + unquotedName.FindStringSubmatch(line)[1] + `"]`)
	case strings.HasPrefix(line, "<"), strings.HasPrefix(line, "{"):
		p.With(`this looks like XML or JSON: write TOML, with [name] and key = "value"`)
	}
	return p
}

// firstContent returns the number of the first line that is not blank or a comment.
func firstContent(lines []string) int {
	return 1 + slices.IndexFunc(lines, func(line string) bool {
		line = strings.TrimSpace(line)
		return line != "" && line[0] != '#'
	})
}

func yaml(pos problem.Pos) *problem.Problem {
	return problem.New(pos, "this is YAML, and only TOML is read").
		With(`in a .toml file, write each "name:" as [name] and each "key: value" as key = "value"`)
}
