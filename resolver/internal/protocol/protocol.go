// Package protocol holds the few rules of HTTP that the later stages share. A
// status and a text come in; an error that is answered with them goes out.
package protocol

import (
	"fmt"
	"net/http"
	"strings"
)

// StatusError is any error that chooses its status.
type StatusError interface {
	error
	HTTPStatus() int
}

// Errorf returns an error that is answered with status.
func Errorf(status int, format string, args ...any) error {
	return WithStatus(status, fmt.Errorf(format, args...))
}

// WithStatus wraps err, to be answered with status.
func WithStatus(status int, err error) error { return &statusError{status, err} }

type statusError struct {
	status int
	err    error
}

func (e *statusError) Error() string   { return e.err.Error() }
func (e *statusError) Unwrap() error   { return e.err }
func (e *statusError) HTTPStatus() int { return e.status }

// IsRead reports whether a request of this method only reads, and so has no body.
func IsRead(method string) bool { return method == http.MethodGet || method == http.MethodHead }

// IsJSON reports whether a media type, in lower case, is JSON.
func IsJSON(mediaType string) bool {
	return mediaType == "application/json" || strings.HasPrefix(mediaType, "application/") && strings.HasSuffix(mediaType, "+json")
}
