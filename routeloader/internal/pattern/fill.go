package pattern

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/routeloader/internal/address"
)

// Fill returns the path or host that matches back to the values. Trailing
// values that equal their defaults are left out.
func (p *Pattern) Fill(values map[string]any) (address.Decoded, error) {
	short, full, err := p.texts(values)
	if err != nil {
		return address.Decoded{}, err
	}
	filled, err := p.spell(short, true)
	if err == nil || p.kind == Host {
		return filled, err
	}
	// A value such as "a//b" survives only with its slashes escaped, and one
	// that could swallow the next only with the defaults after it written.
	for _, other := range []struct {
		texts          []string
		literalSlashes bool
	}{{short, false}, {full, true}, {full, false}} {
		if filled, err := p.spell(other.texts, other.literalSlashes); err == nil {
			return filled, nil
		}
	}
	return address.Decoded{}, err
}

// texts returns the values to write: all but the trailing ones that equal their
// defaults, and then all that there are.
func (p *Pattern) texts(values map[string]any) (short, full []string, err error) {
	written := 0
	var missing []string
	texts := make([]string, len(p.Placeholders))
	for i, ph := range p.Placeholders {
		text, given, err := Format(values[ph.Name])
		if err != nil {
			return nil, nil, fmt.Errorf("the value of {%s} %w", ph.Name, err)
		}
		if !given {
			text = ph.Default
		}
		if !given && !ph.HasDefault {
			missing = append(missing, "{"+ph.Name+"}")
		}
		if i < p.required || text != ph.Default {
			written = i + 1
		}
		texts[i] = text
	}
	if missing != nil {
		return nil, nil, errors.New("there is no value for " + strings.Join(missing, ", "))
	}
	return texts[:written], texts, nil
}

// spell writes the pattern with the given values. With literalSlashes, a slash
// stays one where the requirement takes it.
func (p *Pattern) spell(texts []string, literalSlashes bool) (address.Decoded, error) {
	var s address.Decoded
	for i, text := range texts {
		ph, shape := &p.Placeholders[i], text
		if !literalSlashes || !ph.Accepts(text) {
			shape = strings.ReplaceAll(text, "/", address.EncodedSlash)
		}
		switch {
		case ph.Accepts(shape):
		case text == "":
			return s, fmt.Errorf("there is no value for {%s}", ph.Name)
		default:
			return s, fmt.Errorf("the value %q of {%s} does not match %s", Abridge(text), ph.Name, cmp.Or(ph.Explicit, ph.Expr()))
		}
		s.Text, s.Shape = s.Text+ph.before+text, s.Shape+ph.before+shape
	}
	end := p.tail
	if len(texts) < len(p.Placeholders) {
		end = p.stem(len(texts))
	}
	s.Text, s.Shape = s.Text+end, s.Shape+end
	if !p.leadsBack(s, texts) {
		return s, fmt.Errorf("%q would not lead back to the values %q", Abridge(s.Text), texts)
	}
	return s, nil
}

// leadsBack reports whether a request for s would give exactly these values.
func (p *Pattern) leadsBack(s address.Decoded, texts []string) bool {
	back, ok := p.Match(s, nil)
	for ok && len(back) > len(texts) && back[len(back)-1] == p.Placeholders[len(back)-1].Default {
		back = back[:len(back)-1]
	}
	return ok && slices.Equal(back, texts) && address.IsClean(s.Shape)
}
