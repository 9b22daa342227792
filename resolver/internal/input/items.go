package input

import (
	"fmt"
	"strconv"
	"strings"
)

// numberItems sorts the pairs of a list by item, and counts the items. Indexes
// give only the order, so a gap takes no room. After a fault it returns 0.
func (d *pairDecoder) numberItems(pairs []pair) (count int) {
	rows := rows{slot: maxItems} // after those with an index
	for i := range pairs {
		p := &pairs[i]
		name, rest, ok := cutSegment(p.key)
		switch {
		case !ok:
			d.fail(malformedKey)
			return 0
		case name == "":
			p.slot = rows.add(rest)
		case !isNumber(name):
			d.fail("must be a list, whose indexes are whole numbers")
			return 0
		default:
			if p.slot, _ = strconv.Atoi(name); p.slot >= maxItems { // one that overflows is the largest int
				d.fail(fmt.Sprintf("has an index over the limit of %d", maxItems-1))
				return 0
			}
		}
		p.key = rest
	}
	if rows.areAmbiguous(d.unordered) {
		d.fail("has items that cannot be told apart: put an index into each []")
		return 0
	}
	sortBySlot(pairs)
	for i := range pairs {
		if i == 0 || pairs[i].slot != pairs[i-1].slot {
			count++
		}
	}
	return count
}

// rows finds the items of a list without indexes. In Rails's spelling,
// items[][name], a row begins wherever the first key comes again.
type rows struct {
	slot      int
	first     string
	count     int
	columns   map[string]column
	ambiguous bool
}

// column is one key of the rows.
type column struct{ count, lastRow int }

// add returns the slot of a pair whose key goes on with key after the [].
func (r *rows) add(key string) int {
	if key == "" {
		r.slot++
		return r.slot
	}
	if r.columns == nil {
		r.first, r.columns = key, map[string]column{}
	}
	if key == r.first {
		r.slot, r.count = r.slot+1, r.count+1
	}
	c := r.columns[key]
	if isList(key) {
		r.ambiguous = r.ambiguous || key == r.first && r.count > 1 // its next item, or the next row?
	} else {
		r.ambiguous = r.ambiguous || c.lastRow == r.count // a row has lost its first key
	}
	r.columns[key] = column{c.count + 1, r.count}
	return r.slot
}

// areAmbiguous reports whether the rows have a second reading. Without the order
// of the keys, only rows that each have every key once have none.
func (r *rows) areAmbiguous(unordered bool) bool {
	if unordered && r.count > 1 {
		for key, c := range r.columns {
			if c.count != r.count || isList(key) {
				return true
			}
		}
	}
	return r.ambiguous
}

func isList(key string) bool { return strings.Contains(key, "[]") }
