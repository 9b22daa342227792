package resolver_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/wireloom/wireloom/resolver"
)

type upload struct {
	Title string                  `form:"title" json:"title"`
	Cover *multipart.FileHeader   `form:"cover"`
	Pages []*multipart.FileHeader `form:"pages"`
}

func (u upload) Validate() error {
	if u.Title == "invalid" {
		return errors.New("no")
	}
	return nil
}

// form returns a multipart body with a title, and a file of that size under each name.
func form(t *testing.T, title string, size int, names ...string) (contentType, body string) {
	t.Helper()
	var buf bytes.Buffer
	w := multipart.NewWriter(&buf)
	err := w.WriteField("title", title)
	for _, name := range names {
		part, partErr := w.CreateFormFile(name, name+".txt")
		_, writeErr := part.Write(bytes.Repeat([]byte("x"), size))
		err = errors.Join(err, partErr, writeErr)
	}
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	return w.FormDataContentType(), buf.String()
}

func TestUploads(t *testing.T) {
	s := serve(t, func(r *http.Request, in upload) (string, error) {
		if in.Cover == nil {
			return "no cover", nil
		}
		f, err := in.Cover.Open()
		if err != nil {
			return "", err
		}
		defer f.Close()
		n, err := io.Copy(io.Discard, f)
		return fmt.Sprintln(in.Title, r.FormValue("title"), in.Cover.Filename, n, len(in.Pages)), err
	})
	contentType, body := form(t, "Book", 1<<20, "cover", "pages", "pages")
	s.post("/", contentType, body).is(200, "Book Book cover.txt 1048576 2")
	contentType, body = form(t, "Book", 1)
	s.post("/", contentType, body).is(200, "no cover")
	s.post("/", contentType, body[:len(body)-10]).has(400, "malformed or incomplete")
	s.post("/", "multipart/form-data", body).has(400, "no boundary")
	contentType, body = form(t, "Book", 1, "cover", "cover")
	s.post("/", contentType, body).has(400, "cover must be one file")
	s.post("/", formType, "cover=a.txt").has(400, "cover must be a file")
}

func TestNoTemporaryFileStays(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	t.Setenv("TMP", dir)
	files := func() int {
		entries, err := os.ReadDir(dir)
		if err != nil {
			t.Error(err)
		}
		return len(entries)
	}
	left := make(chan int, 1)
	s := setup{
		config: resolver.Config{UploadLimit: 3 << 20},
		action: func(in upload) error {
			if files() == 0 {
				t.Error("the upload is not in a temporary file, so this test shows nothing")
			}
			switch in.Title {
			case "error":
				return errors.New("disk full")
			case "panic":
				panic("oops")
			case "abort":
				panic(http.ErrAbortHandler)
			}
			return nil
		},
		// net/http cleans up only for the request that it made, not for a copy.
		wrap: func(next http.Handler) http.Handler {
			return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				defer func() { left <- files() }()
				next.ServeHTTP(w, r.WithContext(r.Context()))
			})
		},
	}.start(t)
	for title, status := range map[string]int{"fine": 204, "error": 500, "panic": 500, "abort": 0, "invalid": 422, "cut": 400, "large": 413} {
		contentType, body := form(t, title, 1<<20+1, "cover", "pages")
		switch title {
		case "cut":
			body = body[:len(body)-100]
		case "large":
			contentType, body = form(t, title, 1<<20+1, "cover", "pages", "pages")
		}
		got := s.send("POST", "/", io.MultiReader(strings.NewReader(body)), "Content-Type", contentType)
		if n := <-left; n > 0 || got.status != status {
			t.Errorf("%s: status %d (%v), want %d; %d files stay", title, got.status, got.err, status, n)
		}
	}
}

func TestFilesOfPlainHandlersAreRemovedToo(t *testing.T) {
	var path string
	plain := func(_ http.ResponseWriter, r *http.Request) {
		if err := r.ParseMultipartForm(0); err != nil {
			t.Fatal(err)
		}
		f, _, err := r.FormFile("cover")
		if err != nil {
			t.Fatal(err)
		}
		defer f.Close()
		path = f.(*os.File).Name()
	}
	for _, action := range []any{plain, func() any { return plain }} {
		handler, err := setup{action: action}.analyse()
		if err != nil {
			t.Fatal(err)
		}
		contentType, body := form(t, "", 10, "cover")
		r := httptest.NewRequest("POST", "/", strings.NewReader(body))
		r.Header.Set("Content-Type", contentType)
		path = ""
		handler.ServeHTTP(httptest.NewRecorder(), r)
		if _, err := os.Stat(path); path == "" || !errors.Is(err, os.ErrNotExist) {
			t.Errorf("the upload %q stays: %v", path, err)
		}
	}
}

// counted is a body that counts what is read of it.
type counted struct {
	io.Reader
	n int
}

func (c *counted) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.n += n
	return n, err
}

func TestBodyLimits(t *testing.T) {
	var calls atomic.Int64
	action := func(upload) { calls.Add(1) }
	s := setup{action: action, config: resolver.Config{BodyLimit: 100, UploadLimit: 1000}}.start(t)
	multipartType, fits := form(t, "", 500, "cover")
	_, exceeds := form(t, "", 1000, "cover")
	exceeds = strings.ReplaceAll(exceeds, exceeds[2:62], fits[2:62]) // one boundary for both
	for contentType, bodies := range map[string][2]string{
		jsonType:      {"{}" + strings.Repeat(" ", 98), "{}" + strings.Repeat(" ", 99)},
		formType:      {"title=" + strings.Repeat("x", 94), "title=" + strings.Repeat("x", 95)},
		multipartType: {fits, exceeds},
	} {
		s.post("/", contentType, bodies[0]).has(204)
		s.post("/", contentType, bodies[1]).has(413, "larger than the limit")
		s.send("POST", "/", io.MultiReader(strings.NewReader(bodies[1])), "Content-Type", contentType).has(413)
	}
	if calls.Load() != 3 {
		t.Errorf("the action ran %d times, want 3", calls.Load())
	}

	type titleOnly struct {
		Title string `form:"title"`
	}
	for _, c := range []struct {
		action        any
		contentType   string
		length        int64
		limit, atMost int
	}{
		{action, jsonType, 1<<20 + 1, 1 << 20, 0},
		{action, jsonType, -1, 1 << 20, 1<<20 + 1},
		{action, multipartType, 32<<20 + 1, 32 << 20, 0},
		{func(titleOnly) {}, multipartType, 1<<20 + 1, 1 << 20, 0},
	} {
		handler, err := setup{action: c.action}.analyse()
		if err != nil {
			t.Fatal(err)
		}
		body := &counted{Reader: strings.NewReader(strings.Repeat(" ", 2<<20))}
		r, w := httptest.NewRequest("POST", "/", body), httptest.NewRecorder()
		r.Header.Set("Content-Type", c.contentType)
		r.ContentLength = c.length
		handler.ServeHTTP(w, r)
		if w.Code != 413 || body.n > c.atMost || !strings.Contains(w.Body.String(), fmt.Sprint(c.limit)) {
			t.Errorf("%s of length %d: read %d bytes, and answered %s", c.contentType, c.length, body.n, w.Body)
		}
	}
}

func TestBodyIsSharedWithMiddlewareAndAction(t *testing.T) {
	s := setup{action: func(in upload) string { return in.Title }, wrap: func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("X-Seen", r.FormValue("title"))
			next.ServeHTTP(w, r)
		})
	}}.start(t)
	contentType, body := form(t, "a", 1)
	s.post("/", contentType, body).is(200, "a").with("X-Seen", "a")
	s.post("/", formType, "title=b").is(200, "b").with("X-Seen", "b")

	serve(t, func(_ user, r *http.Request) ([]byte, error) { return io.ReadAll(r.Body) }).post("/", jsonType, `{ }`).is(200, `{ }`)
}
