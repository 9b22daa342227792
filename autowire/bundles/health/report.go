package health

import (
	"context"
	"errors"
	"fmt"
	"slices"
)

// A Check is a service that can tell whether something works. Every service
// that implements it is in the report, under its id.
type Check interface {
	// CheckHealth should return when ctx ends. A nil error is [OK], and any
	// other is [Critical] unless it comes from [Errorf]. The report shows the
	// details and the error's text. Calls to one check never overlap.
	CheckHealth(ctx context.Context) (details string, err error)
}

// Status says how well something works.
type Status string

// The statuses, from best to worst. Only Critical makes /health answer 503.
const (
	OK       Status = "ok"
	Warning  Status = "warning"
	Danger   Status = "danger"
	Critical Status = "critical"
)

// severity orders the statuses, and is -1 for any other text.
func (s Status) severity() int { return slices.Index([]Status{OK, Warning, Danger, Critical}, s) }

func worse(a, b Status) Status {
	if b.severity() > a.severity() {
		return b
	}
	return a
}

// Report is the outcome of all checks.
type Report struct {
	// Status is the worst among the checks, and OK when there are none.
	Status Status `json:"status"`
	// Checks are sorted by name.
	Checks []Result `json:"checks"`
}

// Result is the outcome of one check.
type Result struct {
	Name   string `json:"name"`
	Status Status `json:"status"`
	// Details has passed through [autowire.Container.Mask].
	Details string `json:"details"`
}

// Errorf returns an error that gives a check the status [Warning] or [Danger].
// Any other status counts as [Critical]. The format may wrap an error with %w.
// Of errors that are joined, the worst counts.
func Errorf(status Status, format string, args ...any) error {
	if status != Warning && status != Danger {
		status = Critical
	}
	return &statusError{fmt.Errorf(format, args...), status}
}

type statusError struct {
	error
	status Status
}

func (e *statusError) Unwrap() error { return e.error }

// statusOf does not use errors.As, which would let a warning hide a failure
// that is joined to it.
func statusOf(err error) Status {
	if err == nil {
		return OK
	}
	for ; err != nil; err = errors.Unwrap(err) {
		switch e := err.(type) { //nolint:errorlint // this loop is the unwrapping
		case *statusError:
			return e.status
		case interface{ Unwrap() []error }:
			status := OK
			for _, part := range e.Unwrap() {
				status = worse(status, statusOf(part))
			}
			if status != OK {
				return status
			}
		}
	}
	return Critical
}
