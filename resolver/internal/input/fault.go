package input

import (
	"net/http"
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

// fail notes that the value being read does not fit its field.
func (req *Request) fail(message string) {
	req.Malformed = true
	if req.hasEnoughFaults() { // spares the making of a name
		return
	}
	in := req.in
	if in == "form" || in == "json" {
		in = "body"
	}
	req.addFault(Fault{Field: req.path.String(), In: in, Message: message})
}

// badRequest refuses a request as a whole.
func badRequest(format string, args ...any) error {
	return protocol.Errorf(http.StatusBadRequest, format, args...)
}
