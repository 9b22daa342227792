// Package input fills input structs. A struct type comes in; a [Reader] goes
// out, which fills it from the path, query, headers, cookies and body of a
// [Request], validates it, and notes each wrong field as a [Fault].
//
// Start with reader.go, which runs on each request. compile.go runs at boot.
package input

import (
	"reflect"

	"github.com/wireloom/wireloom/resolver/internal/attribute"
	"github.com/wireloom/wireloom/resolver/internal/nullable"
)

// Reader fills one input struct, a pointer to one, or a list of them.
type Reader struct {
	// Fields are those that a request can fill.
	Fields []Field
	// Validated is the struct type if it holds validate tags, and else nil.
	Validated reflect.Type

	config      Config
	pointer     bool // the argument points to the struct
	list        bool // the argument is a list of structs: a JSON array
	readsQuery  bool
	hasValidate bool // the method

	embedded     [][]int // embedded pointers, outermost first
	path         []pathField
	texts        []textField // query, header and cookie
	form         []textField
	files        []fileField
	json         *shape
	bodyDefaults []*defaultTag
}

type pathField struct {
	index    []int
	reader   *attribute.Reader
	fallback *defaultTag
}

// ReadsBody reports whether any field comes from the body.
func (in *Reader) ReadsBody() bool { return in.json != nil || in.readsForm() }

func (in *Reader) readsForm() bool { return len(in.form)+len(in.files) > 0 }

// Read fills and validates dst, which is addressable and zero. What is wrong
// with single fields goes into req.Faults; an error ends the request.
func (in *Reader) Read(req *Request, dst reflect.Value) error {
	if in.pointer {
		dst = nullable.Reach(dst, 1)
	}
	allocateEmbedded(dst, in.embedded)
	earlierFaults := len(req.Faults)
	if err := in.readPath(req, dst); err != nil {
		return err
	}
	if err := in.readTexts(req, dst); err != nil {
		return err
	}
	bodyTag := "json"
	if in.ReadsBody() {
		var err error
		bodyTag, err = in.readBody(req, dst)
		if err != nil {
			return err
		}
	}
	if in.Validated == nil && !in.hasValidate {
		return nil
	}
	if in.list {
		return in.validateItems(req, dst)
	}
	return in.validate(req, dst, validation{bodyTag: bodyTag, earlierFaults: earlierFaults, blankForm: in.ReadsBody() && req.wantsBlankForm()})
}

func allocateEmbedded(dst reflect.Value, embedded [][]int) {
	for _, index := range embedded {
		if field := dst.FieldByIndex(index); field.IsNil() {
			nullable.Reach(field, 1)
		}
	}
}

func (in *Reader) readPath(req *Request, dst reflect.Value) error {
	for _, f := range in.path {
		field := dst.FieldByIndex(f.index)
		found, err := f.reader.Read(req.R, req.Placeholders, field)
		if err != nil {
			return err
		}
		if !found {
			f.fallback.apply(field)
		}
	}
	return nil
}

func (in *Reader) readTexts(req *Request, dst reflect.Value) error {
	if in.readsQuery && len(req.query) == 0 {
		if err := req.parseQuery(); err != nil {
			return err
		}
	}
	for i := range in.texts {
		f := &in.texts[i]
		f.read(req, dst, req.textsFor(f))
	}
	return nil
}
