package resolver

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"reflect"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/wireloom/wireloom/resolver/internal/nullable"
	"github.com/wireloom/wireloom/resolver/internal/protocol"
)

// maxDepth is how deep objects and lists may nest in a body.
const maxDepth = 100

func decodeJSON(c *call, data []byte, s *shape, dst reflect.Value) error {
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	opening, what := byte('{'), "object"
	if s.t.Kind() == reflect.Slice {
		opening, what = '[', "array"
	}
	d := &decoder{c: c, data: data}
	switch {
	case len(bytes.TrimSpace(data)) == 0:
		return Errorf(http.StatusBadRequest, "the body is empty, but must be a JSON %s", what)
	case !utf8.Valid(data):
		return Errorf(http.StatusBadRequest, "the body is not valid UTF-8")
	case !json.Valid(data):
		return syntaxError(data)
	case s.custom:
		if first := d.peek(); (first == '{' || first == '[') && !d.sound() {
			return nil
		}
		return decodeCustom(data, s, dst)
	case d.peek() != opening:
		return Errorf(http.StatusBadRequest, "the body must be a JSON %s", what)
	}
	d.value(s, dst, false)
	return nil
}

func syntaxError(data []byte) error {
	err := json.Unmarshal(data, new(json.RawMessage))
	if json.NewDecoder(bytes.NewReader(data)).Decode(new(json.RawMessage)) == nil {
		return Errorf(http.StatusBadRequest, "the body has text after its JSON value")
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		err = fmt.Errorf("%w, at byte %d", err, syntax.Offset)
	}
	return Errorf(http.StatusBadRequest, "the body is not valid JSON: %w", err)
}

func decodeCustom(data []byte, s *shape, dst reflect.Value) error {
	whole := reflect.New(s.t)
	s.preset(whole.Elem(), false)
	if err := json.Unmarshal(data, whole.Interface()); err != nil {
		if _, ok := errors.AsType[protocol.StatusError](err); ok {
			return err
		}
		return Errorf(http.StatusBadRequest, "the body is not valid: %w", err)
	}
	for _, m := range s.members {
		if field, err := whole.Elem().FieldByIndexErr(m.index); err == nil {
			dst.FieldByIndex(m.index).Set(field)
		}
	}
	return nil
}

// decoder walks JSON that is known to be valid.
type decoder struct {
	c    *call
	data []byte
	at   int
	path []segment
}

// segment is a member's name, or else the key or index of an item.
type segment struct {
	name  string
	item  bool
	index int // -1 for a key
}

func (d *decoder) fail(message string) {
	if len(d.c.faults) >= maxFaults {
		d.c.malformed = true
		return
	}
	var field strings.Builder
	for i, s := range d.path {
		switch {
		case s.item && s.index >= 0:
			field.WriteString("[" + strconv.Itoa(s.index) + "]")
		case s.item:
			fmt.Fprintf(&field, "[%.100s]", s.name)
		case i > 0:
			field.WriteString("." + s.name)
		default:
			field.WriteString(s.name)
		}
	}
	d.c.unreadable("body", field.String(), message)
}

// refuse passes over a value of the wrong kind.
func (d *decoder) refuse(message string) {
	d.skip()
	d.fail(message)
}

// peek returns the first byte of the next token. In valid JSON, commas and
// colons say nothing new.
func (d *decoder) peek() byte {
	for {
		switch b := d.data[d.at]; b {
		case ' ', '\t', '\r', '\n', ',', ':':
			d.at++
		default:
			return b
		}
	}
}

// skip returns the text of the next value.
func (d *decoder) skip() []byte {
	d.peek()
	start := d.at
	for depth := 0; ; {
		b := d.peek()
		d.at++
		switch b {
		case '{', '[':
			depth++
		case '}', ']':
			depth--
		case '"':
			for ; d.data[d.at] != '"'; d.at++ {
				if d.data[d.at] == '\\' {
					d.at++
				}
			}
			d.at++
		default: // the body is an object or an array, so something ends a literal
			d.at += bytes.IndexAny(d.data[d.at:], " \t\r\n,]}")
		}
		if depth == 0 {
			return d.data[start:d.at]
		}
	}
}

func (d *decoder) text() string {
	raw := d.skip()
	if bytes.IndexByte(raw, '\\') < 0 {
		return string(raw[1 : len(raw)-1])
	}
	var text string
	_ = json.Unmarshal(raw, &text) // a valid string
	return text
}

// more reports whether the open object or array has another item, and else closes it.
func (d *decoder) more() bool {
	if b := d.peek(); b != '}' && b != ']' {
		return true
	}
	d.at++
	return false
}

func (d *decoder) value(s *shape, dst reflect.Value, quoted bool) {
	first := d.peek()
	switch {
	case len(d.path) > maxDepth:
		d.refuse("is nested too deeply")
	case s.kind == kindOptional && first == 'n' && !nullable.CanBeNil(s.elem.t) && s.elem.kind != kindOpaque:
		d.refuse("must not be null")
	case s.kind == kindOptional:
		d.value(s.elem, nullable.Reach(dst, 1), quoted)
	case s.kind == kindOpaque:
		if start := d.at; d.sound() && json.Unmarshal(d.data[start:d.at], dst.Addr().Interface()) != nil {
			d.fail(opaqueMessage(s.t))
		}
	case first == 'n':
		if d.skip(); nullable.CanBeNil(s.t) {
			dst.SetZero()
		}
	case s.kind == kindPointer:
		d.value(s.elem, nullable.Reach(dst, 1), quoted)
	case s.kind == kindString, s.kind == kindBare:
		d.scalar(s, dst, quoted)
	case s.kind == kindList && first != '[':
		d.refuse("must be a list")
	case s.kind == kindList:
		d.list(s, dst)
	case first != '{':
		d.refuse("must be an object")
	case s.kind == kindMap:
		d.entries(s, dst)
	default:
		d.object(s, dst)
	}
}

// sound passes over a value that encoding/json will read, and holds it to the
// rules of the rest of the body: no repeated key, and no deep nesting.
func (d *decoder) sound() bool {
	first := d.peek()
	if len(d.path) > maxDepth {
		d.refuse("is nested too deeply")
		return false
	}
	if first != '{' && first != '[' {
		d.skip()
		return true
	}
	ok, seen := true, map[string]bool{}
	d.at++
	for n := 0; d.more(); n++ {
		at := segment{item: true, index: n}
		if first == '{' {
			at.name, at.index = d.text(), -1
			if seen[at.name] {
				d.refuseWithin(at, "must be given only once")
				ok = false
				continue
			}
			seen[at.name] = true
		}
		d.path = append(d.path, at)
		ok = d.sound() && ok
		d.path = d.path[:len(d.path)-1]
	}
	return ok
}

func opaqueMessage(t reflect.Type) string {
	if t.Kind() == reflect.Slice && !isUnmarshaler(t) {
		return "must be a string in base64"
	}
	if t.Name() == "" {
		return "is not valid"
	}
	name, _, _ := strings.Cut(t.Name(), "[")
	return "must be a valid " + name
}

func (d *decoder) scalar(s *shape, dst reflect.Value, quoted bool) {
	var text string
	switch inQuotes := d.peek() == '"'; {
	case inQuotes && (s.kind == kindString || quoted):
		text = d.text()
	case s.t == reflect.TypeFor[time.Duration](): // 30 could be seconds or nanoseconds
		d.refuse(`must be a string with a unit, such as "30s"`)
		return
	case s.kind == kindString:
		d.refuse("must be a string")
		return
	default:
		text = string(d.skip())
		if dst.Kind() == reflect.Bool && text != "true" && text != "false" {
			text = "" // 1 is true in a form, but not in JSON
		}
	}
	if err := s.parse(dst, text); err != nil {
		d.fail(err.Error())
	}
}

// within reads a value inside an object or a list.
func (d *decoder) within(at segment, s *shape, dst reflect.Value, quoted bool) {
	d.path = append(d.path, at)
	d.value(s, dst, quoted)
	d.path = d.path[:len(d.path)-1]
}

func (d *decoder) refuseWithin(at segment, message string) {
	d.path = append(d.path, at)
	d.refuse(message)
	d.path = d.path[:len(d.path)-1]
}

func (d *decoder) object(s *shape, dst reflect.Value) {
	s.preset(dst, false)
	seen := make([]bool, len(s.members))
	for d.at++; d.more(); {
		i := s.member(d.text())
		if i < 0 {
			d.skip()
			continue
		}
		if m := &s.members[i]; seen[i] {
			d.refuseWithin(segment{name: m.name}, "must be given only once")
		} else {
			d.within(segment{name: m.name}, m.shape, dst.FieldByIndex(m.index), m.quoted)
		}
		seen[i] = true
	}
}

func (d *decoder) list(s *shape, dst reflect.Value) {
	grows := dst.Kind() == reflect.Slice
	if grows {
		dst.Set(reflect.MakeSlice(s.t, 0, 0))
	}
	n := 0
	for d.at++; d.more(); n++ {
		if grows {
			dst.Grow(1)
			dst.SetLen(n + 1)
		}
		if n < dst.Len() {
			d.within(segment{item: true, index: n}, s.elem, dst.Index(n), false)
		} else {
			d.skip()
		}
	}
	if n != dst.Len() {
		d.fail("must be a list of " + strconv.Itoa(dst.Len()))
	}
}

func (d *decoder) entries(s *shape, dst reflect.Value) {
	dst.Set(reflect.MakeMap(s.t))
	for d.at++; d.more(); {
		at := segment{name: d.text(), item: true, index: -1}
		key, item := reflect.New(s.t.Key()).Elem(), reflect.New(s.t.Elem()).Elem()
		if err := s.parse(key, at.name); err != nil {
			d.refuseWithin(at, "has a key that "+err.Error())
		} else if dst.MapIndex(key).IsValid() {
			d.refuseWithin(at, "must be given only once")
		} else {
			d.within(at, s.elem, item, false)
			dst.SetMapIndex(key, item)
		}
	}
}
