package resolver

import (
	"cmp"
	"io"
	"maps"
	"net/http"
	"reflect"
	"slices"

	"github.com/wireloom/wireloom/internal/request"
	"github.com/wireloom/wireloom/resolver/internal/nullable"
	"github.com/wireloom/wireloom/resolver/internal/output"
	"github.com/wireloom/wireloom/resolver/internal/protocol"
)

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
		defer closeReader(v)
		return res.writeHandler(w, r, HandlerFunc(func(w http.ResponseWriter, r *http.Request) error { return output.Stream(w, r, v) }), status)
	case interface{ HTTPStatus() int }:
		return output.JSON(w, res.config.JSONEncoder, v, cmp.Or(status, v.HTTPStatus()))
	default:
		return output.JSON(w, res.config.JSONEncoder, v, status)
	}
	return nil
}

// closeReader closes the reader that a result is or holds, if any.
func closeReader(result any) {
	if nullable.IsNil(result) {
		return
	}
	switch v := result.(type) {
	case interface{ untyped() Response[any] }:
		closeReader(v.untyped().Body)
	case io.ReadCloser:
		_ = v.Close() // nothing was written to it
	}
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
	if err := output.CheckStatus(status); err != nil {
		closeReader(response)
		return err
	}
	header, before, written := w.Header(), w.Header().Clone(), false
	defer func() {
		if !written { // an error must not carry the cookie or the caching of a success
			clear(header)
			maps.Copy(header, before)
		}
	}()
	output.AddHeader(header, response.Header)
	switch response.Body.(type) {
	case http.Handler, func(http.ResponseWriter, *http.Request): // it may answer its own error
		r = answerOf(w, r).undoing(response.Header, before).into(r)
	}
	if _, empty := response.Body.(struct{}); empty || response.Body == nil || !output.HasBody(status) {
		closeReader(response)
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
	if status != 0 && status != http.StatusOK && status != http.StatusPartialContent && protocol.IsRead(r.Method) {
		r = output.Unconditional(r) // or a 206 or 304 would take the place of status
	}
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
