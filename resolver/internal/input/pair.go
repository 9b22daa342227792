package input

import (
	"cmp"
	"errors"
	"maps"
	"mime/multipart"
	"net/url"
	"slices"
	"strings"
)

// pair is one key of a query or form, with a text or a file.
type pair struct {
	// key loses a segment at each level: below items, items[0][name] is [0][name].
	key   string
	value string
	file  *multipart.FileHeader

	// Where the pair belongs at the current level: a member or an item, or a map's key.
	slot  int
	entry string
}

// parsePairs is url.ParseQuery, but keeps the order and needs no map. It refuses
// whatever that would leave out, so an action sees no more than middleware does.
func parsePairs(pairs []pair, text, what string) ([]pair, error) {
	separators := strings.Count(text, "&")
	if separators > 0 && isOverParameterLimit(separators) {
		return pairs, badRequest("the %s has more fields than the limit, which is %d by default", what, maxItems)
	}
	pairs = slices.Grow(pairs, separators+1)
	for text != "" {
		item, key, value, plain := firstItem(text)
		text = text[min(len(item)+1, len(text)):]
		if !plain {
			if strings.IndexByte(item, ';') >= 0 {
				return pairs, badRequest("the %s is malformed: a semicolon must be written as %%3B", what)
			}
			var keyErr, valueErr error
			key, keyErr = url.QueryUnescape(key)
			value, valueErr = url.QueryUnescape(value)
			if keyErr != nil || valueErr != nil {
				return pairs, badRequest("the %s is malformed: %w", what, errors.Join(keyErr, valueErr))
			}
		}
		if item != "" {
			pairs = append(pairs, pair{key: key, value: value})
		}
	}
	return pairs, nil
}

// isOverParameterLimit asks net/url, whose limit GODEBUG can move.
func isOverParameterLimit(separators int) bool {
	const few = "&&&&&&&&&&&&&&&&&&&&&&&&&&&&&&&&"
	query := few[:min(separators, len(few))]
	if separators > len(few) {
		query = strings.Repeat("&", separators)
	}
	_, err := url.ParseQuery(query)
	return err != nil
}

// firstItem reads up to an &. A plain item has nothing to unescape or refuse.
func firstItem(text string) (item, key, value string, plain bool) {
	end, equals, plain := 0, -1, true
	for ; end < len(text) && text[end] != '&'; end++ {
		switch b := text[end]; {
		case b == '=' && equals < 0:
			equals = end
		case b == '%', b == '+', b == ';':
			plain = false
		}
	}
	if equals < 0 {
		return text[:end], text[:end], "", plain
	}
	return text[:end], text[:equals], text[equals+1 : end], plain
}

// pairsOf lists a form that net/http has parsed, which keeps no order between
// keys. The first value of every key comes first, then every second one.
func pairsOf(pairs []pair, form *multipart.Form) []pair {
	for _, key := range slices.Sorted(maps.Keys(form.Value)) {
		for i, value := range form.Value[key] {
			pairs = append(pairs, pair{key: key, value: value, slot: i})
		}
	}
	for _, key := range slices.Sorted(maps.Keys(form.File)) {
		for i, file := range form.File[key] {
			pairs = append(pairs, pair{key: key, file: file, slot: i})
		}
	}
	sortBySlot(pairs)
	return pairs
}

func sortBySlot(pairs []pair) {
	for i := 1; i < len(pairs); i++ {
		if pairs[i].slot < pairs[i-1].slot { // most come in order
			slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(a.slot, b.slot) })
			return
		}
	}
}

// cutSlot splits sorted pairs after those of one slot.
func cutSlot(pairs []pair, slot int) (own, rest []pair) {
	n := 0
	for n < len(pairs) && pairs[n].slot == slot {
		n++
	}
	return pairs[:n], pairs[n:]
}

// cutSegment splits "[name]rest" or ".name rest". The name of "[]" is empty.
func cutSegment(key string) (name, rest string, ok bool) {
	switch {
	case key == "":
		return "", "", true
	case key[0] == '[':
		name, rest, ok = strings.Cut(key[1:], "]")
		return name, rest, ok && (rest == "" || rest[0] == '[' || rest[0] == '.')
	}
	name = key[1:]
	if end := strings.IndexAny(name, ".["); end >= 0 {
		name, rest = name[:end], name[end:]
	}
	return name, rest, name != ""
}

func isNumber(text string) bool {
	return text != "" && strings.TrimLeft(text, "0123456789") == ""
}

// isBlank reports whether p is how a client spells null or an empty list.
func (p pair) isBlank() bool { return p.value == "" && p.file == nil && (p.key == "" || p.key == "[]") }

// isWhole reports whether p is for the value itself, and not for a part of it.
func (p pair) isWhole() bool { return p.key == "" }
