package input

import (
	"bytes"
	"encoding/json"
)

// scanner walks the tokens of JSON that is known to be valid.
type scanner struct {
	data []byte
	at   int
	// small is a small body again, so that its strings take one allocation together.
	small string
	// lengths holds those of the long lists by their offsets, once one is met.
	lengths map[int]int
}

// peek returns the first byte of the next token. In valid JSON, commas and
// colons say nothing new.
func (s *scanner) peek() byte {
	for {
		switch b := s.data[s.at]; b {
		case ' ', '\t', '\r', '\n', ',', ':':
			s.at++
		default:
			return b
		}
	}
}

// skip returns the text of the next value.
func (s *scanner) skip() []byte {
	s.peek()
	start := s.at
	for depth := 0; ; {
		b := s.peek()
		s.at++
		switch b {
		case '{', '[':
			depth++
		case '}', ']':
			depth--
		case '"':
			for ; s.data[s.at] != '"'; s.at++ {
				if s.data[s.at] == '\\' {
					s.at++
				}
			}
			s.at++
		default:
			for s.at < len(s.data) && isInLiteral(s.data[s.at]) {
				s.at++
			}
		}
		if depth == 0 {
			return s.data[start:s.at]
		}
	}
}

func isInLiteral(b byte) bool { return b > ' ' && b != ',' && b != ']' && b != '}' }

// text returns the next value, a string.
func (s *scanner) text() string {
	if len(s.data) >= smallBody {
		return string(s.unquoted())
	}
	raw := s.skip()
	if bytes.IndexByte(raw, '\\') >= 0 {
		return unescape(raw)
	}
	if s.small == "" {
		s.small = string(s.data)
	}
	return s.small[s.at-len(raw)+1 : s.at-1]
}

// unquoted is text, without a copy where there is nothing to unescape.
func (s *scanner) unquoted() []byte {
	raw := s.skip()
	if bytes.IndexByte(raw, '\\') < 0 {
		return raw[1 : len(raw)-1]
	}
	return []byte(unescape(raw))
}

func unescape(raw []byte) (text string) {
	_ = json.Unmarshal(raw, &text) // a valid string
	return text
}

// open enters the object or array whose bracket peek has returned.
func (s *scanner) open() { s.at++ }

// more reports whether the open object or array has another item, and else closes it.
func (s *scanner) more() bool {
	if b := s.peek(); b != '}' && b != ']' {
		return true
	}
	s.at++
	return false
}

// shortList is the most items that a list gets by doubling.
const shortList = 64

// length counts the items of a longer list that opens at an offset. One pass
// measures them all, however they nest.
func (s *scanner) length(offset int) int {
	if s.lengths == nil {
		s.lengths = map[int]int{}
		(&scanner{data: s.data, lengths: s.lengths}).measure()
	}
	return s.lengths[offset]
}

func (s *scanner) measure() {
	first := s.peek()
	if first != '[' && first != '{' {
		s.skip()
		return
	}
	offset, n := s.at, 0
	for s.open(); s.more(); n++ {
		s.measure()
	}
	if first == '[' && n > shortList {
		s.lengths[offset] = n
	}
}
