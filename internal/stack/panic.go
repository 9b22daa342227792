// Package stack tells where a panic happened. Program counters come in; frames go
// out, the application's told from those of libraries, with the way to their source.
//
// Read panic.go first, then program.go.
package stack

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
)

// Panic is a recovered panic. It hides the value from errors.As, so that a panic
// is a server error whatever was thrown.
type Panic struct {
	Value any
	// Text is the stack as the runtime prints it.
	Text    string
	callers []uintptr
}

// Recovered keeps a value that recover returned. Call it in the deferred
// function, where the stack still shows the place of the panic.
func Recovered(value any) *Panic {
	return &Panic{Value: value, Text: string(debug.Stack()), callers: callers(1)}
}

func (p *Panic) Error() string { return fmt.Sprintf("panic: %v", p.Value) }

// Frames returns the calls that led to the panic, innermost first.
func (p *Panic) Frames() []Frame {
	frames := framesOf(p.callers)
	return frames[1+slices.IndexFunc(frames, func(f Frame) bool { return f.Function == "runtime.gopanic" }):]
}

// Place returns "file:line" of the innermost frame that is the application's, or "".
func (p *Panic) Place() string {
	program := Running()
	for _, f := range p.Frames() {
		if program.Owns(f.File) {
			return fmt.Sprintf("%s:%d", program.Label(f.File), f.Line)
		}
	}
	return ""
}

// Frame is one call.
type Frame struct {
	Function string // as the linker names it
	File     string // as the compiler recorded it
	Line     int
}

// Callers returns the calls that led to the function that calls it, innermost first.
func Callers() []Frame { return framesOf(callers(2)) }

const mostFrames = 200

// callers leaves out itself, and skip calls above it.
func callers(skip int) []uintptr {
	pcs := make([]uintptr, mostFrames)
	return pcs[:runtime.Callers(2+skip, pcs)]
}

func framesOf(pcs []uintptr) []Frame {
	var frames []Frame
	for rest, more := runtime.CallersFrames(pcs), len(pcs) > 0; more; {
		var f runtime.Frame
		f, more = rest.Next()
		frames = append(frames, Frame{f.Function, f.File, f.Line})
	}
	return frames
}
