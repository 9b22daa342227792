package resolver

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"mime"
	"mime/multipart"
	"net/http"
	"net/url"
	"reflect"
	"strings"

	"github.com/wireloom/wireloom/resolver/internal/protocol"
)

const (
	urlencodedType = "application/x-www-form-urlencoded"
	multipartType  = "multipart/form-data"
	// uploadMemory is how much of an upload stays out of temporary files.
	uploadMemory = 1 << 20
)

func hasContent(r *http.Request) bool {
	// A request that was built in the process may have a body and a length of 0.
	return r.Body != nil && r.Body != http.NoBody && (r.ContentLength != 0 || r.RequestURI == "")
}

// bindBody reads the body as its type says, and returns the tag that it went by.
func (in *input) bindBody(c *call, dst reflect.Value) (string, error) {
	takesForm := len(in.form)+len(in.files) > 0
	header := c.r.Header.Get("Content-Type")
	mediaType, params, err := mime.ParseMediaType(header)
	charset, encoding := strings.ToLower(params["charset"]), c.r.Header.Get("Content-Encoding")
	switch {
	case encoding != "" && !strings.EqualFold(encoding, "identity"):
		return "", Errorf(http.StatusUnsupportedMediaType, "the body must not have a Content-Encoding")
	case charset != "" && charset != "utf-8" && charset != "utf8" && charset != "us-ascii":
		return "", Errorf(http.StatusUnsupportedMediaType, "the body must be in UTF-8")
	case header == "" && takesForm && !hasContent(c.r):
		return "form", nil
	case in.json != nil && (header == "" || err == nil && protocol.IsJSON(mediaType) || !takesForm && !hasContent(c.r)):
		data, err := in.read(c)
		if err != nil {
			return "", err
		}
		return "json", decodeJSON(c, data, in.json, dst)
	case takesForm && err == nil && mediaType == urlencodedType:
		return "form", in.bindURLEncoded(c, dst)
	case takesForm && err == nil && mediaType == multipartType:
		return "form", in.bindMultipart(c, dst, params["boundary"])
	}
	var accepted []string
	if in.json != nil {
		accepted = append(accepted, "application/json")
	}
	if takesForm {
		accepted = append(accepted, urlencodedType, multipartType)
	}
	return "", Errorf(http.StatusUnsupportedMediaType, "the Content-Type must be %s", strings.Join(accepted, " or "))
}

// limited returns the body, cut off at limit. One that is known to be longer is
// not read at all.
func limited(c *call, limit int64) (io.Reader, error) {
	if c.r.ContentLength > limit {
		return nil, &http.MaxBytesError{Limit: limit}
	}
	if c.r.Body == nil {
		return http.NoBody, nil
	}
	// Only the server's own writer can be told to close the connection.
	w := c.w
	for {
		wrapper, ok := w.(interface{ Unwrap() http.ResponseWriter })
		if !ok {
			return http.MaxBytesReader(w, c.r.Body, limit), nil
		}
		w = wrapper.Unwrap()
	}
}

func (in *input) read(c *call) ([]byte, error) {
	body, err := limited(c, in.res.config.BodyLimit)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(body)
	if err != nil {
		return nil, readError(err)
	}
	if in.action.seesRequest && len(data) > 0 { // for a signature check, or the target of a forward
		c.r.Body = io.NopCloser(bytes.NewReader(data))
	}
	return data, nil
}

func readError(err error) error {
	if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return tooLarge
	}
	if errors.Is(err, multipart.ErrMessageTooLarge) {
		return Errorf(http.StatusRequestEntityTooLarge, "the form has too many parts, or too much text")
	}
	if _, ok := errors.AsType[*fs.PathError](err); ok {
		return err // a temporary file: the server's fault
	}
	return Errorf(http.StatusBadRequest, "the body is malformed or incomplete")
}

func (in *input) bindURLEncoded(c *call, dst reflect.Value) error {
	if c.r.ContentLength > in.res.config.BodyLimit {
		return &http.MaxBytesError{Limit: in.res.config.BodyLimit}
	}
	if len(c.r.PostForm) == 0 { // else middleware has read it
		data, err := in.read(c)
		if err != nil {
			return err
		}
		values, err := url.ParseQuery(string(data))
		if err != nil {
			return Errorf(http.StatusBadRequest, "the form is malformed: %w", err)
		}
		c.r.PostForm = values
	}
	in.bindForm(c, dst, c.r.PostForm)
	return nil
}

func (in *input) bindMultipart(c *call, dst reflect.Value, boundary string) error {
	limit := in.res.config.BodyLimit
	if len(in.files) > 0 {
		limit = in.res.config.UploadLimit
	}
	body, err := limited(c, limit)
	if err != nil {
		return err
	}
	if c.r.MultipartForm == nil { // else middleware has read it
		if boundary == "" {
			return Errorf(http.StatusBadRequest, "the Content-Type has no boundary")
		}
		form, err := multipart.NewReader(body, boundary).ReadForm(uploadMemory)
		if err != nil {
			// A cut inside a part's header is reported as bad syntax; the body knows better.
			_, cut := body.Read(make([]byte, 1))
			if tooLarge, ok := errors.AsType[*http.MaxBytesError](cut); ok {
				return tooLarge
			}
			return readError(err)
		}
		c.r.MultipartForm, c.r.PostForm = form, form.Value
	}
	form := c.r.MultipartForm
	in.bindForm(c, dst, form.Value)
	for _, f := range in.files {
		switch field, files := dst.FieldByIndex(f.index), form.File[f.name]; {
		case len(files) == 0:
		case field.Kind() == reflect.Slice:
			field.Set(reflect.ValueOf(files))
		case len(files) > 1:
			c.unreadable("body", f.name, "must be one file")
		default:
			field.Set(reflect.ValueOf(files[0]))
		}
	}
	return nil
}

func (in *input) bindForm(c *call, dst reflect.Value, values url.Values) {
	for i := range in.form {
		in.form[i].bind(c, dst, values[in.form[i].name])
	}
	for _, f := range in.files {
		// A form without enctype sends a file's name, and a browser sends "" for no file.
		if cmp.Or(values[f.name]...) != "" {
			c.unreadable("body", f.name, "must be a file, sent as "+multipartType)
		}
	}
}
