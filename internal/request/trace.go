package request

import "context"

// Notes is what a profiler adds to the error page of a request.
type Notes struct {
	Link        string
	SecretNames []string
}

// TraceKey gives, in dev, what follows a request through the kernel.
type TraceKey struct{}

// NotesOf returns the notes on the request that ctx belongs to.
func NotesOf(ctx context.Context) Notes {
	if trace, ok := ctx.Value(TraceKey{}).(interface{ Notes() Notes }); ok {
		return trace.Notes()
	}
	return Notes{}
}
