package problem

import (
	"fmt"
	"runtime"
	"strings"
)

// Guard turns a panic in the application's code into an error.
func Guard(run func() error) (err error) {
	defer func() {
		if v := recover(); v != nil {
			err = Panicked(v)
		}
	}()
	return run()
}

// Panicked describes a recovered value. Call it in the deferred function,
// where the stack still shows the place of the panic.
func Panicked(v any) error {
	if err, ok := v.(error); ok {
		return fmt.Errorf("panic%s: %w", panicSite(), err)
	}
	return fmt.Errorf("panic%s: %v", panicSite(), v)
}

// panicSite returns " at file:line" for the panic that is being recovered.
func panicSite() string {
	pcs := make([]uintptr, 32)
	frames := runtime.CallersFrames(pcs[:runtime.Callers(1, pcs)])
	for below := false; ; {
		frame, more := frames.Next()
		inRuntime := strings.HasPrefix(frame.Function, "runtime.") || strings.HasPrefix(frame.Function, "internal/runtime/")
		if below && !inRuntime {
			return " at " + Pos{File: frame.File, Line: frame.Line}.String()
		}
		if below = below || frame.Function == "runtime.gopanic"; !more {
			return ""
		}
	}
}
