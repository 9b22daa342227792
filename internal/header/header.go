// Package header reads the lists that Accept and Forwarded hold, as RFC 9110
// spells them: elements between commas, each with parameters between semicolons.
//
// It reads from the end. A proxy appends to what the client sent, and no open
// quote of the client's may swallow that.
package header

import (
	"iter"
	"slices"
	"strings"
)

// Elements yields those of a header's lines that are not empty, last to first.
func Elements(lines []string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for _, line := range slices.Backward(lines) {
			for line != "" {
				var element string
				line, element = cutLast(line, ',')
				if element != "" && !yield(element) {
					return
				}
			}
		}
	}
}

// Parameters yields an element's name=value pairs, last to first, with the name
// in lower case and the value out of its quotes. A value needs none, as proxies
// write a host with a port without them.
func Parameters(element string) iter.Seq2[string, string] {
	return func(yield func(name, value string) bool) {
		for element != "" {
			var pair string
			element, pair = cutLast(element, ';')
			name, value, ok := strings.Cut(pair, "=")
			if ok && !yield(strings.ToLower(trim(name)), unquote(trim(value))) {
				return
			}
		}
	}
}

// cutLast cuts text at its last separator outside quotes.
func cutLast(text string, separator byte) (before, last string) {
	quoted := false
	for i := len(text) - 1; i >= 0; i-- {
		switch {
		case text[i] == separator && !quoted:
			return text[:i], trim(text[i+1:])
		case text[i] == '"':
			// A quote within quotes follows a backslash, and the opening one never does.
			quoted = !quoted || i > 0 && text[i-1] == '\\'
		}
	}
	return "", trim(text)
}

func trim(text string) string { return strings.Trim(text, " \t") }

func unquote(value string) string {
	if len(value) < 2 || value[0] != '"' || value[len(value)-1] != '"' {
		return value
	}
	value = value[1 : len(value)-1]
	if !strings.Contains(value, `\`) {
		return value
	}
	plain := make([]byte, 0, len(value))
	for i := 0; i < len(value); i++ {
		if value[i] == '\\' && i+1 < len(value) {
			i++
		}
		plain = append(plain, value[i])
	}
	return string(plain)
}
