package resolver

import (
	"bufio"
	"cmp"
	"io"
	"net"
	"net/http"
)

// writer remembers whether a response has begun, after which no error page can
// take its place.
type writer struct {
	http.ResponseWriter
	status int // 0 until the response begins
	// preset, if not 0, is sent in place of 200, or of a redirect's status.
	preset int
	// implied, if not 0, is sent when a body comes without a status.
	implied int
	// action is the one that is answering, for the results that it serves itself.
	action *Action
}

func wrap(w http.ResponseWriter) *writer {
	if out, ok := w.(*writer); ok {
		return out
	}
	return &writer{ResponseWriter: w}
}

func (w *writer) started() bool { return w.status != 0 }

func (w *writer) WriteHeader(status int) {
	redirects := status == http.StatusFound || status == http.StatusSeeOther
	if status == http.StatusOK && w.preset != 0 || redirects && w.preset/100 == 3 {
		status = w.preset
	}
	w.ResponseWriter.WriteHeader(status)
	if w.status == 0 && (status >= 200 || status == http.StatusSwitchingProtocols) {
		w.status = status
	}
}

// begin comes before the body. It leaves a plain 200 to the writer below,
// which may want to sniff the content type first.
func (w *writer) begin() {
	switch {
	case w.status != 0:
	case w.preset != 0 || w.implied != 0:
		w.WriteHeader(cmp.Or(w.preset, w.implied))
	default:
		w.status = http.StatusOK
	}
}

func (w *writer) Write(data []byte) (int, error) {
	w.begin()
	return w.ResponseWriter.Write(data)
}

func (w *writer) WriteString(text string) (int, error) {
	w.begin()
	return io.WriteString(w.ResponseWriter, text)
}

// ReadFrom keeps sendfile within reach.
func (w *writer) ReadFrom(src io.Reader) (int64, error) {
	if w.preset != 0 || w.implied != 0 {
		w.begin()
	}
	n, err := io.Copy(w.ResponseWriter, src)
	if n > 0 {
		w.begin()
	}
	return n, err
}

func (w *writer) Flush() { _ = w.FlushError() }

func (w *writer) FlushError() error {
	w.begin()
	return http.NewResponseController(w.ResponseWriter).Flush()
}

func (w *writer) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	conn, buffered, err := http.NewResponseController(w.ResponseWriter).Hijack()
	if err == nil {
		w.status = http.StatusSwitchingProtocols
	}
	return conn, buffered, err
}

func (w *writer) Unwrap() http.ResponseWriter { return w.ResponseWriter }

// abort breaks the connection under a success that failed half-way, so that
// the client cannot take it for complete. Without a server there is no
// connection, and nothing would catch the panic.
func (w *writer) abort(r *http.Request) {
	if w.status/100 == 2 && r.Context().Value(http.ServerContextKey) != nil {
		panic(http.ErrAbortHandler)
	}
}
