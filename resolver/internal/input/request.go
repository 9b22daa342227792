package input

import (
	"net/http"

	"github.com/wireloom/wireloom/internal/fieldpath"
	"github.com/wireloom/wireloom/resolver/internal/protocol"
)

// Request is one request, as all the readers of an action share it. It keeps
// its buffers for the next, so that reading a query allocates nothing.
type Request struct {
	W http.ResponseWriter
	R *http.Request
	// Placeholders holds the text of each of the route's, or "".
	Placeholders []string

	// ShowsForm marks an action that shows its form on GET and HEAD.
	ShowsForm bool
	// KeepsBody leaves the body to be read again, as for a signature check or
	// by the target of a forward.
	KeepsBody bool

	// Faults are the wrong fields so far.
	Faults []Fault
	// Malformed says that some value could not be read at all.
	Malformed bool

	// The value that is being read: its source, and the way to it.
	in   string
	path fieldpath.Path

	onTrial bool // lists may have been cut short; see trial.go
	budget  int
	pairs   []pair
	texts   []string // the values of one field
}

// Oversized reports whether the buffers have grown too large to be kept.
func (req *Request) Oversized() bool {
	const worthKeeping = 64
	return max(cap(req.pairs), cap(req.texts), cap(req.path)) > worthKeeping
}

// Reset readies req for another request of the same action. Texts may stay in
// the buffers: nothing reads them, and a pool is short-lived.
func (req *Request) Reset() {
	req.W, req.R, req.Faults, req.Malformed, req.path = nil, nil, nil, false, req.path[:0]
	req.onTrial = false
}

// HasBody reports whether there is a body to read.
func (req *Request) HasBody() bool { return !req.wantsBlankForm() && hasContent(req.R) }

func (req *Request) wantsBlankForm() bool { return req.ShowsForm && protocol.IsRead(req.R.Method) }

func (req *Request) enter(at fieldpath.Segment) { req.path = append(req.path, at) }
func (req *Request) leave()                     { req.path = req.path[:len(req.path)-1] }
