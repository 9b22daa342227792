package pattern

import (
	"slices"
	"strings"

	"github.com/wireloom/wireloom/routeloader/internal/address"
)

// Index is a tree of path segments that narrows a path down to the few patterns
// that could match it. It only filters: the patterns decide, in the order of
// their ids, so the result is that of a scan of them all. It ignores a trailing
// slash, since a pattern that matches but for one leads to a redirect.
type Index struct{ root node }

type node struct {
	exact    map[string]*node // by the whole segment
	few      []branch         // the same while they are few, when comparing beats hashing
	wildcard *node            // for a segment that starts with a placeholder
	prefixed map[string]*node // by the text before a segment's first placeholder
	lengths  []int            // of the keys of prefixed
	ends     []int32          // patterns whose path ends here
	rests    []int32          // patterns whose next placeholder may hold slashes
}

type branch struct {
	segment string
	node    *node
}

const maxFew = 8

// The marks that stand for placeholders in a path's skeleton. No pattern holds
// control characters.
const (
	markSegment = "\x00"
	markRest    = "\x01"
)

// Add files a path under each of its forms, with and without the
// placeholders that may be left out.
func (x *Index) Add(p *Pattern, id int32) {
	skeleton := ""
	for i, ph := range p.Placeholders {
		if i >= p.required {
			x.root.insert(skeleton+p.stem(i), id)
		}
		if ph.requirement.contains['/'] {
			skeleton += ph.before + markRest
		} else {
			skeleton += ph.before + markSegment
		}
	}
	x.root.insert(skeleton+p.tail, id)
}

func (n *node) insert(skeleton string, id int32) {
	for segment := range strings.FieldsFuncSeq(skeleton, func(r rune) bool { return r == '/' }) {
		switch mark := strings.IndexAny(segment, markSegment+markRest); {
		case strings.Contains(segment, markRest):
			n.rests = append(n.rests, id)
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
			if n.wildcard == nil {
				n.wildcard = &node{}
			}
			n = n.wildcard
		}
	}
	n.ends = append(n.ends, id)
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

// Candidates appends the ids of the patterns that could match path, in order.
func (x *Index) Candidates(path address.Decoded, found []int32) []int32 {
	found = x.root.collect(path.Shape, found)
	if len(found) > 1 {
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
			if path == "/" && n.wildcard != nil { // the placeholder may match nothing
				found = append(found, n.wildcard.ends...)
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
			n = n.wildcard
			continue
		}
		if n.wildcard != nil {
			found = n.wildcard.collect(path, found)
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
