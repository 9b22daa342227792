package resolver

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"runtime/debug"
	"slices"
	"strconv"

	"github.com/wireloom/wireloom/resolver/internal/output"

	"github.com/wireloom/wireloom/resolver/internal/protocol"

	"github.com/wireloom/wireloom/internal/request"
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
}

// ServeHTTP writes the problem as application/problem+json, or as a page for a
// client that prefers HTML.
func (p *Problem) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Add("Vary", "Accept")
	header.Set("X-Content-Type-Options", "nosniff")
	if output.PrefersHTML(r) {
		header.Set("Content-Type", "text/html; charset=utf-8")
		w.WriteHeader(p.Status)
		_, _ = io.WriteString(w, p.page())
		return
	}
	header.Set("Content-Type", "application/problem+json")
	w.WriteHeader(p.Status)
	_ = json.NewEncoder(w).Encode(p)
}

func (p *Problem) page() string {
	detail := p.Detail
	if detail == p.Fields.Error() {
		detail = "" // the list says it
	}
	return output.ErrorPage(strconv.Itoa(p.Status)+" "+p.Title, detail, p.Fields.sentences(), p.Stack)
}

// Error answers a request with err, as if an action had returned it: through
// [Config.OnError] and the renderer, and into the log if it is a server error.
// Routers and middleware use it so that all errors look alike.
//
// If an action's response has already begun, the error is logged and the
// connection broken.
func (res *Resolver) Error(w http.ResponseWriter, r *http.Request, err error) {
	if err == nil {
		err = errors.New("resolver: Error was called with a nil error")
	}
	out, s := wrap(w), scopeOf(w, r)
	if s.rendering { // the error page itself failed
		res.lastResort(out, r, err)
		return
	}
	if s.undo != nil && !out.started() {
		s.undo(out.Header())
	}
	defer func() { // the hook, the renderer or a method of err panicked
		if v := recover(); v != nil {
			res.lastResort(out, r, recovered(v))
		}
	}()
	_, panicked := errors.AsType[*panicError](err)
	if panicked {
		res.log(r, err)
	}
	shown := err
	if res.config.OnError != nil {
		if replaced := res.config.OnError(r, err); replaced != nil {
			shown = replaced
		}
	}
	if out.started() {
		if !panicked && !clientGone(r, err) {
			res.log(r, err)
		}
		out.Abort(r)
		return
	}
	dropBodyHeaders(out.Header())
	s.res, s.rendering, s.undo = res, true, nil
	r = s.into(r)
	defer request.RemoveUploads(r, r.MultipartForm)
	if h, ok := shown.(http.Handler); ok {
		_, ownAnswer := err.(http.Handler)
		failed := !ownAnswer && res.problem(r, shown).Status >= 500
		defer func() {
			// To answer with a 4xx is to say that the fault was the client's.
			if !panicked && (out.Status >= 500 || failed && out.Status/100 != 4) {
				res.log(r, err)
			}
		}()
		h.ServeHTTP(out, r)
		return
	}
	p := res.problem(r, shown)
	if p.Status >= 500 && !panicked {
		res.log(r, err)
	}
	if e, ok := errors.AsType[withHeader](shown); ok {
		addHeader(out.Header(), e.HTTPHeader())
	}
	if res.config.ErrorRenderer != nil {
		res.config.ErrorRenderer.RenderError(errorWriter{withPreset(out, p.Status)}, r, p)
	}
	if !out.started() {
		p.ServeHTTP(out, r)
	}
}

func (res *Resolver) lastResort(out *writer, r *http.Request, err error) {
	res.log(r, err)
	if out.started() {
		out.Abort(r)
		return
	}
	dropBodyHeaders(out.Header())
	(&Problem{Status: http.StatusInternalServerError, Title: "Internal Server Error"}).ServeHTTP(out, r)
}

// dropBodyHeaders removes what describes a body that will not be sent.
func dropBodyHeaders(header http.Header) {
	for _, name := range [...]string{"Content-Length", "Content-Type", "Content-Disposition", "Etag", "Last-Modified"} {
		delete(header, name)
	}
}

type withHeader interface {
	error
	HTTPHeader() http.Header
}

// addHeader adds cookies to those already set, and replaces any other header.
func addHeader(dst, src http.Header) {
	for name, values := range src {
		if name = http.CanonicalHeaderKey(name); name == "Set-Cookie" || name == "Vary" {
			dst[name] = append(dst[name], values...)
		} else {
			dst[name] = slices.Clone(values)
		}
	}
}

// statusClientGone is nginx's status for a request whose client has left.
const statusClientGone = 499

func (res *Resolver) problem(r *http.Request, err error) *Problem {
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
	switch {
	case p.Status < 500:
		// Masking text that echoes the client's would confirm a guess at a secret.
		p.Fields = fieldsOf(err)
	case res.config.Debug:
		p.Detail = res.config.Mask(err.Error())
		if e, ok := errors.AsType[*panicError](err); ok {
			p.Stack = res.config.Mask(string(e.stack))
		}
	default:
		p.Detail = ""
	}
	p.Title = cmp.Or(p.Title, http.StatusText(p.Status), "Error")
	return p
}

func clientGone(r *http.Request, err error) bool {
	return errors.Is(err, context.Canceled) && r.Context().Err() != nil
}

func (res *Resolver) log(r *http.Request, err error) {
	attrs := []any{"method", r.Method, "path", res.config.Mask(r.URL.Path), "error", res.config.Mask(fmt.Sprint(err))}
	if e, ok := errors.AsType[*panicError](err); ok {
		attrs = append(attrs, "stack", res.config.Mask(string(e.stack)))
	}
	cmp.Or(res.config.Logger, slog.Default()).ErrorContext(r.Context(), "request failed", attrs...)
}

// recovered turns a panic into an error, but passes on net/http's own signal.
func recovered(v any) error {
	if err, ok := v.(error); ok && errors.Is(err, http.ErrAbortHandler) {
		panic(http.ErrAbortHandler)
	}
	return &panicError{v, debug.Stack()}
}
