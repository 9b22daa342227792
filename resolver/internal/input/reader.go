// Package input fills input structs. A struct type comes in; a [Reader] goes
// out, which fills it from the path, query, headers, cookies and body of a
// [Request], validates it, and notes each wrong field as a [Fault].
//
// Start with reader.go, which runs on each request. compile.go runs at boot, and
// gives each source a shape: json.go fills one from JSON, nested.go from a query
// or form.
package input

import (
	"reflect"

	"github.com/wireloom/wireloom/resolver/internal/attribute"
	"github.com/wireloom/wireloom/resolver/internal/nullable"
)

// Reader fills one input struct, a pointer to one, or a whole JSON body.
type Reader struct {
	// Fields are those that a request can fill.
	Fields []Field
	// Validated is the struct type if it holds validate tags, and else nil.
	Validated reflect.Type

	config     Config
	pointer    bool // the argument points to the input
	readsQuery bool
	takesFiles bool

	item           reflect.Type // what is validated: the input, or the items in it
	hasValidate    bool         // the method, on item
	validatesWhole bool         // the method, on a list or map

	embedded [][]int // embedded pointers, outermost first
	path     []pathField
	// Each is nil if no field has the source.
	texts      *shape // query, header and cookie
	form, json *shape
}

type pathField struct {
	index    []int
	reader   *attribute.Reader
	fallback *defaultTag
}

// ReadsBody reports whether any field comes from the body.
func (in *Reader) ReadsBody() bool { return in.json != nil || in.form != nil }

// Validates reports whether the input's address is given to a validator or a method.
func (in *Reader) Validates() bool { return in.Validated != nil || in.hasValidate || in.validatesWhole }

// Read fills and validates dst, which is addressable and zero. What is wrong
// with single fields goes into req.Faults; an error ends the request.
func (in *Reader) Read(req *Request, dst reflect.Value) error {
	if in.pointer {
		dst = nullable.Reach(dst, 1)
	}
	allocateEmbedded(dst, in.embedded)
	earlierFaults := len(req.Faults)
	req.budget = in.config.budget()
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
	if req.isOverBudget() {
		return in.config.overBudgetError()
	}
	return in.validateInput(req, dst, validation{bodyTag: bodyTag, earlierFaults: earlierFaults, blankForm: in.ReadsBody() && req.wantsBlankForm()})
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

func (in *Reader) readTexts(req *Request, dst reflect.Value) (err error) {
	req.pairs = req.pairs[:0]
	if in.readsQuery {
		req.pairs, err = parsePairs(req.pairs, req.R.URL.RawQuery, "query")
	}
	if in.texts != nil && err == nil {
		(&pairDecoder{Request: req, source: "query"}).input(in.texts, dst, req.pairs)
	}
	return err
}
