package routeloader

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/wireloom/wireloom/routeloader/internal/address"
)

const separators = "/,;.:-_~+*=@|"

// pattern is a compiled path or host.
type pattern struct {
	placeholders []placeholder
	tail         string // the text after the last placeholder
	required     int    // the placeholders from this one on may be left out
	// search is nil when a scan finds where each value ends, as it does in
	// nearly all patterns. A regexp costs time at boot and on every request.
	search *regexp.Regexp
}

// textAfter returns the text between placeholder i and the next, or the end.
func (p *pattern) textAfter(i int) string {
	if i+1 < len(p.placeholders) {
		return p.placeholders[i+1].before
	}
	return p.tail
}

// implicitRequirement excludes the boundary, "/" or ".", and the separator
// that follows placeholder i.
func (p *pattern) implicitRequirement(i int, boundary byte) string {
	for ; i < len(p.placeholders); i++ {
		if text := p.textAfter(i); text != "" {
			if text[0] != boundary && strings.IndexByte(separators, text[0]) >= 0 {
				return `[^\` + string(boundary) + `\` + text[:1] + `]+`
			}
			break
		}
	}
	if boundary == '/' {
		return `[^/]+`
	}
	return `[^.]+`
}

// findOptional marks the trailing run of placeholders with defaults.
func (p *pattern) findOptional() {
	for i := len(p.placeholders) - 1; i >= 0 && p.tail == ""; i-- {
		if !p.placeholders[i].hasDefault || p.placeholders[i].forced {
			return
		}
		if p.required = i; p.stem(i) != "" {
			return
		}
	}
}

// stem returns the text before placeholder i that stays when it is left out.
func (p *pattern) stem(i int) string {
	text := p.placeholders[i].before
	if text == "" || i == 0 && text == "/" || strings.IndexByte(separators, text[len(text)-1]) < 0 {
		return text
	}
	return text[:len(text)-1]
}

// prepare compiles the pattern's regexp if it needs one.
func (p *pattern) prepare() (err error) {
	for i, ph := range p.placeholders {
		next := p.textAfter(i)
		if next == "" && i == len(p.placeholders)-1 {
			break
		}
		if next == "" || next[0] >= utf8.RuneSelf || ph.requirement.contains[next[0]] {
			p.search, err = regexp.Compile(`\A` + p.expr() + `\z`)
			break
		}
	}
	return err
}

// expr returns the pattern as a regular expression with a group for each value.
func (p *pattern) expr() string {
	var b strings.Builder
	for i, ph := range p.placeholders {
		text := ph.before
		if i >= p.required {
			b.WriteString(regexp.QuoteMeta(p.stem(i)) + "(?:")
			text = text[len(p.stem(i)):]
		}
		b.WriteString(regexp.QuoteMeta(text) + "(" + ph.requirement.expr + ")")
	}
	return b.String() + strings.Repeat(")?", len(p.placeholders)-p.required) + regexp.QuoteMeta(p.tail)
}

// match appends the values that are present, which are the first so many.
func (p *pattern) match(s address.Decoded, values []string) ([]string, bool) {
	if p.search != nil {
		spans := p.search.FindStringSubmatchIndex(s.Shape)
		for i := 2; i < len(spans) && spans[i] >= 0; i += 2 {
			values = append(values, s.Text[spans[i]:spans[i+1]])
		}
		return values, spans != nil
	}
	at := 0
	for i := range p.placeholders {
		ph, rest := &p.placeholders[i], s.Shape[at:]
		if i >= p.required && rest == p.stem(i) && (rest != ph.before || !ph.requirement.matches("")) {
			return values, true
		}
		if !strings.HasPrefix(rest, ph.before) {
			return values, false
		}
		at += len(ph.before)
		end := len(s.Shape)
		if next := p.textAfter(i); next != "" {
			if n := strings.IndexByte(s.Shape[at:], next[0]); n >= 0 {
				end = at + n
			}
		}
		if !ph.requirement.matches(s.Shape[at:end]) {
			return values, false
		}
		values, at = append(values, s.Text[at:end]), end
	}
	return values, s.Shape[at:] == p.tail
}

// template writes the pattern out, with what write gives for each placeholder.
func (p *pattern) template(write func(*placeholder) string) string {
	if len(p.placeholders) == 0 {
		return p.tail
	}
	var b strings.Builder
	for i := range p.placeholders {
		b.WriteString(p.placeholders[i].before + "{" + write(&p.placeholders[i]) + "}")
	}
	return b.String() + p.tail
}
