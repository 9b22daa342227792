package input

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"mime"
	"mime/multipart"
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/resolver/internal/protocol"
)

const byteOrderMark = "\ufeff"

func hasContent(r *http.Request) bool {
	// A request that was built in the process may have a body and a length of 0.
	return r.ContentLength > 0 || r.Body != nil && r.Body != http.NoBody && (r.ContentLength != 0 || r.RequestURI == "")
}

// readBody reads the body as its type says, and returns the tag that it went by.
func (in *Reader) readBody(req *Request, dst reflect.Value) (bodyTag string, err error) {
	in.form.applyDefaults(dst, false)
	if in.form != nil || req.wantsBlankForm() { // else the JSON is read, and gets them then
		in.json.applyDefaults(dst, false)
	}
	if req.wantsBlankForm() {
		return "json", nil
	}
	contentType := req.R.Header.Get("Content-Type")
	mediaType, params := parseContentType(contentType)
	if err := checkEncoding(req.R.Header.Get("Content-Encoding"), params["charset"]); err != nil {
		return "", err
	}
	readsForm, empty := in.form != nil, !hasContent(req.R)
	switch {
	case readsForm && contentType == "" && empty:
		return "form", nil
	case readsForm && mediaType == urlencodedType:
		return "form", in.readURLEncoded(req, dst)
	case readsForm && mediaType == multipartType:
		return "form", in.readMultipart(req, dst, params["boundary"])
	case in.json != nil && (contentType == "" || protocol.IsJSON(mediaType)), !readsForm && empty:
		return "json", in.readJSON(req, dst)
	}
	return "", in.wrongTypeError()
}

// parseContentType returns "" for one that is malformed.
func parseContentType(contentType string) (mediaType string, params map[string]string) {
	if contentType == "application/json" { // spares the usual one a map
		return contentType, nil
	}
	mediaType, params, err := mime.ParseMediaType(contentType)
	if err != nil {
		return "", params
	}
	return mediaType, params
}

func checkEncoding(encoding, charset string) error {
	if encoding != "" && !strings.EqualFold(encoding, "identity") {
		return protocol.Errorf(http.StatusUnsupportedMediaType, "the body must not have a Content-Encoding")
	}
	if !slices.Contains([]string{"", "utf-8", "utf8", "us-ascii"}, strings.ToLower(charset)) {
		return protocol.Errorf(http.StatusUnsupportedMediaType, "the body must be in UTF-8")
	}
	return nil
}

func (in *Reader) wrongTypeError() error {
	var accepted []string
	if in.json != nil {
		accepted = append(accepted, "application/json")
	}
	if in.form != nil {
		accepted = append(accepted, urlencodedType, multipartType)
	}
	return protocol.Errorf(http.StatusUnsupportedMediaType, "the Content-Type must be %s", strings.Join(accepted, " or "))
}

// limitedBody returns the body, cut off at limit. One that is known to be longer
// is not read at all.
func (req *Request) limitedBody(limit int64) (io.Reader, error) {
	if req.R.ContentLength > limit {
		return nil, &http.MaxBytesError{Limit: limit}
	}
	if req.R.Body == nil {
		return http.NoBody, nil
	}
	// Only the server's own writer can be told to close the connection.
	w := req.W
	for {
		wrapper, ok := w.(interface{ Unwrap() http.ResponseWriter })
		if !ok {
			return http.MaxBytesReader(w, req.R.Body, limit), nil
		}
		w = wrapper.Unwrap()
	}
}

func (req *Request) readAll(limit int64) ([]byte, error) {
	body, err := req.limitedBody(limit)
	if err != nil {
		return nil, err
	}
	data, err := readSized(body, req.R.ContentLength)
	if len(data) == 0 && isDrained(req.R, cmp.Or(err, io.EOF)) {
		return nil, errDrained
	}
	if err != nil {
		return nil, readError(err)
	}
	if req.KeepsBody && len(data) > 0 {
		kept := new(keptBody)
		kept.Reset(data)
		req.R.Body = kept
	}
	return data, nil
}

// keptBody is a body that has been read, for whoever reads it next.
type keptBody struct{ bytes.Reader }

func (*keptBody) Close() error { return nil }

// smallBody is the size below which a body is not worth growing buffers for.
const smallBody = 512

// readSized is io.ReadAll, without its least buffer for a body that says it is smaller.
func readSized(body io.Reader, length int64) ([]byte, error) {
	if length <= 0 || length >= smallBody {
		return io.ReadAll(body)
	}
	data := make([]byte, 0, length+1)
	for len(data) < cap(data) {
		n, err := body.Read(data[len(data):cap(data)])
		if data = data[:len(data)+n]; err == io.EOF {
			return data, nil
		} else if err != nil {
			return data, err
		}
	}
	return io.ReadAll(io.MultiReader(bytes.NewReader(data), body)) // middleware has put a longer one in its place
}

// errDrained is the server's fault.
var errDrained = errors.New("the body has been read before the action: middleware that reads r.Body must put a copy back")

// isDrained interprets the error of a first read that gave nothing. A body that
// the client cut short ends with another.
func isDrained(r *http.Request, err error) bool {
	return r.ContentLength > 0 && errors.Is(err, io.EOF) || errors.Is(err, http.ErrBodyReadAfterClose)
}

// multipartLimits are those of mime/multipart.
const multipartLimits = "1000 parts, 10000 part headers or 10 MiB of text"

func readError(err error) error {
	if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return tooLarge
	}
	if errors.Is(err, multipart.ErrMessageTooLarge) {
		return protocol.Errorf(http.StatusRequestEntityTooLarge, "the form is over the limit of %s", multipartLimits)
	}
	if _, ok := errors.AsType[*fs.PathError](err); ok {
		return err // a temporary file: the server's fault
	}
	return badRequest("the body is malformed or incomplete")
}
