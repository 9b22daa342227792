package input

import (
	"errors"
	"net/http"
	"net/url"
	"reflect"
	"strings"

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

	query []queryItem
	texts []string // the values of one field
}

// Oversized reports whether the buffers have grown too large to be kept.
func (req *Request) Oversized() bool {
	const worthKeeping = 64
	return cap(req.query) > worthKeeping || cap(req.texts) > worthKeeping
}

// Reset readies req for another request of the same action. Texts may stay:
// they are parts of a request's header, and a pool is short-lived.
func (req *Request) Reset() {
	req.W, req.R, req.Faults, req.Malformed, req.query = nil, nil, nil, false, req.query[:0]
}

// HasBody reports whether there is a body to read.
func (req *Request) HasBody() bool { return !req.wantsBlankForm() && hasContent(req.R) }

func (req *Request) wantsBlankForm() bool { return req.ShowsForm && protocol.IsRead(req.R.Method) }

type queryItem struct{ key, value string }

// parseQuery is url.ParseQuery without the map.
func (req *Request) parseQuery() error {
	for rest := req.R.URL.RawQuery; rest != ""; {
		var item string
		item, rest, _ = strings.Cut(rest, "&")
		key, value, _ := strings.Cut(item, "=")
		if isPlainQuery(item) {
			req.query = append(req.query, queryItem{key, value})
			continue
		}
		if strings.IndexByte(item, ';') >= 0 {
			return badRequest("the query is malformed: a semicolon must be written as %%3B")
		}
		key, keyErr := url.QueryUnescape(key)
		value, valueErr := url.QueryUnescape(value)
		if keyErr != nil || valueErr != nil {
			return badRequest("the query is malformed: %w", errors.Join(keyErr, valueErr))
		}
		req.query = append(req.query, queryItem{key, value})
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

// textsFor returns what the request has for a field outside the body.
func (req *Request) textsFor(f *textField) []string {
	req.texts = req.texts[:0]
	switch f.in {
	case "query":
		for _, item := range req.query {
			if item.key == f.name {
				req.texts = append(req.texts, item.value)
			}
		}
	case "header":
		lines := req.R.Header[f.header]
		switch {
		case f.header == "Host": // net/http moves it out of the header
			req.texts = append(req.texts, req.R.Host)
		case f.list:
			req.texts = splitList(req.texts, strings.Join(lines, ","))
		case f.item.Kind == reflect.String && len(lines) > 1: // several lines are one list
			req.texts = append(req.texts, strings.Join(lines, ", "))
		default:
			return lines
		}
	case "cookie":
		for _, cookie := range req.R.CookiesNamed(f.name) {
			if f.list || len(req.texts) == 0 { // browsers send the most specific first
				req.texts = append(req.texts, cookie.Value)
			}
		}
	}
	return req.texts
}
