package pattern

import (
	"strings"

	"github.com/wireloom/wireloom/routeloader/internal/address"
)

// Match appends the values that are present, which are the first so many.
func (p *Pattern) Match(s address.Decoded, values []string) ([]string, bool) {
	if p.search != nil {
		spans := p.search.FindStringSubmatchIndex(s.Shape)
		for i := 2; i < len(spans) && spans[i] >= 0; i += 2 {
			values = append(values, s.Text[spans[i]:spans[i+1]])
		}
		return values, spans != nil
	}
	at := 0
	for i := range p.Placeholders {
		ph, rest := &p.Placeholders[i], s.Shape[at:]
		if i >= p.required && rest == p.stem(i) && (rest != ph.before || !ph.Accepts("")) {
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
		if !ph.Accepts(s.Shape[at:end]) {
			return values, false
		}
		values, at = append(values, s.Text[at:end]), end
	}
	return values, s.Shape[at:] == p.tail
}

// Slashed reports whether the pattern ends in a slash of its own.
func (p *Pattern) Slashed() bool { return strings.HasSuffix(p.tail, "/") }

// MayMatchToggled reports whether the pattern differs from path in its trailing
// slash, and could match but for that. It spares the allocation of a longer path
// where that cannot help.
func (p *Pattern) MayMatchToggled(path address.Decoded) bool {
	if path.Shape == "/" || p.Slashed() == path.Slashed() {
		return false
	}
	return path.Slashed() || strings.HasSuffix(path.Shape, p.tail[:len(p.tail)-1])
}
