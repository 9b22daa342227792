package resolver

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strconv"

	"github.com/wireloom/wireloom/resolver/internal/devpage"
	"github.com/wireloom/wireloom/resolver/internal/output"
	"github.com/wireloom/wireloom/resolver/internal/protocol"
)

// ErrorRenderer writes error responses in an application's own shape.
type ErrorRenderer interface {
	// RenderError may call p.ServeHTTP for the requests that it leaves alone.
	RenderError(w http.ResponseWriter, r *http.Request, p *Problem)
}

// Problem is what a client may be told of an error, in the terms of RFC 9457.
type Problem struct {
	Title  string `json:"title"`
	Status int    `json:"status"`
	// Detail is empty for a server error, unless [Config.Debug] is set.
	Detail string      `json:"detail,omitempty"`
	Fields FieldErrors `json:"errors,omitempty"`
	// Stack is that of a panic, when Config.Debug is set.
	Stack string `json:"stack,omitempty"`
	// Err is the error itself, for errors.As. Its text is not safe to show.
	Err error `json:"-"`

	report *devpage.Report // of a server error, when Config.Debug is set
}

// ServeHTTP writes the problem as application/problem+json, or as a page for a
// client that prefers HTML. With [Config.Debug], both explain a server error.
func (p *Problem) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Add("Vary", "Accept")
	header.Set("X-Content-Type-Options", "nosniff")
	if p.report != nil {
		header.Set("Cache-Control", "no-store")
		header.Del("Content-Security-Policy") // the application's may forbid the page its style
	}
	if output.PrefersHTML(r) {
		header.Set("Content-Type", "text/html; charset=utf-8")
		w.WriteHeader(p.Status)
		_, _ = io.WriteString(w, p.page())
		return
	}
	header.Set("Content-Type", "application/problem+json")
	w.WriteHeader(p.Status)
	if p.report == nil {
		_ = json.NewEncoder(w).Encode(p)
		return
	}
	_ = json.NewEncoder(w).Encode(struct {
		*Problem
		*devpage.Report
	}{p, p.report})
}

func (p *Problem) page() string {
	title, detail := strconv.Itoa(p.Status)+" "+p.Title, p.Detail
	if p.report != nil {
		if page, err := p.report.Page(title, detail); err == nil {
			return page
		}
	}
	if detail == p.Fields.Error() {
		detail = "" // the list says it
	}
	return output.ErrorPage(title, detail, p.Fields.sentences(), p.Stack)
}

// statusClientGone is nginx's status for a request whose client has left.
const statusClientGone = 499

// problemOf chooses the status of err, and what the client may see of it.
func problemOf(r *http.Request, err error) *Problem {
	p := &Problem{Status: http.StatusInternalServerError, Err: err}
	if e, ok := errors.AsType[protocol.StatusError](err); ok {
		if status := e.HTTPStatus(); status >= 400 && status <= 599 {
			p.Status, p.Detail = status, e.Error() // without the words that wrap it
		}
	} else if e, ok := errors.AsType[*http.MaxBytesError](err); ok {
		p.Status, p.Detail = http.StatusRequestEntityTooLarge, fmt.Sprintf("the body is larger than the limit of %d bytes", e.Limit)
	} else if fields := fieldsOf(err); len(fields) > 0 {
		p.Status, p.Detail = http.StatusUnprocessableEntity, fields.Error()
	} else if clientGone(r, err) {
		p.Status, p.Title = statusClientGone, "Client Closed Request"
	}
	if p.Status < 500 {
		// Masking text that echoes the client's would confirm a guess at a secret.
		p.Fields = fieldsOf(err)
	} else {
		p.Detail = ""
	}
	p.Title = cmp.Or(p.Title, http.StatusText(p.Status), "Error")
	return p
}

func clientGone(r *http.Request, err error) bool {
	return errors.Is(err, context.Canceled) && r.Context().Err() != nil
}
