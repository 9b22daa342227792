package resolver

import (
	"errors"
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/stack"
	"github.com/wireloom/wireloom/resolver/internal/protocol"
)

// Errorf returns an error that is answered with status. Below 500 the client
// sees its text. The format may wrap an error with %w.
func Errorf(status int, format string, args ...any) error {
	return protocol.Errorf(status, format, args...)
}

// FieldError says what is wrong with one field of a request.
type FieldError struct {
	// Field is the name that the client used, such as "user.emails[0]". It is
	// empty for a fault of the input as a whole.
	Field string `json:"field"`
	// In is "path", "query", "header", "cookie" or "body".
	In string `json:"in,omitempty"`
	// Message completes a sentence about the field: "is required".
	Message string `json:"message"`
	// Rule is the rule of the validate tag that failed, such as "required" or
	// "min=3", for an application with words of its own. It is otherwise empty.
	Rule string `json:"-"`
}

// FieldErrors is an error with status 422. An action that takes an argument of
// this type is called even when its input is invalid, to show its form again.
type FieldErrors []FieldError

func (e FieldErrors) Error() string { return strings.Join(e.sentences(), "; ") }

func (e FieldErrors) sentences() []string {
	sentences := make([]string, len(e))
	for i, f := range e {
		sentences[i] = strings.TrimSpace(f.Field + " " + f.Message)
	}
	return sentences
}

// HTTPStatus returns 422.
func (FieldErrors) HTTPStatus() int { return http.StatusUnprocessableEntity }

// Get returns the first message about a field, or "".
func (e FieldErrors) Get(field string) string {
	for _, f := range e {
		if f.Field == field {
			return f.Message
		}
	}
	return ""
}

// withHeader is any error that adds headers to its response.
type withHeader interface {
	error
	HTTPHeader() http.Header
}

// withFields is how a package that does not import this one names fields.
type withFields interface {
	error
	FieldErrors() map[string]string
}

// fieldsOf returns the field errors that err holds.
func fieldsOf(err error) FieldErrors {
	if fields, ok := errors.AsType[FieldErrors](err); ok {
		return fields
	}
	var fields FieldErrors
	if e, ok := errors.AsType[withFields](err); ok {
		messages := e.FieldErrors()
		for _, name := range slices.Sorted(maps.Keys(messages)) {
			fields = append(fields, FieldError{Field: name, Message: messages[name]})
		}
	}
	return fields
}

// recovered turns a panic into an error, but passes on net/http's own signal.
func recovered(v any) error {
	if err, ok := v.(error); ok && errors.Is(err, http.ErrAbortHandler) {
		panic(http.ErrAbortHandler)
	}
	return stack.Recovered(v)
}
