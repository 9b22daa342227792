package testkit

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A jsonValue is a part of a body, with the way in which it is written.
type jsonValue struct {
	token json.Token // the first
	text  string
	key   string // as it is written, in an object
	// steps lead to the parts, in order: ".name" or "[0]".
	steps []string
	parts map[string]*jsonValue
	// gaps are the white space and punctuation between the parts.
	gaps []string
}

// compareJSON returns the differences between two values, either of which may be
// nil, and within them.
func compareJSON(name string, a, b *jsonValue) []difference {
	if a == nil || b == nil || !sameToken(a.token, b.token) {
		x, y := excerpts(oneLine(a), oneLine(b))
		return []difference{changed(name, x, y)}
	}
	found := compareSpelling(name, a, b)
	for _, step := range slices.Concat(a.steps, stepsWhere(b, func(step string) bool { return a.parts[step] == nil })) {
		found = append(found, compareJSON(name+step, a.parts[step], b.parts[step])...)
	}
	return found
}

func compareSpelling(name string, a, b *jsonValue) (found []difference) {
	compare := func(what, x, y string) {
		if x != y {
			x, y = excerpts(x, y)
			found = append(found, difference{name, x + " -> " + y, what})
		}
	}
	compare("escapes", a.key, b.key)
	switch a.token.(type) {
	case string:
		compare("escapes", a.text, b.text)
	case json.Number:
		compare("digits", a.text, b.text)
	}
	shared := func(step string) bool { return a.parts[step] != nil && b.parts[step] != nil }
	compare("order of keys", strings.Join(stepsWhere(a, shared), " "), strings.Join(stepsWhere(b, shared), " "))
	for i := 0; i < len(a.gaps) && len(a.gaps) == len(b.gaps); i++ {
		compare("white space", strconv.Quote(a.gaps[i]), strconv.Quote(b.gaps[i]))
	}
	return found
}

func stepsWhere(v *jsonValue, keep func(string) bool) []string {
	return slices.DeleteFunc(slices.Clone(v.steps), func(step string) bool { return !keep(step) })
}

// sameToken compares numbers exactly, as float64 would not.
func sameToken(a, b json.Token) bool {
	exact := func(token json.Token) *big.Rat {
		number, _ := token.(json.Number)
		value, _ := new(big.Rat).SetString(number.String())
		return value
	}
	if a == b {
		return true
	}
	x, y := exact(a), exact(b)
	return x != nil && y != nil && x.Cmp(y) == 0
}

func oneLine(v *jsonValue) string {
	if v == nil {
		return absent
	}
	var line bytes.Buffer
	_ = json.Compact(&line, []byte(v.text)) // it is valid
	return line.String()
}

// jsonOf returns nil unless the body is JSON, in which no object repeats a key.
func jsonOf(r *Response) *jsonValue {
	meant := strings.Contains(r.Header.Get("Content-Type"), "json") || strings.IndexAny(strings.TrimSpace(r.Body), "{[") == 0
	if !meant || !json.Valid([]byte(r.Body)) {
		return nil
	}
	reader := &jsonReader{Decoder: json.NewDecoder(strings.NewReader(r.Body)), source: r.Body}
	reader.UseNumber()
	var around jsonValue
	body := reader.value(&around)
	if reader.repeats {
		return nil
	}
	body.gaps = append(body.gaps, around.gaps[0], r.Body[reader.end:])
	return body
}

type jsonReader struct {
	*json.Decoder
	source  string // it is valid
	end     int64  // of the last token; More moves the Decoder's offset on
	repeats bool
}

// next returns a token of a value and its text, and notes the gap before it.
func (r *jsonReader) next(in *jsonValue) (json.Token, string) {
	token, _ := r.Token()
	read := r.source[r.end:r.InputOffset()]
	text := strings.TrimLeft(read, " \t\r\n,:")
	r.end, in.gaps = r.InputOffset(), append(in.gaps, read[:len(read)-len(text)])
	return token, text
}

var plainKey = regexp.MustCompile(`^[\pL\pN_-]+$`)

// value reads a part of another.
func (r *jsonReader) value(in *jsonValue) *jsonValue {
	v := new(jsonValue)
	v.token, v.text = r.next(in)
	if _, ok := v.token.(json.Delim); !ok {
		return v
	}
	start := r.end - 1
	v.parts = map[string]*jsonValue{}
	for r.More() {
		step, key := "["+strconv.Itoa(len(v.steps))+"]", ""
		if v.token == json.Delim('{') {
			step, key = r.key(v)
		}
		r.repeats = r.repeats || v.parts[step] != nil
		v.steps, v.parts[step] = append(v.steps, step), r.value(v)
		v.parts[step].key = key
	}
	r.next(v)
	v.text = r.source[start:r.end]
	return v
}

func (r *jsonReader) key(in *jsonValue) (step, text string) {
	token, text := r.next(in)
	if plainKey.MatchString(token.(string)) {
		return "." + token.(string), text
	}
	return fmt.Sprintf("[%q]", token), text
}
