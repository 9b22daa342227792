package view

import (
	"errors"
	"strconv"
	texttemplate "text/template"
)

// located is an error in a template, with the text that the error page shows.
type located struct {
	error
	file, text string
	line       int
}

func (e located) Unwrap() error { return e.error }

// ErrorSource is what the error page looks for.
func (e located) ErrorSource() (file string, line int, text string) { return e.file, e.line, e.text }

// locate adds its file to an error, if that is one of these.
func (t texts) locate(err error) error {
	var at problem
	if failed, ok := errors.AsType[texttemplate.ExecError](err); ok {
		if parts := templateError.FindStringSubmatch(failed.Error()); parts != nil {
			at.file = parts[1]
			at.line, _ = strconv.Atoi(parts[2])
		}
	} else {
		at, _ = errors.AsType[problem](err)
	}
	for place, text := range t {
		if place.String() == at.file {
			return located{err, at.file, text, max(at.line, 1)}
		}
	}
	return err
}
