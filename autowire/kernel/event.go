package kernel

import (
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/wireloom/wireloom/resolver"
)

// A Dispatcher sends an event of type E to its listeners, by their services'
// priority, and stops at the first error, which it returns. Ask for one in a
// constructor.
//
// A listener is any service's method whose name starts with On and which has
// the form func(context.Context, E) error.
type Dispatcher[E any] func(ctx context.Context, event E) error

// ErrStopPropagation is what a listener returns to keep the event from the
// remaining listeners. The dispatch succeeds.
var ErrStopPropagation = errors.New("the event goes no further")

// RequestEvent is dispatched, as a pointer like all of the kernel's events,
// after the global middleware and before the route's. routeloader.Matched
// tells the route. An error from a listener becomes the response.
type RequestEvent struct {
	// Request may be replaced.
	Request *http.Request
	// Response, once set, answers in place of the route and ends the dispatch.
	Response http.Handler
}

// ActionEvent is dispatched when an action's arguments are resolved. An error
// from a listener becomes the response, and the action is not called.
type ActionEvent struct {
	Request *http.Request
	Action  *resolver.Action
	// Arguments has a value for each of Action.Arguments.
	Arguments []any
}

// ResponseEvent is dispatched just before a response's header is sent.
// Listeners may change Status and Header. Their errors are logged.
type ResponseEvent struct {
	Request *http.Request
	Status  int
	Header  http.Header
}

// ErrorEvent is dispatched before an error is rendered, also for a 404 or a
// panic. Errors from its listeners are logged.
type ErrorEvent struct {
	Request *http.Request
	// Err may be replaced, for instance by one with another status.
	Err error
	// Response, once set, answers in place of the renderer and ends the dispatch.
	Response http.Handler
}

// TerminateEvent is dispatched after the response, without holding it up.
// Per-request services are cleaned up after it. Errors from its listeners are
// logged.
type TerminateEvent struct {
	// Request has a context that is not cancelled. Its body is closed.
	Request  *http.Request
	Status   int
	Duration time.Duration
	// Err is the error that the request ended in, if any.
	Err error
}

func (e *RequestEvent) settled() bool { return e.Response != nil }
func (e *ErrorEvent) settled() bool   { return e.Response != nil }
