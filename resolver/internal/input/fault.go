package input

import (
	"fmt"
	"net/http"
	"strconv"
	"strings"

	"github.com/wireloom/wireloom/resolver/internal/protocol"
)

// Fault is what is wrong with one field of a request. It converts to a
// resolver.FieldError, which explains its fields.
type Fault struct {
	Field, In, Message, Rule string
}

// within reports whether f is about the field of outer, or a part of it.
func (f Fault) within(outer Fault) bool {
	rest, ok := strings.CutPrefix(f.Field, outer.Field)
	return ok && f.In == outer.In && (rest == "" || rest[0] == '.' || rest[0] == '[')
}

// repeated is the message about a second value for one field or key.
const repeated = "must be given only once"

// maxFaults keeps the answer to a huge, wrong body small.
const maxFaults = 100

func (req *Request) hasEnoughFaults() bool { return len(req.Faults) >= maxFaults }

func (req *Request) addFault(f Fault) {
	if !req.hasEnoughFaults() {
		req.Faults = append(req.Faults, f)
	}
}

// addUnreadable notes a value that does not fit its field.
func (req *Request) addUnreadable(in, field, message string) {
	req.Malformed = true
	req.addFault(Fault{Field: field, In: in, Message: message})
}

// badRequest refuses a request as a whole.
func badRequest(format string, args ...any) error {
	return protocol.Errorf(http.StatusBadRequest, format, args...)
}

// fieldPath leads to a nested value.
type fieldPath []segment

// segment is a member's name, or else the key or index of an item.
type segment struct {
	name  string
	item  bool
	index int // -1 for a key
}

func keySegment(key string) segment  { return segment{name: key, item: true, index: -1} }
func indexSegment(index int) segment { return segment{item: true, index: index} }

// String names the value for a fault, as in "user.emails[1]".
func (p fieldPath) String() string {
	var field strings.Builder
	for i, s := range p {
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
	return field.String()
}
