package input

import (
	"errors"
	"fmt"
	"mime/multipart"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/resolver/internal/nullable"
)

// textType is filled from one text, or as a list from many.
type textType struct {
	item      *nullable.Scalar
	list      bool
	listDepth int // of the pointers and Optionals around a list
}

// textTypeOf returns nil for a type that is no scalar, and no list of them.
func textTypeOf(t reflect.Type) *textType {
	if item := nullable.ScalarOf(t); item != nil {
		return &textType{item: item}
	}
	if inner := gotype.Bare(t); inner.Kind() == reflect.Slice && nullable.IsScalar(inner.Elem()) {
		return &textType{nullable.ScalarOf(inner.Elem()), true, nullable.Depth(t)}
	}
	return nil
}

// setPlain is the short way for one good value of a scalar. If it reports false,
// scalars finds out why.
func (t *textType) setPlain(dst reflect.Value, p *pair) bool {
	return t != nil && !t.list && p.key == "" && p.value != "" && t.item.CheckUTF8(p.value) == nil && t.item.Set(dst, p.value) == nil
}

const notText = "must be text, not a file"

// scalars fills a textType from pairs.
func (d *pairDecoder) scalars(m *member, t *textType, dst reflect.Value, pairs []pair) (present bool) {
	pairs, ok := d.flatten(pairs, t.list)
	if !ok {
		return true
	}
	// A hidden field before a checkbox gives it a value when it is not ticked.
	lastWins := d.source == "form" && t.item.Kind == reflect.Bool
	d.texts = d.texts[:0]
	for i := range pairs {
		p := &pairs[i]
		again := i > 0 && (!t.list || p.slot == pairs[i-1].slot)
		switch err := t.item.CheckUTF8(p.value); {
		case p.file != nil:
			d.fail(notText)
		case err != nil:
			d.fail(err.Error())
		case !again:
			d.texts = append(d.texts, p.value)
			continue
		case lastWins || p.value == pairs[i-1].value:
			d.texts[len(d.texts)-1] = p.value
			continue
		default:
			d.fail(repeated)
		}
		return true
	}
	return d.store(m, t, dst, d.texts)
}

// flatten checks that pairs are for one value or for a list of them, and puts
// those of a list in order.
func (d *pairDecoder) flatten(pairs []pair, list bool) (flat []pair, ok bool) {
	if len(pairs) == 0 {
		return pairs, true
	}
	isPart := func(p pair) bool { return !p.isWhole() }
	if list && d.numberItems(pairs) == 0 {
		return nil, false
	}
	if !list && len(d.path) == 1 && slices.ContainsFunc(pairs, pair.isWhole) {
		// Beside sort=name, sort[order] is a key for someone else to read.
		pairs = slices.DeleteFunc(pairs, func(p pair) bool {
			name, _, _ := cutSegment(p.key)
			return name != "" && !isNumber(name)
		})
	}
	switch {
	case !slices.ContainsFunc(pairs, isPart):
		return pairs, true
	case list:
		d.fail("must be a list of single values")
	default:
		d.fail("must be a single value, without [] after its name")
	}
	return nil, false
}

// store fills dst from texts, of which a scalar has one at most, or else from
// the default of m. It reports whether the texts count as a value.
func (req *Request) store(m *member, t *textType, dst reflect.Value, texts []string) (present bool) {
	var err error
	if m.comma && t.list && len(texts) > 0 {
		texts, err = splitList(strings.Join(texts, ","))
	}
	if err == nil {
		// An empty text is no value, except for a string that has no default.
		takesEmpty := !t.list && t.item.Kind == reflect.String && m.fallback == nil
		if !slices.ContainsFunc(texts, func(text string) bool { return takesEmpty || text != "" }) {
			req.spend(m.fallback.apply(dst))
			return false
		}
		if !t.list || req.spend(len(texts)*sizeOf(gotype.Bare(dst.Type()).Elem())) {
			err = t.set(dst, texts)
		}
	}
	if err != nil {
		req.fail(err.Error())
	}
	return true
}

func (t *textType) set(dst reflect.Value, texts []string) error {
	if !t.list {
		return t.item.Set(dst, texts[0])
	}
	list := nullable.Reach(dst, t.listDepth)
	list.Set(reflect.MakeSlice(list.Type(), len(texts), len(texts)))
	n := 0
	for _, text := range texts {
		if text == "" {
			continue
		}
		if err := t.item.Set(list.Index(n), text); err != nil {
			dst.SetZero()
			return err
		}
		n++
	}
	list.SetLen(n)
	return nil
}

func splitList(list string) ([]string, error) {
	if strings.Count(list, ",") >= maxItems {
		return nil, fmt.Errorf("has more items than the limit of %d", maxItems)
	}
	items := strings.Split(list, ",")
	for i, item := range items {
		items[i] = strings.TrimSpace(item)
	}
	return items, nil
}

func isFile(t reflect.Type) bool {
	return t == reflect.TypeFor[*multipart.FileHeader]() || t == reflect.TypeFor[[]*multipart.FileHeader]()
}

const notFile = "must be a file, sent as " + multipartType

// files fills a value of a type for which isFile holds.
func (d *pairDecoder) files(dst reflect.Value, pairs []pair) {
	list := dst.Kind() == reflect.Slice
	pairs, _ = d.flatten(pairs, list)
	var files []*multipart.FileHeader
	for _, p := range pairs {
		if p.value != "" { // a form without enctype sends a file's name
			d.fail(notFile)
			return
		}
		if p.file != nil { // a browser sends "" for no file
			files = append(files, p.file)
		}
	}
	switch {
	case len(files) == 0:
	case list:
		dst.Set(reflect.ValueOf(files))
	case len(files) > 1:
		d.fail("must be one file")
	default:
		dst.Set(reflect.ValueOf(files[0]))
	}
}

// defaultTag is the value that a field's default tag spells. Nil is none.
type defaultTag struct {
	text  *textType
	texts []string
	size  int // what the value allocates
}

// parseDefault returns an error that completes a sentence about the default.
func parseDefault(t reflect.Type, tag string) (*defaultTag, error) {
	d := &defaultTag{text: textTypeOf(t), texts: []string{tag}, size: nullable.Depth(t) * sizeOf(gotype.Bare(t))}
	var err error
	if d.text.list {
		d.texts, err = splitList(tag)
		d.size += len(d.texts) * sizeOf(gotype.Bare(t).Elem())
	}
	return d, errors.Join(err, d.text.set(reflect.New(t).Elem(), d.texts))
}

// apply parses the default anew, so that requests share no pointer or list.
func (d *defaultTag) apply(dst reflect.Value) (allocated int) {
	if d == nil {
		return 0
	}
	_ = d.text.set(dst, d.texts) // it parsed at boot
	return d.size
}
