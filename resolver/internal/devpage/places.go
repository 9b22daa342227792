package devpage

import (
	"errors"
	"fmt"
	"os"
	"path"
	"strings"

	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/redact"
	"github.com/wireloom/wireloom/internal/stack"
)

// Place is a line of a file.
type Place struct {
	File     string `json:"file"`
	Line     int    `json:"line"`
	Function string `json:"function,omitempty"`
}

// A Step of the way to a failure is a place of the application with its source,
// or a run of library frames.
type Step struct {
	Place
	Role   string // why a place that is no frame is shown
	Lines  []Line
	Note   string
	Folded []Place
}

// Line is a line of source.
type Line struct {
	Number int
	Text   string
	Marked bool
}

// located is an error that brings the text of its file, as the view bundle's do.
// A file is never opened because an error's text names it: a client may have
// written that.
type located interface {
	error
	ErrorSource() (file string, line int, text string)
}

const (
	linesAround     = 6
	longestFunction = 40
	mostExcerpts    = 12
)

// locator finds the steps of one failure.
type locator struct {
	Failure
	program stack.Program
	masker  *redact.Masker
}

// stepsOf returns the way to a failure, innermost first.
func stepsOf(f Failure, m *redact.Masker) []Step {
	l := locator{f, stack.Running(), m}
	if p, ok := errors.AsType[*stack.Panic](f.Err); ok {
		return l.frames(p.Frames())
	}
	var steps []Step
	if e, ok := errors.AsType[located](f.Err); ok {
		file, line, text := e.ErrorSource()
		steps = append(steps, Step{Place: Place{File: file, Line: line}, Lines: l.around(splitLines(text), line)})
	} else if p, ok := errors.AsType[*problem.Problem](f.Err); ok && l.program.Owns(p.Pos.File) {
		steps = append(steps, l.function(p.Pos, "", "the constructor that failed"))
	}
	switch {
	case len(f.Callers) > 0 && l.program.Owns(f.Callers[0].File):
		return append(steps, l.frames(f.Callers)...)
	case !l.program.Owns(f.ActionPos.File):
		return steps
	case f.NotCalled:
		return append(steps, l.function(f.ActionPos, f.Action, "the action, which was not called"))
	case len(steps) > 0:
		return append(steps, l.function(f.ActionPos, f.Action, "the action"))
	}
	return append(steps, l.function(f.ActionPos, f.Action, "the action; a returned error does not tell its line"))
}

// frames shows the application's frames, and folds the others.
func (l locator) frames(frames []stack.Frame) []Step {
	for len(frames) > 1 && strings.HasPrefix(frames[0].Function, "runtime.") { // these only raise the panic
		frames = frames[1:]
	}
	var steps []Step
	excerpts := 0
	for _, f := range frames {
		place, last := Place{l.program.Label(f.File), f.Line, gotype.ShortName(f.Function)}, len(steps)-1
		switch {
		case l.program.Owns(f.File) && excerpts < mostExcerpts:
			lines, note := l.read(f.File)
			steps = append(steps, Step{Place: place, Lines: l.around(lines, f.Line), Note: note})
			excerpts++
		case last >= 0 && steps[last].Folded != nil:
			steps[last].Folded = append(steps[last].Folded, place)
		default:
			steps = append(steps, Step{Folded: []Place{place}})
		}
	}
	return steps
}

// function shows the function that is declared at pos. It marks the line of a
// panic that the error tells of, or else the first.
func (l locator) function(pos problem.Pos, name, role string) Step {
	lines, note := l.read(pos.File)
	step := Step{Place: Place{l.program.Label(pos.File), pos.Line, name}, Role: role, Note: note}
	if pos.Line < 1 || pos.Line > len(lines) {
		return step
	}
	first, last := lines[pos.Line-1], pos.Line
	if !strings.HasSuffix(strings.TrimRight(first, " ),"), "}") { // gofmt ends it at the depth where it starts
		end := first[:len(first)-len(strings.TrimLeft(first, "\t"))] + "}"
		for last < min(len(lines), pos.Line+longestFunction) && !strings.HasPrefix(lines[last-1], end) {
			last++
		}
	}
	for n, text := pos.Line, fmt.Sprint(l.Err); n <= last; n++ {
		if strings.Contains(text, "panic at "+problem.Pos{File: pos.File, Line: n}.String()+":") {
			step.Line = n
		}
	}
	top := pos.Line
	for top > max(1, pos.Line-linesAround) && strings.HasPrefix(lines[top-2], "//") {
		top--
	}
	step.Lines = l.excerpt(lines, top, last, step.Line)
	return step
}

// read returns the lines of one of the application's files, and what the reader
// should know of them.
func (l locator) read(file string) (lines []string, note string) {
	name := l.program.Path(file)
	text, err := os.ReadFile(name)
	if err != nil {
		return nil, "The source of " + path.Base(file) + " was not found. A program that was built with -trimpath finds it when run inside its module."
	}
	if info, err := os.Stat(name); err == nil && info.ModTime().After(l.Started) {
		note = "This file has changed since the application started, so these may be the wrong lines."
	}
	return splitLines(string(text)), note
}

func splitLines(text string) []string {
	return strings.Split(strings.TrimSuffix(strings.ReplaceAll(text, "\r\n", "\n"), "\n"), "\n")
}

func (l locator) around(lines []string, line int) []Line {
	return l.excerpt(lines, line-linesAround, line+linesAround, line)
}

func (l locator) excerpt(lines []string, first, last, marked int) []Line {
	var shown []Line
	for n := max(first, 1); n <= min(last, len(lines)); n++ {
		shown = append(shown, Line{n, redact.Clip(l.masker.Code(lines[n-1]), redact.LongestValue), n == marked})
	}
	return shown
}
