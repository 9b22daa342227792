package input

import (
	"cmp"
	"errors"
	"io"
	"mime/multipart"
	"net/http"
	"net/url"
	"reflect"
)

const (
	urlencodedType = "application/x-www-form-urlencoded"
	multipartType  = "multipart/form-data"
	// uploadMemory is how much of an upload stays out of temporary files.
	uploadMemory = 1 << 20
)

// fileField is filled from the uploads of a multipart form.
type fileField struct {
	name  string
	index []int
}

func isFile(t reflect.Type) bool {
	return t == reflect.TypeFor[*multipart.FileHeader]() || t == reflect.TypeFor[[]*multipart.FileHeader]()
}

func (in *Reader) readURLEncoded(req *Request, dst reflect.Value) error {
	if req.R.ContentLength > in.config.BodyLimit {
		return &http.MaxBytesError{Limit: in.config.BodyLimit}
	}
	if len(req.R.PostForm) == 0 { // else middleware has read it
		data, err := req.readAll(in.config.BodyLimit)
		if err != nil {
			return err
		}
		values, err := url.ParseQuery(string(data))
		if err != nil {
			return badRequest("the form is malformed: %w", err)
		}
		req.R.PostForm = values
	}
	in.readFormValues(req, dst, req.R.PostForm)
	return nil
}

func (in *Reader) readMultipart(req *Request, dst reflect.Value, boundary string) error {
	limit := in.config.BodyLimit
	if len(in.files) > 0 {
		limit = in.config.UploadLimit
	}
	body, err := req.limitedBody(limit)
	if err != nil {
		return err
	}
	if req.R.MultipartForm == nil { // else middleware has read it
		form, err := parseMultipart(body, boundary)
		if err != nil {
			return err
		}
		req.R.MultipartForm, req.R.PostForm = form, form.Value
	}
	in.readFormValues(req, dst, req.R.MultipartForm.Value)
	in.readFiles(req, dst, req.R.MultipartForm.File)
	return nil
}

func parseMultipart(body io.Reader, boundary string) (*multipart.Form, error) {
	if boundary == "" {
		return nil, badRequest("the Content-Type has no boundary")
	}
	form, err := multipart.NewReader(body, boundary).ReadForm(uploadMemory)
	if err == nil {
		return form, nil
	}
	// A cut inside a part's header is reported as bad syntax; the body knows better.
	_, cut := body.Read(make([]byte, 1))
	if tooLarge, ok := errors.AsType[*http.MaxBytesError](cut); ok {
		return nil, tooLarge
	}
	return nil, readError(err)
}

func (in *Reader) readFormValues(req *Request, dst reflect.Value, values url.Values) {
	for i := range in.form {
		f := &in.form[i]
		f.read(req, dst, values[f.name])
	}
	for _, f := range in.files {
		// A form without enctype sends a file's name, and a browser sends "" for no file.
		if cmp.Or(values[f.name]...) != "" {
			req.addUnreadable("body", f.name, "must be a file, sent as "+multipartType)
		}
	}
}

func (in *Reader) readFiles(req *Request, dst reflect.Value, uploads map[string][]*multipart.FileHeader) {
	for _, f := range in.files {
		switch field, files := dst.FieldByIndex(f.index), uploads[f.name]; {
		case len(files) == 0:
		case field.Kind() == reflect.Slice:
			field.Set(reflect.ValueOf(files))
		case len(files) > 1:
			req.addUnreadable("body", f.name, "must be one file")
		default:
			field.Set(reflect.ValueOf(files[0]))
		}
	}
}
