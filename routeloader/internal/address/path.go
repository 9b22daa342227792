// Package address reads where a request was sent, and writes addresses out.
//
// A request comes in, and its [Origin] and its [Decoded] path go out, which are
// what routes match. On the way back it escapes paths for links and redirects.
// It knows nothing of routes. Read path.go first, then site.go.
package address

import (
	"net/url"
	"strconv"
	"strings"
)

// EncodedSlash stands for %2F in a Shape. A regexp reads it as one character
// that is no slash.
const EncodedSlash = "\xff"

// Decoded is a path or a host without its escapes. Patterns match its Shape, and
// values are cut from its Text at the same offsets, so none is decoded twice.
type Decoded struct{ Text, Shape string }

// Plain returns a text in which every slash is a real one.
func Plain(text string) Decoded { return Decoded{text, text} }

// Slashed reports whether d ends in a real slash.
func (d Decoded) Slashed() bool { return strings.HasSuffix(d.Shape, "/") }

// ToggleSlash removes the trailing slash, or adds one.
func (d Decoded) ToggleSlash() Decoded {
	if d.Slashed() {
		return Decoded{d.Text[:len(d.Text)-1], d.Shape[:len(d.Shape)-1]}
	}
	return Decoded{d.Text + "/", d.Shape + "/"}
}

// PathOf returns the path of u.
func PathOf(u *url.URL) Decoded {
	if u.RawPath == "" { // as in nearly every request
		return Plain(u.Path)
	}
	if shape, ok := shapeOf(u); ok {
		return Decoded{u.Path, shape}
	}
	return Plain(u.Path)
}

// shapeOf decodes u.RawPath, unless it is no spelling of u.Path, as when someone
// rewrote Path alone. URL.EscapedPath would lose each %2F of a path that also
// holds a raw "é".
func shapeOf(u *url.URL) (string, bool) {
	shape := make([]byte, 0, len(u.Path))
	for raw := u.RawPath; raw != ""; raw = raw[1:] {
		c, escaped := raw[0], raw[0] == '%' && len(raw) > 2
		if escaped {
			code, _ := strconv.ParseUint(raw[1:3], 16, 8) // a fault fails the comparison below
			c, raw = byte(code), raw[2:]
		}
		if len(shape) == len(u.Path) || u.Path[len(shape)] != c {
			return "", false
		}
		if escaped && c == '/' {
			c = EncodedSlash[0]
		}
		shape = append(shape, c)
	}
	return string(shape), len(shape) == len(u.Path)
}

// SkipDecoded returns an escaped path less what spells its first n bytes.
func SkipDecoded(raw string, n int) string {
	for ; n > 0 && raw != ""; n-- {
		if raw[0] == '%' && len(raw) > 2 {
			raw = raw[2:]
		}
		raw = raw[1:]
	}
	return raw
}

// IsClean reports whether a path has no empty and no dot segments.
func IsClean(path string) bool {
	for i := 1; i < len(path); i++ {
		if path[i-1] != '/' || path[i] > '/' {
			continue
		}
		if segment, _, _ := strings.Cut(path[i:], "/"); isEmptyOrDots(segment) {
			return false
		}
	}
	return true
}

func isEmptyOrDots(segment string) bool { return segment == "" || segment == "." || segment == ".." }

// Rooted returns a path with exactly one leading slash.
func Rooted(path string) string {
	path = strings.TrimSpace(path)
	if strings.HasPrefix(path, "/") && !strings.HasPrefix(path, "//") {
		return path
	}
	return "/" + strings.TrimLeft(path, "/")
}
