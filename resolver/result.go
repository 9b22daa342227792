package resolver

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"net/http"
	"reflect"
	"slices"

	"github.com/wireloom/wireloom/resolver/internal/output"

	"github.com/wireloom/wireloom/resolver/internal/nullable"

	"github.com/wireloom/wireloom/internal/request"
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
		scopeOf(w, r).resolver().Error(out, r, err)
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
		return scopeOf(w, r).resolver().write(w, r, res, 0)
	}).ServeHTTP(w, r)
}

func (res Response[T]) untyped() Response[any] {
	return Response[any]{res.Status, res.Header, res.Body}
}

// scope is what results need to know of the request that they answer.
type scope struct {
	res       *Resolver
	action    *Action   // nil outside an action
	forwarded []*Action // the actions that led here
	rendering bool      // an error is being rendered
	// undo takes back the headers of the Responses around a handler that fails.
	undo func(http.Header)
}

type scopeKey struct{}

func (s scope) into(r *http.Request) *http.Request {
	return r.WithContext(context.WithValue(r.Context(), scopeKey{}, s))
}

// scopeOf looks in the request, and then in the writer: an action that takes
// (w, r) is spared the copy of r that a context value costs.
func scopeOf(w http.ResponseWriter, r *http.Request) scope {
	s, _ := r.Context().Value(scopeKey{}).(scope)
	for w != nil {
		if out, ok := w.(*writer); ok && out.action != nil {
			s.res, s.action = out.action.res, out.action
			break
		}
		wrapper, ok := w.(interface{ Unwrap() http.ResponseWriter })
		if !ok {
			break
		}
		w = wrapper.Unwrap()
	}
	if s.res == nil {
		s.res, _ = r.Context().Value(request.ResolverKey{}).(*Resolver)
	}
	return s
}

// resolver returns the scope's resolver, or one with nothing configured.
func (s scope) resolver() *Resolver {
	if s.res == nil {
		return New(Config{})
	}
	return s.res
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
		return res.writeJSON(w, v, cmp.Or(status, v.HTTPStatus()))
	default:
		return res.writeJSON(w, v, status)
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

func (res *Resolver) writeJSON(w http.ResponseWriter, result any, status int) error {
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
		r = scopeOf(w, r).undoing(response.Header, before).into(r)
	}
	if _, empty := response.Body.(struct{}); empty || response.Body == nil || !hasBody(status) {
		w.WriteHeader(cmp.Or(status, http.StatusNoContent))
	} else if err := res.write(w, r, response.Body, status); err != nil {
		return err
	}
	written = true
	return nil
}

// undoing returns a scope whose errors set the added headers back to before.
func (s scope) undoing(added, before http.Header) scope {
	outer := s.undo
	s.undo = func(header http.Header) {
		for name := range added {
			name = http.CanonicalHeaderKey(name)
			if delete(header, name); before[name] != nil {
				header[name] = before[name]
			}
		}
		if outer != nil {
			outer(header)
		}
	}
	return s
}

func (res *Resolver) writeHandler(w http.ResponseWriter, r *http.Request, h http.Handler, status int) error {
	s := scopeOf(w, r)
	s.res = res
	r = s.into(r)
	defer request.RemoveUploads(r, r.MultipartForm)
	out := wrap(w)
	if status != 0 {
		out = withPreset(w, status)
	}
	if f, ok := h.(HandlerFunc); !ok {
		h.ServeHTTP(out, r)
	} else if err := f(out, r); err != nil {
		return err
	}
	if status != 0 {
		out.Begin()
	}
	return nil
}
