package input

import (
	"bytes"
	"encoding/json"
)

// scanner walks the tokens of JSON that is known to be valid.
type scanner struct {
	data []byte
	at   int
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
		default: // the body is an object or an array, so something ends a literal
			s.at += bytes.IndexAny(s.data[s.at:], " \t\r\n,]}")
		}
		if depth == 0 {
			return s.data[start:s.at]
		}
	}
}

// text returns the next value, a string.
func (s *scanner) text() string {
	raw := s.skip()
	if bytes.IndexByte(raw, '\\') < 0 {
		return string(raw[1 : len(raw)-1])
	}
	var text string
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
