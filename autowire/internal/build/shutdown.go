package build

import (
	"context"
	"fmt"
	"sync/atomic"
)

// shutdown is a service's request to end the application.
type shutdown struct {
	requested context.Context // ends with an exitError as its cause
	request   context.CancelCauseFunc
	awaited   atomic.Bool
}

type exitError struct {
	service string
	code    int
}

func (e exitError) Error() string {
	return fmt.Sprintf("%s asked for a shutdown with exit code %d", e.service, e.code)
}

func (e exitError) ExitCode() int { return e.code }

// Shutdown ends the context of [Container.ShutdownRequest].
func (l *Lifecycle) Shutdown(code int) {
	service := l.frame.node.Def.Name()
	if l.frame.node.IsQuery() {
		service = "the application"
	}
	l.frame.builder.shutdown.request(exitError{service, code})
}

// ShutdownRequest returns a context that ends when a service asks for a shutdown.
// The exit code is then the caller's to report, and no longer that of Close.
func (c *Container) ShutdownRequest() context.Context {
	c.builder.shutdown.awaited.Store(true)
	return c.builder.shutdown.requested
}

// ExitCode returns the code of a shutdown request, which is 0 until it is made.
func ExitCode(request context.Context) int {
	cause, _ := context.Cause(request).(exitError) //nolint:errorlint // it is never wrapped
	return cause.code
}

// ExitError returns an error with the method ExitCode, unless that would be 0.
func ExitError(request context.Context) error {
	if ExitCode(request) == 0 {
		return nil
	}
	return context.Cause(request)
}

// unreported returns the failures that had no caller to go to.
func (b *builder) unreported() []error {
	var errs []error
	if err := b.lateFailure.Load(); err != nil {
		errs = append(errs, *err)
	}
	if !b.shutdown.awaited.Load() {
		errs = append(errs, ExitError(b.shutdown.requested))
	}
	return errs
}
