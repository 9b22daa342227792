package input

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/wireloom/wireloom/internal/fieldpath"
	"github.com/wireloom/wireloom/resolver/internal/nullable"
	"github.com/wireloom/wireloom/resolver/internal/protocol"
)

func (in *Reader) readJSON(req *Request, dst reflect.Value) error {
	data, err := req.readAll(in.config.BodyLimit)
	if err != nil {
		return err
	}
	data = bytes.TrimPrefix(data, []byte(byteOrderMark))
	opening, what := byte('{'), "object"
	switch in.json.kind {
	case kindList:
		opening, what = '[', "array"
	case kindAny, kindOpaque:
		opening, what = 0, "value"
	}
	d := &jsonDecoder{scanner: scanner{data: data}, Request: req}
	req.in = "json"
	switch {
	case len(bytes.TrimSpace(data)) == 0:
		return badRequest("the body is empty, but must be a JSON %s", what)
	case !utf8.Valid(data):
		return badRequest("the body is not valid UTF-8")
	case !json.Valid(data):
		return syntaxError(data)
	case in.json.custom:
		return d.custom(in.json, dst)
	case opening != 0 && d.peek() != opening:
		return badRequest("the body must be a JSON %s", what)
	}
	return in.decode(d, dst)
}

func syntaxError(data []byte) error {
	err := json.Unmarshal(data, new(json.RawMessage))
	if json.NewDecoder(bytes.NewReader(data)).Decode(new(json.RawMessage)) == nil {
		return badRequest("the body has text after its JSON value")
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		err = fmt.Errorf("%w, at byte %d", err, syntax.Offset)
	}
	return badRequest("the body is not valid JSON: %w", err)
}

// jsonDecoder stores JSON in a value of a shape, and notes each fault on its way.
type jsonDecoder struct {
	scanner
	trial
	*Request
}

// more is that of the scanner, but ends every list and object once the answer
// to the request is settled.
func (d *jsonDecoder) more() bool {
	return !d.hasEnoughFaults() && !d.isOverBudget() && d.scanner.more()
}

// refuse passes over a value of the wrong kind.
func (d *jsonDecoder) refuse(message string) {
	d.skip()
	d.fail(message)
}

func (d *jsonDecoder) value(s *shape, dst reflect.Value, quoted bool) {
	first := d.peek()
	switch {
	case len(d.path) > maxDepth:
		d.refuse(tooDeep)
	case s.kind == kindOptional && first == 'n' && !nullable.CanBeNil(s.elem.t) && s.elem.kind != kindOpaque:
		d.refuse("must not be null")
	case s.kind == kindOptional:
		d.value(s.elem, nullable.Reach(dst, 1), quoted)
	case s.kind == kindOpaque:
		d.opaque(s, dst)
	case first == 'n':
		d.skip()
		if nullable.CanBeNil(s.t) {
			dst.SetZero()
		}
	case s.kind == kindPointer:
		d.value(s.elem, d.reach(s, dst), quoted)
	case s.kind == kindAny:
		d.anything(s, dst, first)
	case s.kind == kindFile:
		d.refuse(notFile)
	case s.base64 && first == '"':
		d.opaque(s, dst)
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

// anything fills an any with the types that encoding/json would choose.
func (d *jsonDecoder) anything(s *shape, dst reflect.Value, first byte) {
	var v reflect.Value
	switch first {
	case '"':
		v = reflect.ValueOf(d.text())
	case 't', 'f':
		d.skip()
		v = reflect.ValueOf(first == 't')
	case '[':
		v = d.newValue(s.anyList)
	case '{':
		v = d.newValue(s.anyObject)
	default:
		v = d.newValue(s.anyNumber)
	}
	d.spend(sizeOf(v.Type()))
	dst.Set(v)
}

func (d *jsonDecoder) newValue(s *shape) reflect.Value {
	v := reflect.New(s.t).Elem()
	d.value(s, v, false)
	return v
}

// custom leaves the whole body to the input struct's own UnmarshalJSON.
func (d *jsonDecoder) custom(s *shape, dst reflect.Value) error {
	sound := d.skipChecked()
	if !sound {
		return nil
	}
	whole := reflect.New(s.t)
	s.applyDefaults(whole.Elem(), false)
	if err := json.Unmarshal(d.data, whole.Interface()); err != nil {
		if _, ok := errors.AsType[protocol.StatusError](err); ok {
			return err
		}
		return badRequest("the body is not valid: %w", err)
	}
	for _, m := range s.members {
		if field, err := whole.Elem().FieldByIndexErr(m.index); err == nil {
			dst.FieldByIndex(m.index).Set(field)
		}
	}
	return nil
}

// opaque leaves a value to encoding/json.
func (d *jsonDecoder) opaque(s *shape, dst reflect.Value) {
	start := d.at
	sound := d.skipChecked()
	if !sound {
		return
	}
	if err := json.Unmarshal(d.data[start:d.at], dst.Addr().Interface()); err != nil {
		d.fail(opaqueMessage(s.t))
	}
}

// skipChecked passes over a value that encoding/json will read, and holds it to
// the rules of the rest of the body: no repeated key, and no deep nesting.
func (d *jsonDecoder) skipChecked() (sound bool) {
	first := d.peek()
	if len(d.path) > maxDepth {
		d.refuse(tooDeep)
		return false
	}
	if first != '{' && first != '[' {
		d.skip()
		return true
	}
	sound, seen := true, map[string]bool{}
	d.open()
	for n := 0; d.more(); n++ {
		at, again := fieldpath.Index(n), false
		if first == '{' {
			key := d.text()
			at, again, seen[key] = fieldpath.Key(key), seen[key], true
		}
		d.enter(at)
		itemSound := false
		if again {
			d.refuse(repeated)
		} else {
			itemSound = d.skipChecked()
		}
		d.leave()
		sound = sound && itemSound
	}
	return sound && !d.hasEnoughFaults() && !d.isOverBudget()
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

func (d *jsonDecoder) scalar(s *shape, dst reflect.Value, quoted bool) {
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

func (d *jsonDecoder) object(s *shape, dst reflect.Value) {
	d.spend(s.applyDefaults(dst, false))
	seen := make([]bool, len(s.members))
	d.open()
	for d.more() {
		i := s.findMember(d.unquoted())
		if i < 0 {
			d.skip()
			continue
		}
		m := &s.members[i]
		d.enter(fieldpath.Member(m.name))
		if seen[i] {
			d.refuse(repeated)
		} else {
			d.value(m.shape, dst.FieldByIndex(m.index), m.quoted)
		}
		d.leave()
		seen[i] = true
	}
}

func (d *jsonDecoder) list(s *shape, dst reflect.Value) {
	grows := dst.Kind() == reflect.Slice
	offset, n := d.at, 0
	d.open()
	if grows && d.peek() == ']' {
		dst.Set(reflect.MakeSlice(s.t, 0, 0))
	} else if grows {
		dst.SetZero()
	}
	for ; d.more(); n++ {
		if grows && n == dst.Cap() {
			room := d.room(s, offset, n)
			if room == 0 || !d.spend(room*sizeOf(s.elem.t)) {
				for d.more() {
					d.skip()
				}
				return
			}
			dst.Grow(room)
		}
		if grows {
			dst.SetLen(n + 1)
		}
		if n < dst.Len() {
			d.enter(fieldpath.Index(n))
			d.value(s.elem, dst.Index(n), false)
			d.leave()
		} else {
			d.skip()
		}
	}
	if n != dst.Len() {
		d.fail("must be a list of " + strconv.Itoa(dst.Len()))
	}
}

func (d *jsonDecoder) entries(s *shape, dst reflect.Value) {
	entries := d.newEntries(s, dst)
	d.open()
	for d.more() {
		name := d.text()
		d.enter(fieldpath.Key(name))
		if message := entries.begin(name); message != "" {
			d.refuse(message)
		} else {
			d.value(s.elem, entries.item, false)
			entries.commit()
		}
		d.leave()
	}
}
