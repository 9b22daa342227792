// Package devpage explains a server error in dev. What is known of the failure
// comes in; a masked report goes out, as a page or as members of a JSON problem.
//
// Read report.go first, then causes.go, places.go and page.go.
package devpage

import (
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/redact"
	"github.com/wireloom/wireloom/internal/stack"
)

// Failure is what is known of a server error. Only Err and Request must be set.
type Failure struct {
	Err     error
	Request *http.Request
	Link    string        // to the request in a profiler
	Callers []stack.Frame // that handed Err to the resolver
	Started time.Time     // when the application did

	Route, Action       string
	RoutePos, ActionPos problem.Pos
	Placeholders        map[string]string
	Arguments           []redact.Row
	NotCalled           bool // the failure came before the action's call
}

// Report is a failure with its secrets masked. It holds nothing of the request itself.
type Report struct {
	// Detail and Stack are members of the problem itself.
	Detail string `json:"-"`
	Stack  string `json:"-"`

	Causes    []Cause      `json:"causes,omitempty"`
	Places    []Place      `json:"source,omitempty"` // the application's, innermost first
	Route     string       `json:"route,omitempty"`
	Action    string       `json:"action,omitempty"`
	Arguments []redact.Row `json:"arguments,omitempty"`
	Link      string       `json:"profiler,omitempty"`

	Steps                  []Step       `json:"-"`
	Query                  []redact.Row `json:"-"`
	Method, Path, RoutePos string       `json:"-"`
	NotCalled              bool         `json:"-"`
}

// New makes the report. m has met the secrets among f's arguments.
func New(f Failure, m *redact.Masker) *Report {
	r := f.Request
	m.LearnHeaders(r)
	query, path := m.Query(r.URL.RawQuery), m.Path(r.URL.Path, f.Placeholders)
	rep := &Report{
		Detail: redact.Clip(m.Text(fmt.Sprint(f.Err)), redact.LongestError), Causes: causesOf(f.Err, m), Steps: stepsOf(f, m),
		Method: redact.Clip(r.Method, 20), Path: redact.Clip(m.Text(path), redact.LongestValue), Query: m.Finish(query),
		Route: f.Route, RoutePos: f.RoutePos.String(), Action: f.Action, Arguments: m.Finish(f.Arguments), NotCalled: f.NotCalled, Link: f.Link,
	}
	if p, ok := errors.AsType[*stack.Panic](f.Err); ok {
		rep.Stack = m.Text(p.Text)
	}
	for _, step := range rep.Steps {
		if step.Folded == nil {
			rep.Places = append(rep.Places, step.Place)
		}
	}
	return rep
}
