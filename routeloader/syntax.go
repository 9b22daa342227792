package routeloader

import (
	"strings"
	"unicode"

	"github.com/wireloom/wireloom/internal/problem"
)

// placeholder is one {name} with what is written inside its braces.
type placeholder struct {
	name       string
	inline     string // the requirement in {id<\d+>} or {id:\d+}
	hasInline  bool
	fallback   string // the default, as text
	hasDefault bool
	nullable   bool // {page?}: optional, and without a value when absent
	forced     bool // {!page}: never left out

	before      string // the text between the placeholder before and this one
	requirement *requirement
	explicit    string // the requirement as it was written, if one was
}

// parsePattern splits a path or a host into its placeholders and the text
// after the last one.
func parsePattern(text string) ([]placeholder, string, *problem.Problem) {
	var placeholders []placeholder
	for {
		open := strings.IndexAny(text, "{}")
		if open < 0 {
			return placeholders, text, nil
		}
		if text[open] == '}' {
			return nil, "", problem.New(problem.Pos{}, `has a "}" without a "{"`).With("write a placeholder as {name}")
		}
		p, rest, fault := parsePlaceholder(text[open+1:])
		if fault != nil {
			return nil, "", fault
		}
		p.before, text = text[:open], rest
		placeholders = append(placeholders, p)
	}
}

func isNameRune(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

// parsePlaceholder reads from just after the opening brace.
func parsePlaceholder(text string) (p placeholder, rest string, fault *problem.Problem) {
	const forms = `write {id}, {id<\d+>}, {id:\d+}, {page?1}, {page?} or {!page}`
	var nowhere problem.Pos
	text, p.forced = strings.CutPrefix(text, "!")
	rest = strings.TrimLeftFunc(text, isNameRune)
	p.name = text[:len(text)-len(rest)]
	if p.name == "" || p.name[0] >= '0' && p.name[0] <= '9' {
		return p, "", problem.New(nowhere, "has a placeholder whose name does not start with a letter or _").With(forms)
	}
	if strings.HasPrefix(rest, "<") || strings.HasPrefix(rest, ":") {
		end := requirementEnd(rest)
		if end < 0 {
			return p, "", problem.New(nowhere, "has a requirement in {%s that is not closed", p.name).With(forms)
		}
		p.inline, p.hasInline = rest[1:end], true
		rest = strings.TrimPrefix(rest[end:], ">")
	}
	if end := strings.IndexByte(rest, '}'); strings.HasPrefix(rest, "?") && end > 0 {
		p.fallback, p.hasDefault, p.nullable, rest = rest[1:end], true, end == 1, rest[end:]
	}
	switch {
	case strings.HasPrefix(rest, "}"):
		return p, rest[1:], nil
	case strings.HasPrefix(rest, "...}"):
		return p, "", problem.New(nowhere, "has {%s...}, which is ServeMux's syntax", p.name).With("write {" + p.name + "<.*>}")
	case rest == "" || rest[0] == '/' || !strings.Contains(rest, "}"):
		return p, "", problem.New(nowhere, `has a placeholder {%s without its "}"`, p.name).With(forms)
	}
	return p, "", problem.New(nowhere, "has %q in the placeholder {%s, but a name holds only letters, digits and _", []rune(rest)[0], p.name).With(forms)
}

// requirementEnd returns the index of the ">" or "}" that closes the
// requirement that text starts with, or -1.
func requirementEnd(text string) int {
	braces, inClass := 0, false
	for i := 1; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\':
			i++
		case inClass:
			inClass = c != ']'
		case c == '[':
			inClass = strings.Contains(text[i:], "]")
		case text[0] == '<':
			if strings.HasPrefix(text[i:], ">}") || strings.HasPrefix(text[i:], ">?") {
				return i
			}
		case c == '{':
			braces++
		case c == '}':
			if braces--; braces < 0 {
				return i
			}
		}
	}
	return -1
}
