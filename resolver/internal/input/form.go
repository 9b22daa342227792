package input

import (
	"bufio"
	"encoding/json"
	"errors"
	"io"
	"mime/multipart"
	"net/http"
	"net/url"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/resolver/internal/protocol"
)

const (
	urlencodedType = "application/x-www-form-urlencoded"
	multipartType  = "multipart/form-data"
	// uploadMemory is how much of an upload stays out of temporary files.
	uploadMemory = 1 << 20
)

func (in *Reader) readURLEncoded(req *Request, dst reflect.Value) error {
	r, limit := req.R, in.config.BodyLimit
	if r.ContentLength > limit {
		return &http.MaxBytesError{Limit: limit}
	}
	if len(r.PostForm) > 0 { // middleware has read it
		for key := range r.PostForm {
			if err := in.checkIsForm(key); err != nil {
				return err
			}
		}
		return in.readParsed(req, dst, &multipart.Form{Value: r.PostForm}, limit)
	}
	data, err := req.readAll(limit)
	// ParseForm leaves an empty form when it gives up, and perhaps the end of the body.
	parsedBefore := r.PostForm != nil && slices.Contains([]string{http.MethodPost, http.MethodPut, http.MethodPatch}, r.Method)
	text := string(data)
	switch {
	case parsedBefore && (errors.Is(err, errDrained) || err == nil && int64(len(data)) < r.ContentLength):
		return badRequest("middleware has read the form, and net/http found no field in it: it is malformed, or has more fields than the limit of %d", maxItems)
	case err != nil:
		return err
	case parsedBefore && r.ContentLength < 0 && len(data) > 0:
		return protocol.Errorf(http.StatusRequestEntityTooLarge, "middleware has read the form, and it is larger than net/http's limit of 10 MiB")
	case r.ContentLength < 0 && len(data) == 0 && hasContent(r):
		return badRequest("the form is empty, though it was sent as a stream: middleware may have read it")
	}
	if err := in.checkIsForm(text); err != nil {
		return err
	}
	req.pairs, err = parsePairs(req.pairs[:0], text, "form")
	if err != nil {
		return err
	}
	r.PostForm = url.Values{}
	for _, p := range req.pairs {
		r.PostForm.Add(p.key, p.value)
	}
	(&pairDecoder{Request: req, source: "form"}).input(in.form, dst, req.pairs)
	return nil
}

// isNoForm recognises what is sent under a form's type by mistake: JSON or XML
// from curl -d, and an object that JavaScript has made a string.
func isNoForm(text string) bool {
	text = strings.TrimLeft(text, " \t\r\n'"+byteOrderMark)
	rest, isArray := strings.CutPrefix(text, "[")
	rest = strings.TrimSpace(rest)
	return strings.HasPrefix(rest, "{") || strings.HasPrefix(text, "<") ||
		isArray && (strings.HasPrefix(rest, `"`) || strings.HasPrefix(rest, "object ") || json.Valid([]byte(text)))
}

// checkIsForm looks at how a body or a key begins.
func (in *Reader) checkIsForm(text string) error {
	var fix string
	switch noForm := isNoForm(text); {
	case noForm && in.json != nil:
		fix = "send JSON with the Content-Type application/json"
	case noForm:
		fix = "send name=value pairs, not JSON or XML"
	case strings.HasPrefix(text, byteOrderMark), strings.HasPrefix(text, "\xff\xfe"), strings.HasPrefix(text, "\xfe\xff"):
		fix = "send it in UTF-8, without a byte order mark" // which net/http takes for a part of the first key
	default:
		return nil
	}
	return protocol.Errorf(http.StatusUnsupportedMediaType, "the body is no form, though its Content-Type is %s: %s", urlencodedType, fix)
}

func (in *Reader) readMultipart(req *Request, dst reflect.Value, boundary string) error {
	r, limit := req.R, in.config.BodyLimit
	if in.takesFiles {
		limit = in.config.UploadLimit
	}
	body, err := req.limitedBody(limit)
	switch {
	case err != nil:
		return err
	case r.MultipartForm == nil:
		form, err := parseMultipart(r, body, boundary)
		if err != nil {
			return err
		}
		r.MultipartForm, r.PostForm = form, form.Value
	case isStreamed(r.MultipartForm):
		return errDrained
	}
	return in.readParsed(req, dst, r.MultipartForm, limit)
}

// isStreamed recognises the empty form that Request.MultipartReader leaves.
func isStreamed(form *multipart.Form) bool {
	return len(form.Value)+len(form.File) == 0 && (&http.Request{MultipartForm: form, Form: url.Values{}}).ParseMultipartForm(0) != nil
}

func parseMultipart(r *http.Request, body io.Reader, boundary string) (*multipart.Form, error) {
	if boundary == "" {
		return nil, badRequest("the Content-Type has no boundary")
	}
	counted := &countingReader{Reader: body}
	buffered := bufio.NewReader(counted)
	start, err := buffered.Peek(len("\r\n--" + boundary))
	// Where FormValue has given up half-way, the rest could pass for a whole form.
	mayBeRest := r.Form != nil
	switch {
	case mayBeRest && (len(start) == 0 || r.ContentLength < 0) && !strings.Contains(string(start), "--"+boundary):
		return nil, partlyReadError()
	case len(start) == 0 && isDrained(r, err):
		return nil, errDrained
	}
	form, err := multipart.NewReader(buffered, boundary).ReadForm(uploadMemory)
	if err != nil {
		// A cut inside a part's header is reported as bad syntax; the body knows better.
		_, cut := body.Read(make([]byte, 1))
		if tooLarge, ok := errors.AsType[*http.MaxBytesError](cut); ok {
			return nil, tooLarge
		}
		return nil, readError(err)
	}
	if mayBeRest && r.ContentLength > 0 {
		if _, _ = io.Copy(io.Discard, counted); counted.n < r.ContentLength {
			return nil, errors.Join(partlyReadError(), form.RemoveAll())
		}
	}
	return form, nil
}

func partlyReadError() error {
	return badRequest("middleware has read the form, and net/http gave up on it: it is malformed, or over the limit of %s", multipartLimits)
}

type countingReader struct {
	io.Reader
	n int64
}

func (c *countingReader) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.n += int64(n)
	return n, err
}

// readParsed reads a form that net/http has parsed. If that was for middleware,
// and the body came without a length, nothing has held it to the limit yet.
func (in *Reader) readParsed(req *Request, dst reflect.Value, form *multipart.Form, limit int64) error {
	pairs, size := pairsOf(nil, form), int64(0)
	for _, p := range pairs {
		size += int64(len(p.key) + len(p.value))
		if p.file != nil {
			size += p.file.Size
		}
	}
	if size > limit {
		return &http.MaxBytesError{Limit: limit}
	}
	(&pairDecoder{Request: req, source: "form", unordered: true}).input(in.form, dst, pairs)
	return nil
}
