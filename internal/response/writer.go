// Package response watches a response without hiding what the connection can do.
package response

import (
	"bufio"
	"io"
	"net"
	"net/http"
)

// Writer remembers whether a response has begun, after which no error page can
// take its place.
type Writer struct {
	http.ResponseWriter
	// Status is 0 until the response begins.
	Status int
	// Before, if set, runs once before the header is sent, and returns the
	// status to send.
	Before func(status int) int
}

// Sent returns the status, for those who see a Writer only through a wrapper.
func (w *Writer) Sent() int { return w.Status }

// WriteHeader sends the header. An informational one does not begin the response.
func (w *Writer) WriteHeader(status int) {
	if w.Status == 0 && (status >= 200 || status == http.StatusSwitchingProtocols) {
		status = w.settle(status)
	}
	w.ResponseWriter.WriteHeader(status)
}

func (w *Writer) settle(status int) int {
	if before := w.Before; before != nil {
		w.Before = nil
		status = before(status)
	}
	w.Status = status
	return status
}

// Begin comes before the body. It leaves a plain 200 to the writer below,
// which may want to sniff the content type first.
func (w *Writer) Begin() {
	if w.Status == 0 && w.settle(http.StatusOK) != http.StatusOK {
		w.ResponseWriter.WriteHeader(w.Status)
	}
}

func (w *Writer) Write(data []byte) (int, error) {
	w.Begin()
	return w.ResponseWriter.Write(data)
}

// WriteString saves a copy where the writer below can.
func (w *Writer) WriteString(text string) (int, error) {
	w.Begin()
	return io.WriteString(w.ResponseWriter, text)
}

// ReadFrom keeps sendfile within reach.
func (w *Writer) ReadFrom(src io.Reader) (int64, error) {
	if w.Before != nil {
		w.Begin()
	}
	n, err := io.Copy(w.ResponseWriter, src)
	if n > 0 {
		w.Begin()
	}
	return n, err
}

// Flush implements [http.Flusher].
func (w *Writer) Flush() { _ = w.FlushError() }

// FlushError is Flush for [http.ResponseController].
func (w *Writer) FlushError() error {
	w.Begin()
	return http.NewResponseController(w.ResponseWriter).Flush()
}

// Hijack implements [http.Hijacker].
func (w *Writer) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	conn, buffered, err := http.NewResponseController(w.ResponseWriter).Hijack()
	if err == nil {
		w.Status = http.StatusSwitchingProtocols
	}
	return conn, buffered, err
}

// CloseNotify is for gin's Stream, which panics without it. The channel is nil
// where there is no connection.
func (w *Writer) CloseNotify() <-chan bool {
	for below := w.ResponseWriter; ; {
		switch next := below.(type) {
		case interface{ CloseNotify() <-chan bool }:
			return next.CloseNotify()
		case interface{ Unwrap() http.ResponseWriter }:
			below = next.Unwrap()
		default:
			return nil
		}
	}
}

// Unwrap lets [http.ResponseController] reach the connection.
func (w *Writer) Unwrap() http.ResponseWriter { return w.ResponseWriter }

// CaughtKey marks the context of a request whose sender catches
// [http.ErrAbortHandler], as a server does.
type CaughtKey struct{}

// Abort breaks the connection under a success that failed half-way, so that
// the client cannot take it for complete. Without a server there is no
// connection, and nothing would catch the panic, unless r has a [CaughtKey].
func (w *Writer) Abort(r *http.Request) {
	if w.Status/100 == 2 && (r.Context().Value(http.ServerContextKey) != nil || r.Context().Value(CaughtKey{}) != nil) {
		panic(http.ErrAbortHandler)
	}
}
