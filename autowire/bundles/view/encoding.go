package view

import (
	"bytes"
	"encoding/binary"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// decode returns a file's text: UTF-8, or what its byte order mark says. For
// anything else it reports a problem, and returns what can be made out.
func decode(data []byte, at place, found *problems) string {
	text := toUTF8(data)
	if at.dir == translationsDir { // as in route files; a template's line ends are its output
		text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(strings.TrimLeft(text, "\uFEFF"))
	}
	for i, r := range text {
		// NUL is how UTF-16 without a mark shows.
		if r == 0 || r == utf8.RuneError && !strings.HasPrefix(text[i:], string(utf8.RuneError)) {
			found.add(at.String(), 1+strings.Count(text[:i], "\n"), "the text is not UTF-8, nor sound UTF-16 or UTF-32 with a byte order mark\nsave the file as UTF-8")
			return strings.ToValidUTF8(strings.ReplaceAll(text, "\x00", ""), "?")
		}
	}
	return text
}

// toUTF8 follows a byte order mark. A broken character becomes a NUL.
func toUTF8(data []byte) string {
	for _, encoding := range []struct {
		mark  string // as long as a unit
		order binary.ByteOrder
	}{
		{"\xff\xfe\x00\x00", binary.LittleEndian},
		{"\x00\x00\xfe\xff", binary.BigEndian},
		{"\xff\xfe", binary.LittleEndian},
		{"\xfe\xff", binary.BigEndian},
	} {
		if rest, ok := bytes.CutPrefix(data, []byte(encoding.mark)); ok {
			return fromUnits(rest, len(encoding.mark), encoding.order)
		}
	}
	return strings.TrimPrefix(string(data), "\uFEFF")
}

func fromUnits(data []byte, size int, order binary.ByteOrder) string {
	var text strings.Builder
	for ; len(data) >= size; data = data[size:] {
		r := rune(order.Uint16(data))
		if size == 4 {
			r = rune(order.Uint32(data))
		} else if utf16.IsSurrogate(r) && len(data) >= 4 {
			if pair := utf16.DecodeRune(r, rune(order.Uint16(data[2:]))); pair != utf8.RuneError {
				r, data = pair, data[2:]
			}
		}
		if !utf8.ValidRune(r) {
			r = 0
		}
		text.WriteRune(r)
	}
	if len(data) > 0 {
		text.WriteByte(0)
	}
	return text.String()
}
