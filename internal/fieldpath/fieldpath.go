// Package fieldpath names a value inside a request, as in "user.emails[1]".
// Clients choose the keys and the depth, so a name is cut to a bounded length.
package fieldpath

import (
	"strconv"
	"unicode/utf8"
)

// The most bytes of a key, and of what comes before a name's last segment.
const (
	maxKey  = 100
	maxLead = 200
)

// Path leads to a nested value.
type Path []Segment

// Segment is one step of a [Path].
type Segment struct {
	name  string
	item  bool
	index int // -1 for a key
}

// Member is the step to a field of a struct.
func Member(name string) Segment { return Segment{name: name} }

// Key is the step to an entry of a map.
func Key(key string) Segment { return Segment{name: key, item: true, index: -1} }

// Index is the step to an item of a list.
func Index(index int) Segment { return Segment{item: true, index: index} }

func (p Path) String() string {
	name := make([]byte, 0, 2*(maxKey+maxLead))
	for i, s := range p {
		if len(name) > maxLead && i < len(p)-1 {
			return string(p[len(p)-1].appendTo(append(name, "…"...)))
		}
		name = s.appendTo(name)
	}
	return string(name)
}

func (s Segment) appendTo(name []byte) []byte {
	switch {
	case !s.item && len(name) == 0:
		return append(name, s.name...)
	case !s.item:
		return append(append(name, '.'), s.name...)
	case s.index >= 0:
		return append(strconv.AppendInt(append(name, '['), int64(s.index), 10), ']')
	case len(s.name) <= maxKey:
		return append(append(append(name, '['), s.name...), ']')
	}
	end := maxKey
	for end > 0 && !utf8.RuneStart(s.name[end]) {
		end--
	}
	return append(append(append(name, '['), s.name[:end]...), "…]"...)
}
