package resolver

import (
	"errors"
	"net/http"
	"net/url"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/wireloom/wireloom/resolver/internal/nullable"
	"github.com/wireloom/wireloom/resolver/internal/protocol"
)

// bind fills and validates the struct. What is wrong with single fields goes
// into c.faults; any other error ends the request.
func (in *input) bind(c *call, dst reflect.Value) error {
	noBody := in.readsBody() && (protocol.IsRead(c.r.Method) && in.action.takesErrors || in.skips && !hasContent(c.r))
	if noBody && in.skips {
		return ErrSkip
	}
	if in.pointer {
		dst = nullable.Reach(dst, 1)
	}
	allocate(dst, in.embedded)
	for _, f := range in.path {
		if err := f.bind(c, dst.FieldByIndex(f.index)); err != nil {
			return err
		}
	}
	if in.hasQuery && len(c.query) == 0 {
		if err := c.parseQuery(); err != nil {
			return err
		}
	}
	known := len(c.faults)
	for i := range in.texts {
		f := &in.texts[i]
		f.bind(c, dst, c.gather(f))
	}
	bodyTag := "json"
	for i := range in.defaults {
		in.defaults[i].apply(dst.FieldByIndex(in.defaults[i].field.index))
	}
	if in.readsBody() && !noBody {
		var err error
		if bodyTag, err = in.bindBody(c, dst); err != nil {
			return err
		}
	}
	if !in.hasTags && !in.hasMethod {
		return nil
	}
	if !in.list {
		return in.validate(c, dst, validation{bodyTag: bodyTag, known: known, blankForm: noBody})
	}
	for i := 0; i < dst.Len() && len(c.faults) < maxFaults; i++ {
		prefix := "[" + strconv.Itoa(i) + "]"
		if item := reflect.Indirect(dst.Index(i)); !item.IsValid() {
			c.unreadable("body", prefix, "must not be null")
		} else if err := in.validate(c, item, validation{bodyTag: bodyTag, known: len(c.faults), prefix: prefix}); err != nil {
			return err
		}
	}
	return nil
}

// allocate makes the embedded pointers of a struct.
func allocate(dst reflect.Value, embedded [][]int) {
	for _, index := range embedded {
		if field := dst.FieldByIndex(index); field.IsNil() {
			nullable.Reach(field, 1)
		}
	}
}

// maxFaults keeps the answer to a huge, wrong body small.
const maxFaults = 100

func (c *call) fault(f FieldError) {
	if len(c.faults) < maxFaults {
		c.faults = append(c.faults, f)
	}
}

func (c *call) unreadable(in, field, message string) {
	c.malformed = true
	c.fault(FieldError{Field: field, In: in, Message: message})
}

type pair struct{ key, value string }

// parseQuery is url.ParseQuery without the map.
func (c *call) parseQuery() error {
	for rest := c.r.URL.RawQuery; rest != ""; {
		var item string
		item, rest, _ = strings.Cut(rest, "&")
		key, value, _ := strings.Cut(item, "=")
		if isPlainQuery(item) {
			c.query = append(c.query, pair{key, value})
			continue
		}
		if strings.IndexByte(item, ';') >= 0 {
			return Errorf(http.StatusBadRequest, "the query is malformed: a semicolon must be written as %%3B")
		}
		key, keyErr := url.QueryUnescape(key)
		value, valueErr := url.QueryUnescape(value)
		if keyErr != nil || valueErr != nil {
			return Errorf(http.StatusBadRequest, "the query is malformed: %w", errors.Join(keyErr, valueErr))
		}
		c.query = append(c.query, pair{key, value})
	}
	return nil
}

func isPlainQuery(item string) bool {
	for i := range len(item) {
		if b := item[i]; b == '%' || b == '+' || b == ';' {
			return false
		}
	}
	return true
}

// gather returns what the request has for a field outside the body.
func (c *call) gather(f *textField) []string {
	c.texts = c.texts[:0]
	switch f.in {
	case "query":
		for _, p := range c.query {
			if p.key == f.name {
				c.texts = append(c.texts, p.value)
			}
		}
	case "header":
		lines := c.r.Header[f.key]
		switch {
		case f.key == "Host": // net/http moves it out of the header
			c.texts = append(c.texts, c.r.Host)
		case f.list:
			c.texts = splitList(c.texts, strings.Join(lines, ","))
		case f.item.Kind == reflect.String && len(lines) > 1: // several lines are one list
			c.texts = append(c.texts, strings.Join(lines, ", "))
		default:
			return lines
		}
	case "cookie":
		for _, cookie := range c.r.CookiesNamed(f.name) {
			if f.list || len(c.texts) == 0 { // browsers send the most specific first
				c.texts = append(c.texts, cookie.Value)
			}
		}
	}
	return c.texts
}

func splitList(items []string, list string) []string {
	for item := range strings.SplitSeq(list, ",") {
		items = append(items, strings.TrimSpace(item))
	}
	return items
}

func (f *textField) bind(c *call, parent reflect.Value, texts []string) {
	dst := parent.FieldByIndex(f.index)
	// An empty text is no value, except for a string that has no default.
	if !slices.ContainsFunc(texts, func(s string) bool { return s != "" }) &&
		(len(texts) == 0 || f.list || f.item.Kind != reflect.String || f.fallback != nil) {
		f.fallback.apply(dst)
		return
	}
	err := errNotUTF8
	if f.isText(texts) {
		err = f.store(dst, texts)
	}
	if err != nil {
		in := f.in
		if in == "form" {
			in = "body"
		}
		c.unreadable(in, f.name, err.Error())
	}
}

var errNotUTF8 = errors.New("must be text in UTF-8")

// isText refuses what a page in a legacy code page sends. Headers and cookies
// have no encoding to hold them to.
func (f *textField) isText(texts []string) bool {
	if f.item.Kind == reflect.String && (f.in == "query" || f.in == "form") {
		for _, text := range texts {
			if !utf8.ValidString(text) {
				return false
			}
		}
	}
	return true
}

func (f *textField) store(dst reflect.Value, texts []string) error {
	if !f.list {
		last := texts[len(texts)-1]
		// A hidden field before a checkbox gives it a value when it is not ticked.
		if f.in != "form" || f.item.Kind != reflect.Bool {
			for _, text := range texts[:len(texts)-1] {
				if text != last {
					return errors.New("must be given only once")
				}
			}
		}
		return f.item.Set(dst, last)
	}
	list := nullable.Reach(dst, f.depth)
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

type validatable interface{ Validate() error }

// validation is the setting of one struct's check.
type validation struct {
	bodyTag   string
	prefix    string // of an item's fields, in a list
	known     int    // how many faults belong to something else
	blankForm bool   // the form is being shown, not sent
}

func (in *input) validate(c *call, dst reflect.Value, v validation) error {
	report := func(faults FieldErrors) {
		unread := c.faults
		for _, f := range faults {
			if v.prefix != "" {
				f.Field = strings.TrimSuffix(v.prefix+"."+f.Field, ".")
			}
			// A value that could not be read is not missing as well, nor is what holds it.
			explained := slices.ContainsFunc(unread, func(u FieldError) bool { return f.within(u) || u.within(f) })
			if !explained && (!v.blankForm || f.In != "body") {
				c.fault(f)
			}
		}
	}
	if in.hasTags {
		report(in.res.config.Validator.Validate(c.r.Context(), dst.Addr().Interface(), v.bodyTag))
	}
	if !in.hasMethod || v.blankForm || c.malformed || len(c.faults) > v.known {
		return nil
	}
	err := dst.Addr().Interface().(validatable).Validate()
	if faults, ok := errors.AsType[FieldErrors](err); err == nil || ok && len(faults) == 0 {
		return nil
	}
	if e, ok := errors.AsType[protocol.StatusError](err); ok && e.HTTPStatus() != http.StatusUnprocessableEntity {
		return err
	}
	faults := fieldsOf(err)
	if len(faults) == 0 {
		faults = FieldErrors{{Message: err.Error()}}
	}
	report(faults)
	return nil
}

// within reports whether f is about the field of outer, or a part of it.
func (f FieldError) within(outer FieldError) bool {
	rest, ok := strings.CutPrefix(f.Field, outer.Field)
	return ok && f.In == outer.In && (rest == "" || rest[0] == '.' || rest[0] == '[')
}
