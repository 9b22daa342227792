package input

import (
	"cmp"
	"encoding/json"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/wireloom/wireloom/internal/fieldpath"
)

// pairDecoder stores the pairs of a query or form in a value of a shape. The
// shape leads, so a key costs nothing unless a field takes it.
type pairDecoder struct {
	*Request
	source    string // "query" or "form"
	unordered bool   // the pairs are from pairsOf
}

const malformedKey = "has a malformed key: write each part as [name] or .name"

// input fills the fields of the input struct itself.
func (d *pairDecoder) input(s *shape, dst reflect.Value, pairs []pair) {
	for i := range pairs {
		p := &pairs[i]
		if p.slot = s.findByKey(d.source, p.key); p.slot >= 0 {
			p.key = p.key[len(s.members[p.slot].name):]
		}
	}
	d.members(s, dst, pairs)
}

// findByKey returns the member whose name is the longest start of key, or -1.
// A name may have brackets and dots of its own, as page[size] does.
func (s *shape) findByKey(source, key string) int {
	found := -1
	for i := range s.members {
		m := &s.members[i]
		rest, ok := strings.CutPrefix(key, m.name)
		if ok && rest == "" && m.source == source {
			return i
		}
		if ok && m.source == source && m.shape.continuesWith(rest) && (found < 0 || len(m.name) > len(s.members[found].name)) {
			found = i
		}
	}
	return found
}

// continuesWith reports whether a key that goes on with rest is meant for s. An
// image button called go sends go.x, which is not meant for a scalar.
func (s *shape) continuesWith(rest string) bool {
	if rest == "" || rest[0] != '.' {
		return rest == "" || rest[0] == '['
	}
	name, _, _ := cutSegment(rest)
	return s.text == nil && s.kind != kindFile || isNumber(name)
}

// members fills each member from the pairs that have its slot.
func (d *pairDecoder) members(s *shape, dst reflect.Value, pairs []pair) {
	sortBySlot(pairs)
	_, pairs = cutSlot(pairs, -1)
	for i := range s.members {
		m := &s.members[i]
		var own []pair
		own, pairs = cutSlot(pairs, i)
		field := dst.FieldByIndex(m.index)
		if len(own) == 1 && m.shape.text.setPlain(field, &own[0]) {
			continue
		}
		d.in = m.source
		d.enter(fieldpath.Member(m.name))
		if m.source == d.source {
			d.value(m, m.shape, field, own)
		} else {
			d.readHeader(m, field)
		}
		d.leave()
	}
}

// value fills dst, which is the member m or an item in it. It reports whether
// the pairs had anything for it.
func (d *pairDecoder) value(m *member, s *shape, dst reflect.Value, pairs []pair) (present bool) {
	if s.text != nil {
		return d.scalars(m, s.text, dst, pairs)
	}
	pairs = slices.DeleteFunc(pairs, pair.isBlank)
	switch {
	case len(pairs) == 0:
		d.spend(s.applyDefaults(dst, true))
	case d.isOverBudget():
	case len(d.path) > maxDepth:
		d.fail(tooDeep)
	case s.kind == kindPointer, s.kind == kindOptional:
		d.value(m, s.elem, d.reach(s, dst), pairs)
	case s.kind == kindFile:
		d.files(dst, pairs)
	case s.kind == kindList && (len(pairs) > 1 || !pairs[0].isWhole() || !strings.HasPrefix(pairs[0].value, "[")):
		d.list(m, s, dst, pairs)
	case slices.ContainsFunc(pairs, pair.isWhole):
		d.embeddedJSON(s, dst, pairs)
	case s.kind == kindMap:
		d.entries(m, s, dst, pairs)
	default:
		d.object(s, dst, pairs)
	}
	return len(pairs) > 0
}

// embeddedJSON reads a struct, map or list that is sent as one value.
func (d *pairDecoder) embeddedJSON(s *shape, dst reflect.Value, pairs []pair) {
	switch data := []byte(pairs[0].value); {
	case len(pairs) > 1:
		d.fail(repeated)
	case pairs[0].file != nil:
		d.fail(notText)
	case !utf8.Valid(data) || !json.Valid(data):
		d.fail("must be sent in parts, with [name] or [0] after its key, or as JSON")
	default:
		(&jsonDecoder{scanner: scanner{data: data}, Request: d.Request}).value(s, dst, false)
	}
}

func (d *pairDecoder) object(s *shape, dst reflect.Value, pairs []pair) {
	for i := range pairs {
		name, rest, ok := cutSegment(pairs[i].key)
		slot := slices.IndexFunc(s.members, func(m member) bool { return strings.TrimSuffix(m.name, "[]") == name })
		switch {
		case !ok:
			d.fail(malformedKey)
			return
		case slot < 0 && (name == "" || isNumber(name)):
			d.fail("must be an object")
			return
		}
		pairs[i].key, pairs[i].slot = rest, slot
	}
	d.spend(allocateEmbedded(dst, s.embedded))
	d.members(s, dst, pairs)
}

func (d *pairDecoder) list(m *member, s *shape, dst reflect.Value, pairs []pair) {
	count := d.numberItems(pairs)
	if count == 0 || !d.spend(count*sizeOf(s.elem.t)) {
		return
	}
	dst.Set(reflect.MakeSlice(s.t, count, count))
	n := 0
	for len(pairs) > 0 {
		var own []pair
		own, pairs = cutSlot(pairs, pairs[0].slot)
		d.enter(fieldpath.Index(n))
		if d.value(m, s.elem, dst.Index(n), own) {
			n++
		}
		d.leave()
	}
	dst.SetLen(n)
}

func (d *pairDecoder) entries(m *member, s *shape, dst reflect.Value, pairs []pair) {
	for i := range pairs {
		p, ok := &pairs[i], false
		switch p.entry, p.key, ok = cutSegment(p.key); {
		case !ok:
			d.fail(malformedKey)
			return
		case p.entry == "":
			d.fail("must be an object")
			return
		}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(a.entry, b.entry) })
	entries := d.newEntries(s, dst)
	for len(pairs) > 0 {
		name, n := pairs[0].entry, 1
		for n < len(pairs) && pairs[n].entry == name {
			n++
		}
		d.enter(fieldpath.Key(name))
		if message := entries.begin(name); message != "" {
			d.fail(message)
		} else if d.value(m, s.elem, entries.item, pairs[:n]) {
			entries.commit()
		}
		d.leave()
		pairs = pairs[n:]
	}
}
