// Package fault has the errors that a client is told about.
package fault

import "net/http"

// Error says what is wrong with one subject: a field, or a kind of thing.
// Errors are comparable, so errors.Is(err, fault.NotFound("article")) works.
type Error struct {
	status           int
	subject, message string
}

// Invalid is input that breaks a rule.
func Invalid(field, message string) error {
	return Error{http.StatusUnprocessableEntity, field, message}
}

// Unauthorized is a client that has not shown who it is.
func Unauthorized(subject, message string) error {
	return Error{http.StatusUnauthorized, subject, message}
}

// Forbidden is an attempt on something that belongs to another user.
func Forbidden(subject string) error { return Error{http.StatusForbidden, subject, "forbidden"} }

// NotFound is a reference to something that does not exist.
func NotFound(subject string) error { return Error{http.StatusNotFound, subject, "not found"} }

// Taken is a value that must be unique and is in use.
func Taken(field string) error { return Error{http.StatusConflict, field, "has already been taken"} }

func (e Error) Error() string { return e.subject + " " + e.message }

// HTTPStatus is the response's status. Wireloom finds the method by its name.
func (e Error) HTTPStatus() int { return e.status }

// FieldErrors is found likewise, and reaches the error renderer.
func (e Error) FieldErrors() map[string]string { return map[string]string{e.subject: e.message} }
