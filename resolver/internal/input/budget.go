package input

import (
	"math"
	"net/http"
	"reflect"
	"unicode/utf8"

	"github.com/wireloom/wireloom/resolver/internal/nullable"
	"github.com/wireloom/wireloom/resolver/internal/protocol"
)

const (
	// maxDepth is how deep objects and lists may nest.
	maxDepth = 100
	tooDeep  = "is nested too deeply: the limit is 100 levels"
	// maxItems bounds the indexes of a query or form, and a list with commas. It
	// is also net/url's limit on fields.
	maxItems = 10_000
	// maxExpansion is how many times the body limit a decoded value may take.
	// Three bytes of JSON can ask for a struct of any size.
	maxExpansion = 32
)

// budget is the memory that the lists, maps and pointers of one input may take.
func (c Config) budget() int {
	return int(min(max(c.BodyLimit, 1<<20), math.MaxInt/maxExpansion)) * maxExpansion
}

func (c Config) overBudgetError() error {
	return protocol.Errorf(http.StatusRequestEntityTooLarge,
		"the request has too many items: decoded, they would take more than the limit of %d bytes", c.budget())
}

// spend takes from the budget, and reports whether it lasts.
func (req *Request) spend(bytes int) bool {
	req.budget -= bytes
	return !req.isOverBudget()
}

func (req *Request) isOverBudget() bool { return req.budget < 0 }

func sizeOf(t reflect.Type) int { return int(t.Size()) }

// reach enters a pointer or an Optional.
func (req *Request) reach(s *shape, dst reflect.Value) reflect.Value {
	if s.kind == kindPointer {
		req.spend(sizeOf(s.elem.t))
	}
	return nullable.Reach(dst, 1)
}

// entries fills a map, within the budget.
type entries struct {
	req            *Request
	shape          *shape
	dst, key, item reflect.Value
}

func (req *Request) newEntries(s *shape, dst reflect.Value) entries {
	const header = 48
	req.spend(header)
	dst.Set(reflect.MakeMap(s.t))
	return entries{req: req, shape: s, dst: dst}
}

// begin readies a zero item for the key that name spells, or says what is wrong.
func (e *entries) begin(name string) (message string) {
	if !e.key.IsValid() || e.shape.exposesEntries {
		e.key, e.item = reflect.New(e.dst.Type().Key()).Elem(), reflect.New(e.dst.Type().Elem()).Elem()
	}
	e.item.SetZero()
	if !utf8.ValidString(name) {
		return "has a key that must be text in UTF-8"
	}
	if err := e.shape.parse(e.key, name); err != nil {
		return "has a key that " + err.Error()
	}
	if e.dst.MapIndex(e.key).IsValid() {
		return repeated
	}
	return ""
}

// commit stores the item. A map begins with eight slots, and then doubles.
func (e *entries) commit() {
	const indirect = 128 // a larger item has an allocation of its own
	slot, item := sizeOf(e.key.Type())+4, sizeOf(e.item.Type())
	if item > indirect {
		e.req.spend(item)
		item = 8
	}
	switch n := e.dst.Len(); {
	case n == 0:
		e.req.spend(8 * (slot + item))
	case n >= 8:
		e.req.spend(3 * (slot + item))
	}
	e.dst.SetMapIndex(e.key, e.item)
}
