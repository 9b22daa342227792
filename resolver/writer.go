package resolver

import (
	"net/http"

	"github.com/wireloom/wireloom/internal/response"
)

// writer watches the response of an action.
type writer struct {
	response.Writer
	// action is the one that is answering, for the results that it serves itself.
	action *Action
	self   http.ResponseWriter // see plainHandler
}

// wrap returns w if it is a writer already.
func wrap(w http.ResponseWriter) *writer {
	if out, ok := w.(*writer); ok {
		return out
	}
	return &writer{Writer: response.Writer{ResponseWriter: w}}
}

// layer returns a new writer over w, which has begun if w has.
func layer(w http.ResponseWriter) *writer {
	return &writer{Writer: response.Writer{ResponseWriter: w, Status: wrap(w).Status}}
}

// withPreset returns a writer that sends preset in place of 200, and a preset
// 3xx in place of a redirect's status too.
func withPreset(w http.ResponseWriter, preset int) *writer {
	out := layer(w)
	out.Before = func(status int) int {
		redirects := status == http.StatusFound || status == http.StatusSeeOther
		if status == http.StatusOK || redirects && preset/100 == 3 {
			return preset
		}
		return status
	}
	return out
}

// errorWriter sends an error's status for a renderer that sends none.
type errorWriter struct{ *writer }

func (w errorWriter) WriteHeader(status int) {
	w.Before = nil
	w.writer.WriteHeader(status)
}

func (w *writer) started() bool { return w.Status != 0 }

// watchedWriter is one of ours, or the kernel's.
type watchedWriter interface{ Sent() int }

// sentStatus returns the status that has gone out through w, or through a
// writer of ours that it wraps, or 0.
func sentStatus(w http.ResponseWriter) int {
	for {
		if watched, ok := w.(watchedWriter); ok && watched.Sent() != 0 {
			return watched.Sent()
		}
		wrapper, ok := w.(interface{ Unwrap() http.ResponseWriter })
		if !ok {
			return 0
		}
		w = wrapper.Unwrap()
	}
}

// writer wraps w, and marks it as that of the action.
func (a *Action) writer(w http.ResponseWriter) *writer {
	out := wrap(w)
	out.action = a
	return out
}
