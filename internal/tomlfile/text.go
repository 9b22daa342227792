package tomlfile

import (
	"bytes"
	"encoding/binary"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/wireloom/wireloom/internal/problem"
)

const saveAsUTF8 = "save the file as UTF-8"

// Text returns a file's content as UTF-8 with "\n" line ends. It reads UTF-8,
// with or without a byte-order mark, and UTF-16 with one. It does not guess at
// anything else: the error names the line.
func Text(data []byte, name string) (string, error) {
	var text string
	whole := true
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff")):
		return "", problem.New(problem.Pos{File: name, Line: 1}, "the file is in UTF-32").With(saveAsUTF8)
	case bytes.HasPrefix(data, []byte("\xff\xfe")):
		text, whole = fromUTF16(data, binary.LittleEndian)
	case bytes.HasPrefix(data, []byte("\xfe\xff")):
		text, whole = fromUTF16(data, binary.BigEndian)
	default:
		text = string(data)
	}
	text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(strings.TrimLeft(text, "\ufeff"))
	at := func(offset int) problem.Pos {
		return problem.Pos{File: name, Line: 1 + strings.Count(text[:offset], "\n")}
	}
	if !whole {
		return "", problem.New(at(len(text)), "the file starts as UTF-16 but is damaged here").With(saveAsUTF8)
	}
	if i := strings.IndexByte(text, 0); i >= 0 {
		return "", problem.New(at(i), "the file has zero bytes: it is UTF-16 without a byte-order mark, or not text").With(saveAsUTF8)
	}
	for i, r := range text {
		if r == utf8.RuneError && !strings.HasPrefix(text[i:], "\ufffd") {
			return "", problem.New(at(i), "byte 0x%02X is not UTF-8: the file seems to be in a legacy code page, such as Windows-1252", text[i]).
				With(saveAsUTF8)
		}
	}
	return text, nil
}

// fromUTF16 returns the text up to the first fault, and whether there was none.
func fromUTF16(data []byte, order binary.ByteOrder) (string, bool) {
	var b strings.Builder
	for ; len(data) >= 2; data = data[2:] {
		r := rune(order.Uint16(data))
		if utf16.IsSurrogate(r) {
			if len(data) < 4 {
				break
			}
			data = data[2:]
			if r = utf16.DecodeRune(r, rune(order.Uint16(data))); r == utf8.RuneError {
				break
			}
		}
		b.WriteRune(r)
	}
	return b.String(), len(data) == 0
}
