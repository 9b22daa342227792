package input

import (
	"errors"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/resolver/internal/nullable"
)

// textField is filled from one text, or as a list from many.
type textField struct {
	in, name  string
	header    string // the name as a key of http.Header
	index     []int
	item      *nullable.Scalar
	list      bool
	comma     bool // one text may hold several items of the list
	listDepth int  // of the pointers and Optionals around a list
	fallback  *defaultTag
}

// textFieldOf fails for a field that text cannot spell.
func textFieldOf(f reflect.StructField) (textField, bool) {
	field := textField{index: f.Index, item: nullable.ScalarOf(f.Type)}
	if inner := gotype.Bare(f.Type); field.item == nil && inner.Kind() == reflect.Slice {
		field.item, field.list, field.listDepth = nullable.ScalarOf(inner.Elem()), true, nullable.Depth(f.Type)
	}
	return field, field.item != nil
}

// read fills the field of parent from what the request has for it.
func (f *textField) read(req *Request, parent reflect.Value, texts []string) {
	dst := parent.FieldByIndex(f.index)
	if f.comma {
		texts = splitList(nil, strings.Join(texts, ","))
	}
	if f.isAbsent(texts) {
		f.fallback.apply(dst)
		return
	}
	err := f.checkUTF8(texts)
	if err == nil {
		err = f.store(dst, texts)
	}
	if err != nil {
		in := f.in
		if in == "form" {
			in = "body"
		}
		req.addUnreadable(in, f.name, err.Error())
	}
}

// isAbsent takes an empty text for no value, except for a string that has no default.
func (f *textField) isAbsent(texts []string) bool {
	if !f.list && f.item.Kind == reflect.String && f.fallback == nil {
		return len(texts) == 0
	}
	return !slices.ContainsFunc(texts, func(text string) bool { return text != "" })
}

func (f *textField) checkUTF8(texts []string) error {
	if f.in == "header" || f.in == "cookie" {
		return nil // they have no encoding to hold them to
	}
	for _, text := range texts {
		if err := f.item.CheckUTF8(text); err != nil {
			return err
		}
	}
	return nil
}

func (f *textField) store(dst reflect.Value, texts []string) error {
	if f.list {
		return f.storeList(dst, texts)
	}
	last := texts[len(texts)-1]
	// A hidden field before a checkbox gives it a value when it is not ticked.
	lastWins := f.in == "form" && f.item.Kind == reflect.Bool
	for _, text := range texts[:len(texts)-1] {
		if text != last && !lastWins {
			return errors.New(repeated)
		}
	}
	return f.item.Set(dst, last)
}

func (f *textField) storeList(dst reflect.Value, texts []string) error {
	list := nullable.Reach(dst, f.listDepth)
	list.Set(reflect.MakeSlice(list.Type(), len(texts), len(texts)))
	n := 0
	for _, text := range texts {
		if text == "" {
			continue
		}
		if err := f.item.Set(list.Index(n), text); err != nil {
			dst.SetZero()
			return err
		}
		n++
	}
	list.SetLen(n)
	return nil
}

func splitList(items []string, list string) []string {
	for item := range strings.SplitSeq(list, ",") {
		items = append(items, strings.TrimSpace(item))
	}
	return items
}

// defaultTag is the value that a field's default tag spells. Nil is none.
type defaultTag struct {
	field textField
	texts []string
}

// apply parses the default anew, so that requests share no pointer or list.
func (d *defaultTag) apply(dst reflect.Value) {
	if d != nil {
		_ = d.field.store(dst, d.texts) // it parsed at boot
	}
}
