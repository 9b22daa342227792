package testkit

import (
	"net/http"
	"net/http/httptest"
	"time"
)

// recorder behaves as a server's writer does, where httptest's does not.
type recorder struct{ *httptest.ResponseRecorder }

// WriteHeader passes over an informational status, such as 103 Early Hints.
func (w recorder) WriteHeader(status int) {
	if status/100 != 1 || status == http.StatusSwitchingProtocols {
		w.ResponseRecorder.WriteHeader(status)
	}
}

// A handler may ask these of an [http.ResponseController]. With no connection,
// there is nothing to do.

func (recorder) SetReadDeadline(time.Time) error  { return nil }
func (recorder) SetWriteDeadline(time.Time) error { return nil }
func (recorder) EnableFullDuplex() error          { return nil }

// result returns the response with the Content-Type that a server would send.
// httptest's recorder guesses none once a status has been written.
func (w recorder) result() *http.Response {
	result := w.Result()
	_, typed := result.Header["Content-Type"]
	switch {
	case result.StatusCode == http.StatusNotModified:
		result.Header.Del("Content-Type")
	case !typed && hasBody(result.StatusCode) && w.Body.Len() > 0 && result.Header.Get("Content-Encoding") == "":
		result.Header.Set("Content-Type", http.DetectContentType(w.Body.Bytes()))
	}
	return result
}

func hasBody(status int) bool {
	return status >= http.StatusOK && status != http.StatusNoContent && status != http.StatusNotModified
}
