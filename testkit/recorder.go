package testkit

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"time"

	"github.com/wireloom/wireloom/internal/response"
)

// serve returns what a server's client would get from h, and the trailer. h may
// change r. If it panics, caught is called on top of its stack.
func serve(h http.Handler, r *http.Request, caught func(cause any)) (answer *Response, trailer http.Header) {
	ctx, cancel := context.WithCancel(r.Context())
	defer cancel() // as a server does
	answer = &Response{request: r.Method + " " + r.URL.RequestURI()}
	w := recorder{httptest.NewRecorder()}
	whole := serveWhole(h, w, r.WithContext(context.WithValue(ctx, response.CaughtKey{}, true)), caught)
	result := w.result()
	defer result.Body.Close()
	answer.Status, answer.Header = result.StatusCode, result.Header
	if r.Method != http.MethodHead && hasBody(answer.Status) {
		answer.Body = w.Body.String()
		whole = whole && (result.ContentLength < 0 || result.ContentLength == int64(len(answer.Body)))
	}
	if !whole {
		answer.Status = 0
	}
	return answer, result.Trailer
}

// serveWhole reports false where a server would break the connection.
func serveWhole(h http.Handler, w http.ResponseWriter, r *http.Request, caught func(any)) (whole bool) {
	defer func() {
		cause := recover()
		if err, _ := cause.(error); cause != nil && !errors.Is(err, http.ErrAbortHandler) {
			caught(cause)
		}
	}()
	h.ServeHTTP(w, r)
	return true
}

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
