package routeloader

import (
	"net/url"
	"strconv"
	"strings"
)

// encodedSlash stands for %2F while a path is matched. A regexp reads it as
// one character that is no slash.
const encodedSlash = "\xff"

// subject is a decoded path or host. Patterns match its shape, and values are
// cut from its text at the same offsets, so no value is decoded twice.
type subject struct{ text, shape string }

func plainSubject(text string) subject { return subject{text, text} }

func (s subject) toggleSlash() subject {
	if strings.HasSuffix(s.shape, "/") {
		return subject{s.text[:len(s.text)-1], s.shape[:len(s.shape)-1]}
	}
	return subject{s.text + "/", s.shape + "/"}
}

// pathOf returns the path of u, and the path as it was sent if that is known.
// URL.EscapedPath would lose each %2F of a path that also holds a raw "é".
func pathOf(u *url.URL) (path subject, sent string) {
	if u.RawPath == "" {
		return plainSubject(u.Path), ""
	}
	shape := make([]byte, 0, len(u.Path))
	for raw := u.RawPath; raw != ""; raw = raw[1:] {
		c, escaped := raw[0], raw[0] == '%' && len(raw) > 2
		if escaped {
			code, _ := strconv.ParseUint(raw[1:3], 16, 8) // a fault fails the comparison below
			c, raw = byte(code), raw[2:]
		}
		if len(shape) == len(u.Path) || u.Path[len(shape)] != c {
			return plainSubject(u.Path), "" // someone rewrote Path alone
		}
		if escaped && c == '/' {
			c = encodedSlash[0]
		}
		shape = append(shape, c)
	}
	if len(shape) < len(u.Path) {
		return plainSubject(u.Path), ""
	}
	return subject{u.Path, string(shape)}, u.RawPath
}

// isClean reports whether a path has no empty and no dot segments.
func isClean(path string) bool {
	for i := 1; i < len(path); i++ {
		if path[i-1] != '/' || path[i] > '/' {
			continue
		}
		if segment, _, _ := strings.Cut(path[i:], "/"); segment == "" || segment == "." || segment == ".." {
			return false
		}
	}
	return true
}

// cleanLocation returns the path of u for a Location, escaped as it was sent,
// without empty and dot segments. No browser reads the result as another host:
// it starts with one slash, and holds no backslash, space or control character.
func cleanLocation(u *url.URL) string {
	_, sent := pathOf(u)
	if sent == "" {
		sent = (&url.URL{Path: u.Path}).EscapedPath()
	}
	var kept []string
	slash := false
	for segment := range strings.SplitSeq(sent, "/") {
		decoded, err := url.PathUnescape(segment)
		if slash = err == nil && (decoded == "" || decoded == "." || decoded == ".."); !slash {
			kept = append(kept, segment)
		} else if decoded == ".." && len(kept) > 0 {
			kept = kept[:len(kept)-1]
		}
	}
	if slash {
		kept = append(kept, "")
	}
	return percentEncode("/"+strings.Join(kept, "/"), func(c byte) bool { return isControl(c) || strings.IndexByte(`\?#`, c) >= 0 })
}

func isControl(c byte) bool { return c <= ' ' || c == 0x7f }

func percentEncode(text string, needs func(byte) bool) string {
	const hex = "0123456789ABCDEF"
	encoded := make([]byte, 0, len(text))
	for _, c := range []byte(text) {
		if needs(c) {
			encoded = append(encoded, '%', hex[c>>4], hex[c&15])
		} else {
			encoded = append(encoded, c)
		}
	}
	return string(encoded)
}
