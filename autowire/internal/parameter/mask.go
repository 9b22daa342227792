package parameter

import (
	"cmp"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Hide adds a value to those that mask replaces, in the spellings in which
// errors tend to repeat it.
func (e *Environment) Hide(value string) {
	quoted := strconv.Quote(value)
	forms := []string{value, quoted[1 : len(quoted)-1]}
	if u, err := url.Parse(value); err == nil {
		if password, ok := u.User.Password(); ok {
			forms = append(forms, password, url.QueryEscape(password))
		}
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	for _, form := range forms {
		if strings.TrimSpace(form) != "" && !slices.Contains(e.secrets, form) {
			e.secrets, e.pattern = append(e.secrets, form), nil
		}
	}
}

const masked = "***"

// Mask replaces the hidden values in text. A short value, such as "1" or
// "app", counts only as a word of its own, or little would stay readable.
func (e *Environment) Mask(text string) string {
	e.mu.Lock()
	if e.pattern == nil && len(e.secrets) > 0 {
		slices.SortFunc(e.secrets, func(a, b string) int { return cmp.Compare(len(b), len(a)) })
		alternatives := make([]string, len(e.secrets))
		for i, secret := range e.secrets {
			alternatives[i] = regexp.QuoteMeta(strings.ToValidUTF8(secret, "\uFFFD"))
			if len(secret) < 6 && isVariableName(secret) {
				alternatives[i] = `\b` + alternatives[i] + `\b`
			}
		}
		e.pattern = regexp.MustCompile(strings.Join(alternatives, "|"))
	}
	pattern := e.pattern
	e.mu.Unlock()
	if pattern == nil {
		return text
	}
	return pattern.ReplaceAllLiteralString(text, masked)
}

// MaskError returns err with a masked message; errors.Is and As see through it.
func (e *Environment) MaskError(err error) error {
	if err == nil {
		return nil
	}
	if text := e.Mask(err.Error()); text != err.Error() {
		return &maskedError{text, err}
	}
	return err
}

type maskedError struct {
	text  string
	cause error
}

func (e *maskedError) Error() string { return e.text }

func (e *maskedError) Unwrap() error { return e.cause }
