// Package signature finds what a route's controller calls. A service's type and
// a method's name come in; a [Signature] goes out, which says how to make the
// call and what it returns.
package signature

import (
	"cmp"
	"fmt"
	"io"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
	"github.com/wireloom/wireloom/resolver/internal/nullable"
)

// Split takes "service:method", "service::method" or "service" apart. The
// method gets a capital, and is "" if none is named.
func Split(controller string) (id, method string, ok bool) {
	colon := strings.LastIndexByte(controller, ':')
	if colon < 0 {
		return controller, "", controller != ""
	}
	id, method = strings.TrimSuffix(controller[:colon], ":"), controller[colon+1:]
	first, size := utf8.DecodeRuneInString(method)
	return id, string(unicode.ToUpper(first)) + method[size:], id != "" && method != ""
}

// Signature describes a method, a function or an [http.Handler].
type Signature struct {
	// Method is "ServeHTTP" for a handler, and empty for a function.
	Method string
	Type   reflect.Type // without the receiver
	// Typed is [Signature.Call] without reflection, for a pointer to each value.
	// It is nil unless [Signature.Adopt] has set it.
	Typed func(pointers []any) (any, error)
	call  func(values []reflect.Value) []reflect.Value // nil for a handler

	Result       reflect.Type // before the error, or nil
	ReturnsError bool
	MayBeHandler bool // the result, or the body of a Response
}

// Of returns the signature of the service id, of type t, or of its method if one
// is named. The problem's message completes a sentence about the action. After
// a problem with the results there is still a signature.
func Of(t reflect.Type, id, method string) (*Signature, *problem.Problem) {
	var s *Signature
	switch {
	case method != "":
		m, ok := t.MethodByName(method)
		if !ok || !m.IsExported() {
			return nil, fail("has no method %q", method).With(missingMethodHint(t, method))
		}
		s = ofMethod(t, m)
	case t.Implements(reflect.TypeFor[http.Handler]()):
		s = &Signature{Method: "ServeHTTP", Type: reflect.TypeFor[http.HandlerFunc]()}
	case t.Kind() == reflect.Func:
		call := caller(t)
		s = &Signature{Type: t, call: func(values []reflect.Value) []reflect.Value { return call(values[0], values[1:]) }}
	default:
		return nil, fail(`is not an http.Handler, so the controller must name a method, as in "%s:Method"`, id).With(listMethods(t))
	}
	return s, s.readResults()
}

// IsHandler reports whether the service is served as an [http.Handler], and not called.
func (s *Signature) IsHandler() bool { return s.call == nil }

// Call is given the service and then the arguments.
func (s *Signature) Call(values []reflect.Value) (result any, err error) {
	out := s.call(values)
	if s.ReturnsError {
		if last := out[len(out)-1]; !last.IsNil() && (last.Kind() != reflect.Slice || last.Len() > 0) {
			return nil, last.Interface().(error)
		}
	}
	if s.Result == nil {
		return nil, nil
	}
	return out[0].Interface(), nil
}

// Adopt takes a catalog's call for a method of t, if it fits. typed may be nil.
func (s *Signature) Adopt(t reflect.Type, typed wiring.TypedCall) {
	if typed == nil || s.IsHandler() {
		return
	}
	if m, ok := t.MethodByName(s.Method); ok && m.Func.IsValid() {
		if call, fits := typed(m.Func.Interface()); fits {
			s.Typed = call
		}
	}
}

func fail(format string, args ...any) *problem.Problem {
	return problem.New(problem.Pos{}, format, args...)
}

func ofMethod(t reflect.Type, m reflect.Method) *Signature {
	s, call := &Signature{Method: m.Name, Type: gotype.Signature(t, m.Index)}, caller(m.Type)
	if t.Kind() == reflect.Interface {
		s.call = func(values []reflect.Value) []reflect.Value { return call(values[0].Method(m.Index), values[1:]) }
	} else {
		s.call = func(values []reflect.Value) []reflect.Value { return call(m.Func, values) }
	}
	return s
}

func caller(t reflect.Type) func(fn reflect.Value, in []reflect.Value) []reflect.Value {
	if t.IsVariadic() {
		return reflect.Value.CallSlice
	}
	return reflect.Value.Call
}

func missingMethodHint(t reflect.Type, method string) string {
	if _, ok := reflect.PointerTo(t).MethodByName(method); ok {
		return fmt.Sprintf("the service is a %s and the method belongs to *%[1]s: return a pointer from the constructor", t)
	}
	return cmp.Or(problem.DidYouMean(method, methodNames(t)), listMethods(t))
}

func listMethods(t reflect.Type) string {
	if names := methodNames(t); len(names) > 0 {
		return "its methods are " + strings.Join(names, ", ")
	}
	return ""
}

func methodNames(t reflect.Type) []string {
	var names []string
	for m := range t.Methods() {
		if m.IsExported() {
			names = append(names, m.Name)
		}
	}
	return names
}

func (s *Signature) readResults() *problem.Problem {
	n := s.Type.NumOut()
	if n > 0 && s.Type.Out(n-1).Implements(reflect.TypeFor[error]()) && nullable.CanBeNil(s.Type.Out(n-1)) {
		s.ReturnsError = true
		n--
	}
	if n == 0 {
		return nil
	}
	if n > 1 || s.Type.Out(0) == reflect.TypeFor[error]() {
		return fail("must return nothing, an error, a value, or a value and an error").
			With("to choose a status or headers, return a resolver.Response")
	}
	s.Result = s.Type.Out(0)
	body := s.Result
	for gotype.IsOurs(body, "resolver", "Response") {
		field, _ := body.FieldByName("Body")
		body = field.Type
	}
	isReader := body.Implements(reflect.TypeFor[io.Reader]())
	s.MayBeHandler = body.Kind() == reflect.Interface && !isReader ||
		body.Implements(reflect.TypeFor[http.Handler]()) || body == reflect.TypeFor[func(http.ResponseWriter, *http.Request)]()
	if !s.MayBeHandler && (isReader || body.NumMethod() == 0 && !fitsJSON(body.Kind())) {
		return fail("returns %s, which cannot be written as JSON", body).
			With("to stream a response, return resolver.File, resolver.Download, resolver.CSV or an http.Handler")
	}
	return nil
}

func fitsJSON(kind reflect.Kind) bool {
	return !slices.Contains([]reflect.Kind{reflect.Chan, reflect.Func, reflect.Complex64, reflect.Complex128, reflect.UnsafePointer}, kind)
}
