package profiler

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

const masked = "***"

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
	userPattern  = regexp.MustCompile(`(://[^\s/:@]*:)[^\s/]+@`)
)

// words splits a name such as "X-Api-Key" or "userPIN2" into lower-case words.
func words(name string) []string {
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

// A masker hides secrets in text. It is not safe for concurrent use.
type masker struct {
	environment func(string) string
	parts       []string
	values      map[string]bool
	replacer    *strings.Replacer // of the values; nil until needed
}

func newMasker(environment func(string) string, names []string) *masker {
	m := &masker{environment: environment, parts: slices.Clone(secretParts), values: map[string]bool{}}
	for _, name := range names {
		m.parts = append(m.parts, strings.Join(words(name), ""))
	}
	return m
}

// secret reports whether any of the names says that its value is a secret.
func (m *masker) secret(names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool {
		split := words(name)
		joined := strings.Join(split, "")
		return slices.ContainsFunc(m.parts, func(part string) bool { return strings.Contains(joined, part) }) ||
			slices.ContainsFunc(split, func(word string) bool { return slices.Contains(secretWords, word) })
	})
}

// shortestSecret keeps a cookie such as lang=en from masking half of the page.
const shortestSecret = 4

// learn makes text hide a value wherever it turns up, as in an error.
func (m *masker) learn(value string) {
	if len(value) < shortestSecret {
		return
	}
	quoted := strconv.Quote(value)
	for _, form := range []string{value, quoted[1 : len(quoted)-1], url.QueryEscape(value), url.PathEscape(value)} {
		// By the time text looks for it, a part of it may be masked already.
		if form = m.environment(form); !m.values[form] {
			m.values[form], m.replacer = true, nil
		}
	}
}

// text hides values from the environment, learnt values, passwords in URLs,
// and the values of secret names.
func (m *masker) text(text string) string {
	// A variable whose value is "password" would hide the names that tell of secrets.
	hidden := m.environment(text)
	if hidden != text {
		m.pairs(text, m.learn)
	}
	if m.replacer == nil {
		var pairs []string
		for _, value := range slices.SortedFunc(maps.Keys(m.values), func(a, b string) int { return cmp.Compare(len(b), len(a)) }) {
			pairs = append(pairs, value, masked)
		}
		m.replacer = strings.NewReplacer(pairs...)
	}
	return m.pairs(userPattern.ReplaceAllString(m.replacer.Replace(hidden), "${1}"+masked+"@"), func(string) {})
}

// pairs hides the values that follow secret names, and passes each to found.
func (m *masker) pairs(text string, found func(value string)) string {
	var out strings.Builder
	for {
		at := namePattern.FindStringIndex(text)
		if at == nil {
			return out.String() + text
		}
		name := text[at[0]:at[1]]
		out.WriteString(text[:at[1]])
		if text = text[at[1]:]; !m.secret(name) {
			continue
		}
		if value := valuePattern.FindString(text); value != "" {
			found(value)
			out.WriteString(masked)
			text = text[len(value):]
		}
	}
}

// clip shortens text to limit characters, and spells out those that would be
// invisible or would reorder their neighbours. Mask first: half a secret is
// not recognised. The result shares no memory with text.
func clip(text string, limit int) string {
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
