package resolver

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"net/http"
	"reflect"
	"slices"

	"github.com/wireloom/wireloom/internal/request"
	"github.com/wireloom/wireloom/resolver/internal/nullable"
	"github.com/wireloom/wireloom/resolver/internal/output"
)

// HandlerFunc is a handler that can fail, and the way to add a kind of result.
//
// Its error is answered like an action's own, by the resolver of the action
// that returned it or that was given w, or else by that of the router that the
// request came through. Anywhere else, the default renderer answers.
type HandlerFunc func(w http.ResponseWriter, r *http.Request) error

func (f HandlerFunc) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	out := wrap(w)
	if err := f(out, r); err != nil {
		answerOf(w, r).resolver().Error(out, r, err)
	}
}

// Response puts a status and headers around any other result. If that result
// fails, neither is sent.
type Response[T any] struct {
	// Status takes the place of the result's 200. A 3xx also takes the place
	// of a redirect's status.
	Status int
	Header http.Header
	// Body is left out when it is struct{}{} or a nil interface.
	Body T
}

func (res Response[T]) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	HandlerFunc(func(w http.ResponseWriter, r *http.Request) error {
		return answerOf(w, r).resolver().write(w, r, res, 0)
	}).ServeHTTP(w, r)
}

func (res Response[T]) untyped() Response[any] {
	return Response[any]{res.Status, res.Header, res.Body}
}

// write answers with a result. status is 0 unless a Response chose one.
func (res *Resolver) write(w http.ResponseWriter, r *http.Request, result any, status int) error {
	if nullable.IsNil(result) {
		return Errorf(http.StatusNotFound, "nothing was found at this address")
	}
	switch v := result.(type) {
	case string:
		output.Text(w, v, status)
	case []byte:
		output.Bytes(w, v, status)
	case interface{ untyped() Response[any] }:
		return res.writeResponse(w, r, v.untyped(), status)
	case http.Handler:
		return res.writeHandler(w, r, v, status)
	case func(http.ResponseWriter, *http.Request):
		return res.writeHandler(w, r, http.HandlerFunc(v), status)
	case error:
		return v
	case io.Reader:
		return fmt.Errorf("the result is a %T, which cannot be written as JSON: return resolver.File or an http.Handler", v)
	case interface{ HTTPStatus() int }:
		return writeJSON(w, v, cmp.Or(status, v.HTTPStatus()))
	default:
		return writeJSON(w, v, status)
	}
	return nil
}

func checkStatus(status int) error {
	if status != 0 && (status < 200 || status > 599) {
		return fmt.Errorf("the result has the status %d, which is not from 200 to 599", status)
	}
	return nil
}

func hasBody(status int) bool {
	return status != http.StatusNoContent && status != http.StatusNotModified
}

func writeJSON(w http.ResponseWriter, result any, status int) error {
	if err := checkStatus(status); err != nil {
		return err
	}
	if !hasBody(status) {
		w.WriteHeader(status)
		return nil
	}
	return output.NewJSONWriter().Send(w, result, status)
}

// isPlainJSON reports whether write would send any t but a nil pointer as JSON with 200.
func isPlainJSON(t reflect.Type) bool {
	special := []reflect.Type{
		reflect.TypeFor[string](), reflect.TypeFor[[]byte](), reflect.TypeFor[http.Handler](), reflect.TypeFor[error](),
		reflect.TypeFor[io.Reader](), reflect.TypeFor[interface{ HTTPStatus() int }](),
	}
	return t.Kind() != reflect.Interface && t.Kind() != reflect.Func && !slices.ContainsFunc(special, t.AssignableTo)
}

func (res *Resolver) writeResponse(w http.ResponseWriter, r *http.Request, response Response[any], status int) error {
	status = cmp.Or(status, response.Status)
	if err := checkStatus(status); err != nil {
		return err
	}
	header, before, written := w.Header(), w.Header().Clone(), false
	defer func() {
		if !written { // an error must not carry the cookie or the caching of a success
			clear(header)
			maps.Copy(header, before)
		}
	}()
	addHeader(header, response.Header)
	switch response.Body.(type) {
	case http.Handler, func(http.ResponseWriter, *http.Request): // it may answer its own error
		r = answerOf(w, r).undoing(response.Header, before).into(r)
	}
	if _, empty := response.Body.(struct{}); empty || response.Body == nil || !hasBody(status) {
		w.WriteHeader(cmp.Or(status, http.StatusNoContent))
	} else if err := res.write(w, r, response.Body, status); err != nil {
		return err
	}
	written = true
	return nil
}

func (res *Resolver) writeHandler(w http.ResponseWriter, r *http.Request, h http.Handler, status int) error {
	ans := answerOf(w, r)
	ans.res = res
	r = ans.into(r)
	defer request.RemoveUploads(r, r.MultipartForm)
	out := wrap(w)
	if status != 0 {
		out = withPreset(w, status)
	}
	if f, ok := h.(HandlerFunc); ok {
		if err := f(out, r); err != nil {
			return err
		}
	} else {
		h.ServeHTTP(out, r)
	}
	if status != 0 {
		out.Begin()
	}
	return nil
}
