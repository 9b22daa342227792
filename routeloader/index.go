package routeloader

import (
	"slices"
	"strings"
)

// node is a tree of path segments that narrows a request down to the few
// routes that could fit it. It only filters: the routes' patterns decide, in
// the table's order, so the result is that of a scan of all routes. It ignores
// a trailing slash, since a route that fits but for one leads to a redirect.
type node struct {
	exact    map[string]*node // by the whole segment
	few      []branch         // the same while they are few, when comparing beats hashing
	any      *node            // for a segment that starts with a placeholder
	prefixed map[string]*node // by the text before a segment's first placeholder
	lengths  []int            // of the keys of prefixed
	ends     []int32          // routes whose path ends here
	rests    []int32          // routes whose next placeholder may hold slashes
}

type branch struct {
	segment string
	node    *node
}

const maxFew = 8

// The marks that stand for placeholders in a path's outline. No pattern holds
// control characters.
const (
	markSegment = "\x00"
	markRest    = "\x01"
)

// add files a route under each form of its path, with and without the
// placeholders that may be left out.
func (n *node) add(p *pattern, route int32) {
	outline := ""
	for i, ph := range p.placeholders {
		if i >= p.required {
			n.insert(outline+p.stem(i), route)
		}
		if ph.requirement.spansSegments {
			outline += ph.before + markRest
		} else {
			outline += ph.before + markSegment
		}
	}
	n.insert(outline+p.tail, route)
}

func (n *node) insert(outline string, route int32) {
	for segment := range strings.FieldsFuncSeq(outline, func(r rune) bool { return r == '/' }) {
		switch mark := strings.IndexAny(segment, markSegment+markRest); {
		case strings.Contains(segment, markRest):
			n.rests = append(n.rests, route)
			return
		case mark < 0:
			next := child(&n.exact, segment)
			if len(n.exact) > len(n.few) && len(n.exact) <= maxFew {
				n.few = append(n.few, branch{segment, next})
			}
			n = next
		case mark > 0:
			if !slices.Contains(n.lengths, mark) {
				n.lengths = append(n.lengths, mark)
			}
			n = child(&n.prefixed, segment[:mark])
		default:
			if n.any == nil {
				n.any = &node{}
			}
			n = n.any
		}
	}
	n.ends = append(n.ends, route)
}

func child(children *map[string]*node, key string) *node {
	if *children == nil {
		*children = map[string]*node{}
	}
	if (*children)[key] == nil {
		(*children)[key] = &node{}
	}
	return (*children)[key]
}

// candidates appends the routes that could fit path, in the table's order.
func (n *node) candidates(path string, found []int32) []int32 {
	if found = n.collect(path, found); len(found) > 1 {
		slices.Sort(found)
		found = slices.Compact(found)
	}
	return found
}

// collect takes the rest of a path: nothing, or a slash and what follows.
func (n *node) collect(path string, found []int32) []int32 {
	for n != nil {
		if n.rests != nil {
			found = append(found, n.rests...)
		}
		if len(path) <= 1 {
			if path == "/" && n.any != nil { // the placeholder may match nothing
				found = append(found, n.any.ends...)
			}
			return append(found, n.ends...)
		}
		end := 1
		for end < len(path) && path[end] != '/' {
			end++
		}
		segment := path[1:end]
		path = path[end:]
		for _, length := range n.lengths {
			if length <= len(segment) {
				found = n.prefixed[segment[:length]].collect(path, found)
			}
		}
		if n.exact == nil {
			n = n.any
			continue
		}
		if n.any != nil {
			found = n.any.collect(path, found)
		}
		n = n.next(segment)
	}
	return found
}

func (n *node) next(segment string) *node {
	if len(n.exact) > maxFew {
		return n.exact[segment]
	}
	for _, b := range n.few {
		if b.segment == segment {
			return b.node
		}
	}
	return nil
}
