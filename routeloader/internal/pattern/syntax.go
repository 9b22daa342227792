package pattern

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/wireloom/wireloom/internal/problem"
)

// maxLength is far beyond the URLs that servers and browsers accept.
const maxLength = 16 << 10

// Parse splits a path or a host into its placeholders and the text between
// them. The problem completes a sentence about the pattern.
func Parse(kind Kind, text string) (Pattern, *problem.Problem) {
	switch {
	case len(text) > maxLength:
		return Pattern{}, problem.New(problem.Pos{}, "is longer than the limit of 16 KiB")
	case !utf8.ValidString(text) || strings.ContainsRune(text, utf8.RuneError):
		return Pattern{}, problem.New(problem.Pos{}, "has a damaged character").With("write it in UTF-8")
	}
	p := Pattern{kind: kind}
	for {
		open := strings.IndexAny(text, "{}")
		if open < 0 {
			p.tail = p.fold(text)
			return p, nil
		}
		if text[open] == '}' {
			return Pattern{}, problem.New(problem.Pos{}, `has a "}" without a "{"`).With("write a placeholder as {name}")
		}
		ph, rest, fault := parsePlaceholder(text[open+1:])
		if fault != nil {
			return Pattern{}, fault
		}
		ph.before, text = p.fold(text[:open]), rest
		p.Placeholders = append(p.Placeholders, ph)
	}
}

// IsNameRune reports whether a name may hold r.
func IsNameRune(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

// parsePlaceholder reads from just after the opening brace.
func parsePlaceholder(text string) (ph Placeholder, rest string, fault *problem.Problem) {
	const forms = `write {id}, {id<\d+>}, {id:\d+}, {page?1}, {page?} or {!page}`
	var nowhere problem.Pos
	text, ph.forced = strings.CutPrefix(text, "!")
	rest = strings.TrimLeftFunc(text, IsNameRune)
	ph.Name = text[:len(text)-len(rest)]
	if ph.Name == "" || ph.Name[0] >= '0' && ph.Name[0] <= '9' {
		return ph, "", problem.New(nowhere, "has a placeholder whose name does not start with a letter or _").With(forms)
	}
	if strings.HasPrefix(rest, "<") || strings.HasPrefix(rest, ":") {
		end := requirementEnd(rest)
		if end < 0 {
			return ph, "", problem.New(nowhere, "has a requirement in {%s that is not closed", ph.Name).With(forms)
		}
		ph.Inline, ph.HasInline = rest[1:end], true
		rest = strings.TrimPrefix(rest[end:], ">")
	}
	if end := strings.IndexByte(rest, '}'); strings.HasPrefix(rest, "?") && end > 0 {
		ph.Default, ph.HasDefault, ph.Nullable, rest = rest[1:end], true, end == 1, rest[end:]
	}
	switch {
	case strings.HasPrefix(rest, "}"):
		return ph, rest[1:], nil
	case strings.HasPrefix(rest, "...}"):
		return ph, "", problem.New(nowhere, "has {%s...}, which is ServeMux's syntax", ph.Name).With("write {" + ph.Name + "<.*>}")
	case rest == "" || rest[0] == '/' || !strings.Contains(rest, "}"):
		return ph, "", problem.New(nowhere, `has a placeholder {%s without its "}"`, ph.Name).With(forms)
	}
	return ph, "", problem.New(nowhere, "has %q in the placeholder {%s, but a name holds only letters, digits and _", []rune(rest)[0], ph.Name).With(forms)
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
			braces--
			if braces < 0 {
				return i
			}
		}
	}
	return -1
}
