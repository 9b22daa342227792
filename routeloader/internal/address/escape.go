package address

import (
	"net/url"
	"strings"
	"unicode/utf8"
)

// Escaped leaves only what is plain text in a URL, an HTML attribute and a
// header alike.
func (d Decoded) Escaped() string {
	return d.escape(func(c byte) bool {
		alphanumeric := 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9'
		return !alphanumeric && strings.IndexByte("/-._~@:;,=+!*", c) < 0
	})
}

// ASCII escapes what a Location header cannot hold.
func ASCII(location string) string {
	return Plain(location).escape(func(c byte) bool { return c >= utf8.RuneSelf })
}

// cleanPath returns the path of u, escaped as it was sent, without empty and
// dot segments. No browser reads the result as another host: it starts with one
// slash, and holds no backslash, space or control character.
func cleanPath(u *url.URL) string {
	sent := u.RawPath
	if _, ok := shapeOf(u); !ok {
		sent = (&url.URL{Path: u.Path}).EscapedPath()
	}
	var kept []string
	lastDropped := false
	for segment := range strings.SplitSeq(sent, "/") {
		decoded, err := url.PathUnescape(segment)
		lastDropped = err == nil && isEmptyOrDots(decoded)
		if !lastDropped {
			kept = append(kept, segment)
		} else if decoded == ".." && len(kept) > 0 {
			kept = kept[:len(kept)-1]
		}
	}
	if lastDropped { // the path keeps its trailing slash
		kept = append(kept, "")
	}
	return escapeControlsAnd(`\?#`, "/"+strings.Join(kept, "/"))
}

// escapeControlsAnd escapes spaces, control characters and those of special.
func escapeControlsAnd(special, text string) string {
	return Plain(text).escape(func(c byte) bool { return c <= ' ' || c == 0x7f || strings.IndexByte(special, c) >= 0 })
}

func (d Decoded) escape(needed func(byte) bool) string {
	const hex = "0123456789ABCDEF"
	var b strings.Builder
	b.Grow(len(d.Text))
	for i, c := range []byte(d.Text) {
		if needed(d.Shape[i]) {
			b.Write([]byte{'%', hex[c>>4], hex[c&15]})
		} else {
			b.WriteByte(c)
		}
	}
	return b.String()
}
