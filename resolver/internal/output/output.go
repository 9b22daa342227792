// Package output spells responses. Plain values come in: a text, a value for
// JSON, a file, rows, an address, the words of an error. Headers and bytes go
// out. Which of them a result is, the resolver decides. Start with output.go.
package output

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"unicode/utf8"

	"github.com/wireloom/wireloom/internal/response"
	"github.com/wireloom/wireloom/resolver/internal/protocol"
)

// Text answers with plain text. A status of 0 leaves the 200 to w.
func Text(w http.ResponseWriter, text string, status int) {
	noSniff(w)
	begin(w, status, "text/plain; charset=utf-8")
	_, _ = io.WriteString(w, text) // only a client that has left makes a write fail
}

// Bytes is [Text] for data of no known type.
func Bytes(w http.ResponseWriter, data []byte, status int) {
	noSniff(w)
	begin(w, status, "application/octet-stream")
	_, _ = w.Write(data)
}

// JSON is [Text] for a value to encode. After an error, nothing has been sent.
func JSON(w http.ResponseWriter, result any, status int) error {
	if err := CheckStatus(status); err != nil {
		return err
	}
	if !HasBody(status) {
		w.WriteHeader(status)
		return nil
	}
	return NewJSONWriter().Send(w, result, status)
}

// Redirect sends the client to url: with 302 after a GET or HEAD, and else 303.
func Redirect(w http.ResponseWriter, r *http.Request, url string) {
	status := http.StatusSeeOther
	if protocol.IsRead(r.Method) {
		status = http.StatusFound
	}
	// http.Redirect would clean a fragment as a part of the path.
	if i := strings.IndexByte(url, '#'); i >= 0 {
		out, fragment := &response.Writer{ResponseWriter: w}, escapeNonASCII(url[i:])
		out.Before = func(status int) int {
			out.Header().Set("Location", out.Header().Get("Location")+fragment)
			return status
		}
		w, url = out, url[:i]
	}
	http.Redirect(w, r, url, status)
}

func escapeNonASCII(text string) string {
	var escaped []byte
	for _, b := range []byte(text) {
		if b < utf8.RuneSelf {
			escaped = append(escaped, b)
		} else {
			escaped = fmt.Appendf(escaped, "%%%02X", b)
		}
	}
	return string(escaped)
}
