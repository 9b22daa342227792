// Package output spells responses. Plain values come in: a text, a value for
// JSON, a file, rows, an address, the words of an error. Headers and bytes go
// out. Which of them a result is, the resolver decides. Start with output.go.
package output

import (
	"io"
	"net/http"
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
func JSON(w http.ResponseWriter, library Marshaler, result any, status int) error {
	if err := CheckStatus(status); err != nil {
		return err
	}
	if !HasBody(status) {
		w.WriteHeader(status)
		return nil
	}
	return NewJSONWriter(library).Send(w, result, status)
}
