package session

import (
	"bufio"
	"io"
	"maps"
	"net"
	"net/http"
	"strings"
)

// writer saves the session just before the header is sent. If that fails, an
// error takes the place of the response, which would have claimed a success.
// So does the refusal of a cross-origin write that middleware has answered.
type writer struct {
	http.ResponseWriter
	visit *visit
	fail  func(http.ResponseWriter, *http.Request, error)

	outer        http.Header // the header before the action touched it
	begun, saved bool
	err          error
}

// Header remembers what the middleware further out has set.
func (w *writer) Header() http.Header {
	header := w.ResponseWriter.Header()
	if w.outer == nil {
		w.outer = header.Clone()
	}
	return header
}

// begin reports whether the response may go on.
func (w *writer) begin(status int) bool {
	if w.begun {
		return w.err == nil
	}
	w.begun = true
	header := w.Header()
	switch {
	case w.visit.refusal != nil:
		if !w.visit.refused.Load() {
			w.err = w.visit.refusal
		}
	case status < http.StatusInternalServerError: // one that failed leaves the session as it was, with its flashes unread
		w.err = w.visit.save(header)
		w.saved = w.err == nil
	}
	if w.err == nil {
		w.visit.keepPrivate(header)
		return true
	}
	// Without its CORS headers, a page could not read the error.
	maps.DeleteFunc(header, func(name string, _ []string) bool {
		return name != "Vary" && !strings.HasPrefix(name, "Access-Control-")
	})
	for name, values := range w.outer {
		if header[name] == nil {
			header[name] = values
		}
	}
	w.visit.keepPrivate(header)
	w.fail(w.ResponseWriter, w.visit.request, w.err)
	return false
}

func (w *writer) WriteHeader(status int) {
	informational := status < http.StatusOK && status != http.StatusSwitchingProtocols
	if informational || w.begin(status) {
		w.ResponseWriter.WriteHeader(status)
	}
}

func (w *writer) Write(data []byte) (int, error) {
	if !w.begin(http.StatusOK) {
		return 0, w.err
	}
	return w.ResponseWriter.Write(data)
}

// ReadFrom keeps sendfile within reach.
func (w *writer) ReadFrom(src io.Reader) (int64, error) {
	if !w.begin(http.StatusOK) {
		return 0, w.err
	}
	return io.Copy(w.ResponseWriter, src)
}

func (w *writer) Flush() { _ = w.FlushError() }

func (w *writer) FlushError() error {
	if !w.begin(http.StatusOK) {
		return w.err
	}
	return http.NewResponseController(w.ResponseWriter).Flush()
}

func (w *writer) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	if !w.begin(http.StatusSwitchingProtocols) {
		return nil, nil, w.err
	}
	return http.NewResponseController(w.ResponseWriter).Hijack()
}

func (w *writer) Unwrap() http.ResponseWriter { return w.ResponseWriter }
