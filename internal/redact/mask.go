// Package redact makes the data of a request fit to show in dev. Text and Go values
// come in; rows go out, with secrets masked and of bounded size. The error page and
// the profiler share it, so that they hide the same things.
//
// Read mask.go first, then flatten.go and request.go.
package redact

import (
	"cmp"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Masked stands for a secret.
const Masked = "***"

var (
	// These make a name secret wherever they stand in it.
	secretParts = []string{
		"password", "passwd", "passphrase", "passcode", "secret", "token", "cookie", "authorization", "authorisation",
		"credential", "session", "signature", "bearer", "csrf", "xsrf", "apikey", "privatekey", "accesskey", "cardnumber", "creditcard",
	}
	// These count only as whole words, so that "author" and "passenger" stay readable.
	secretWords = []string{"pass", "pw", "pwd", "auth", "key", "keys", "pin", "otp", "totp", "jwt", "sid", "sig", "dsn", "cvv", "cvc", "ssn"}

	wordPattern = regexp.MustCompile(`\p{Lu}?[\p{Ll}\p{Lo}]+|\p{Lu}+`)
	// What comes before the value in name=value, "name": value and {Name:value}.
	// "name: value" is not here, since errors read "invalid token: expired".
	namePattern  = regexp.MustCompile(`[\pL\d_.\[\]-]+(?:=| = |\\?":\s*)|[{ ]\p{Lu}[\pL\d_]*:`)
	valuePattern = regexp.MustCompile(`^(?:"(?:[^"\\]|\\.)*"?|\\".*?\\"|'[^']*'?|(?:(?i:bearer|basic) )?[^\s&"]+)`)
	// A string that source code assigns to a name.
	literalPattern = regexp.MustCompile(`([\pL\d_-]+)("?(?: string)?\s*(?::=|[!=]?=|:)\s*)("(?:[^"\\]|\\.)+"|` + "`[^`]+`)")
	userPattern    = regexp.MustCompile(`(://[^\s/:@]*:)[^\s/]+@`)
)

// Words splits a name such as "X-Api-Key" or "userPIN2" into lower-case words.
func Words(name string) []string {
	var spaced strings.Builder
	runes := []rune(name)
	for i, r := range runes {
		if unicode.IsUpper(r) && i+1 < len(runes) && unicode.IsLower(runes[i+1]) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(r)
	}
	found := wordPattern.FindAllString(spaced.String(), -1)
	for i := range found {
		found[i] = strings.ToLower(found[i])
	}
	return found
}

// A Masker hides secrets in text. It is not safe for concurrent use.
type Masker struct {
	environment func(string) string
	parts       []string
	values      map[string]bool
	replacer    *strings.Replacer // of the values; nil until needed
}

// New returns a masker that hides what environment does, and takes names as secret too.
func New(environment func(string) string, names []string) *Masker {
	m := &Masker{environment: environment, parts: slices.Clone(secretParts), values: map[string]bool{}}
	for _, name := range names {
		m.parts = append(m.parts, strings.Join(Words(name), ""))
	}
	return m
}

// Secret reports whether any of the names says that its value is a secret.
func (m *Masker) Secret(names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool {
		split := Words(name)
		joined := strings.Join(split, "")
		return slices.ContainsFunc(m.parts, func(part string) bool { return strings.Contains(joined, part) }) ||
			slices.ContainsFunc(split, func(word string) bool { return slices.Contains(secretWords, word) })
	})
}

// shortestSecret keeps a cookie such as lang=en from masking half of the page.
const shortestSecret = 4

// learn makes Text hide a value wherever it turns up, as in an error.
func (m *Masker) learn(value string) {
	if len(value) < shortestSecret {
		return
	}
	quoted := strconv.Quote(value)
	for _, form := range []string{value, quoted[1 : len(quoted)-1], url.QueryEscape(value), url.PathEscape(value)} {
		// By the time Text looks for it, a part of it may be masked already.
		if form = m.environment(form); !m.values[form] {
			m.values[form], m.replacer = true, nil
		}
	}
}

// Text hides values from the environment, learnt values, passwords in URLs,
// and the values of secret names.
func (m *Masker) Text(text string) string {
	// A variable whose value is "password" would hide the names that tell of secrets.
	hidden := m.environment(text)
	if hidden != text {
		m.pairs(text, m.learn)
	}
	if m.replacer == nil {
		var pairs []string
		for _, value := range slices.SortedFunc(maps.Keys(m.values), func(a, b string) int { return cmp.Compare(len(b), len(a)) }) {
			pairs = append(pairs, value, Masked)
		}
		m.replacer = strings.NewReplacer(pairs...)
	}
	return m.pairs(userPattern.ReplaceAllString(m.replacer.Replace(hidden), "${1}"+Masked+"@"), func(string) {})
}

// Code masks a line of source. Of the values of secret names it hides only
// strings, since the rest is the program.
func (m *Masker) Code(line string) string {
	line = literalPattern.ReplaceAllStringFunc(line, func(assignment string) string {
		if parts := literalPattern.FindStringSubmatch(assignment); m.Secret(parts[1]) {
			return parts[1] + parts[2] + `"` + Masked + `"`
		}
		return assignment
	})
	return userPattern.ReplaceAllString(m.environment(line), "${1}"+Masked+"@")
}

// pairs hides the values that follow secret names, and passes each to found.
func (m *Masker) pairs(text string, found func(value string)) string {
	var out strings.Builder
	for {
		at := namePattern.FindStringIndex(text)
		if at == nil {
			return out.String() + text
		}
		name := text[at[0]:at[1]]
		out.WriteString(text[:at[1]])
		if text = text[at[1]:]; !m.Secret(name) {
			continue
		}
		if value := valuePattern.FindString(text); value != "" {
			found(value)
			out.WriteString(Masked)
			text = text[len(value):]
		}
	}
}

// Clip shortens text to limit characters, and spells out those that would be
// invisible or would reorder their neighbours. Mask first: half a secret is
// not recognised. The result shares no memory with text.
func Clip(text string, limit int) string {
	var out strings.Builder
	for _, r := range text {
		if limit--; limit < 0 {
			out.WriteRune('…')
			break
		}
		if r == '\n' || r == '\t' || r == utf8.RuneError || unicode.IsGraphic(r) {
			out.WriteRune(r)
		} else {
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		}
	}
	return out.String()
}
