package resolver_test

import (
	"embed"
	"errors"
	"io"
	"io/fs"
	"math"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/fstest"
	"testing/iotest"
	"time"

	"github.com/wireloom/wireloom/resolver"
)

//go:embed testdata/files
var embedded embed.FS

func TestAnEmbeddedFileHasAnETag(t *testing.T) {
	s := setup{pattern: "/{name}", action: func(name string) (http.Handler, error) {
		files, err := fs.Sub(embedded, "testdata/files")
		return resolver.File(files, name), err
	}}.start(t)
	etag := s.get("/a.txt").is(200, "hello").header.Get("Etag")
	s.get("/a.txt", "If-None-Match", etag).is(304, "").with("Etag", etag)
	s.get("/a.txt", "If-Range", etag, "Range", "bytes=1-2").is(206, "el")
	s.get("/b.txt", "If-None-Match", etag).is(200, "other")

	own := http.Header{"ETag": {`"v1"`}}
	returns(t, resolver.Response[http.Handler]{Header: own, Body: resolver.File(embedded, "testdata/files/a.txt")}).
		get("/", "If-None-Match", `"v1"`).is(304, "")
}

func TestAnEmbeddedFileIsHashedOnce(t *testing.T) {
	allocations := func(header http.Header) float64 {
		file := resolver.Response[http.Handler]{Header: header, Body: resolver.File(embedded, "testdata/files/a.txt")}
		action, err := setup{action: func() http.Handler { return file }}.analyse()
		if err != nil {
			t.Fatal(err)
		}
		fewest := math.Inf(1) // the race detector empties pools at random
		for range 20 {
			fewest = min(fewest, testing.AllocsPerRun(1, func() {
				action.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest(http.MethodHead, "/", nil))
			}))
		}
		return fewest
	}
	if ours, given := allocations(nil), allocations(http.Header{"Etag": {`"v1"`}}); ours > given {
		t.Errorf("%v allocations with our ETag, and %v with a given one", ours, given)
	}
}

func TestTheETagOfAFileWithoutATimeFollowsItsContent(t *testing.T) {
	serving := func(file fstest.MapFile) *site { return returns(t, resolver.File(fstest.MapFS{"a": &file}, "a")) }
	etag := serving(fstest.MapFile{Data: []byte("one")}).get("/").header.Get("Etag")
	serving(fstest.MapFile{Data: []byte("one"), ModTime: time.Unix(0, 0)}).get("/", "If-None-Match", etag).is(304, "")
	serving(fstest.MapFile{Data: []byte("two")}).get("/", "If-None-Match", etag).is(200, "two")
	serving(fstest.MapFile{Data: make([]byte, 1<<20+1)}).get("/", "Range", "bytes=0-0").has(206).with("Etag", "")
}

func TestAStatusAroundAFileHolds(t *testing.T) {
	text := strings.Repeat("gone ", 100)
	files := fstest.MapFS{"a.txt": {Data: []byte(text), ModTime: time.Unix(1e9, 0)}}
	file := resolver.File(files, "a.txt")
	foreign := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { http.ServeFileFS(w, r, files, "a.txt") })
	for _, header := range [][]string{
		{"Range", "bytes=0-1"}, {"Range", "bytes=9999-"}, {"If-None-Match", "*"}, {"If-Match", `"x"`},
		{"If-Modified-Since", "Sat, 01 Jan 2050 00:00:00 GMT"}, {"If-Unmodified-Since", "Sat, 01 Jan 2000 00:00:00 GMT"},
	} {
		for _, body := range []http.Handler{file, resolver.Download("b.txt", file), foreign} {
			returns(t, resolver.Response[http.Handler]{Status: 404, Body: body}).get("/", header...).is(404, text).with("Content-Range", "")
		}
		returns(t, file).send(http.MethodPost, "/", nil, header...).is(200, text)
	}
	returns(t, resolver.Response[http.Handler]{Status: 200, Body: file}).get("/", "Range", "bytes=0-1").is(206, "go")
	returns(t, file).get("/", "Range", "bytes=0-0"+strings.Repeat(",0-0", 99)).has(206)
	returns(t, file).get("/", "Range", "bytes=0-0"+strings.Repeat(",0-0", 100)).is(200, text)
}

// closing is a reader that counts how often it is closed.
type closing struct {
	io.Reader
	closed int
}

func (c *closing) Close() error {
	c.closed++
	return nil
}

type panickingReader struct{}

func (panickingReader) Read([]byte) (int, error) { panic("jammed") }

func TestAReaderIsStreamedAndClosed(t *testing.T) {
	const problem = "application/problem+json"
	broken := iotest.ErrReader(errors.New("the disk broke"))
	for name, test := range map[string]struct {
		method      string
		around      resolver.Response[any]
		content     io.Reader
		status      int
		kind, body  string
		attachments int
	}{
		"whole":        {"GET", resolver.Response[any]{}, strings.NewReader("<b>"), 200, "application/pdf", "<b>", 1},
		"empty":        {"GET", resolver.Response[any]{Status: 201}, strings.NewReader(""), 201, "application/pdf", "", 1},
		"typed":        {"GET", resolver.Response[any]{Header: http.Header{"Content-Type": {"a/b"}}}, strings.NewReader("x"), 200, "a/b", "x", 1},
		"HEAD":         {"HEAD", resolver.Response[any]{}, broken, 200, "application/pdf", "", 1},
		"not modified": {"GET", resolver.Response[any]{Status: 304}, broken, 304, "", "", 0},
		"bad status":   {"GET", resolver.Response[any]{Status: 42}, broken, 500, problem, serverError, 0},
		"failing":      {"GET", resolver.Response[any]{Status: 201}, broken, 500, problem, serverError, 0},
		"panicking":    {"GET", resolver.Response[any]{}, panickingReader{}, 500, problem, serverError, 0},
	} {
		content := &closing{Reader: test.content}
		test.around.Body = resolver.Download("é.pdf", content)
		s := returns(t, test.around)
		got := s.send(test.method, "/", nil).is(test.status, test.body).with("Content-Type", test.kind)
		s.Close() // which waits for the handler
		if content.closed != 1 || len(got.header["Content-Disposition"]) != test.attachments {
			t.Errorf("%s: closed %d times, with the header %v", name, content.closed, got.header)
		}
	}
	returns(t, resolver.Download("a", (*closing)(nil))).get("/").has(404)

	s := returns(t, resolver.Download("a", io.MultiReader(strings.NewReader(strings.Repeat("x", 10000)), broken)))
	if got := s.get("/").with("Content-Type", "application/octet-stream"); got.status != 200 || !errors.Is(got.err, io.ErrUnexpectedEOF) {
		t.Errorf("got status %d and %v, want a 200 that is cut off", got.status, got.err)
	}
	s.logged("the disk broke")
}

type endless struct{}

func (endless) Read(p []byte) (int, error) { return len(p), nil }

func TestAClientMayLeaveADownload(t *testing.T) {
	content := &closing{Reader: endless{}}
	s := returns(t, resolver.Download("a", content))
	response, err := s.Client().Get(s.URL)
	if err != nil {
		t.Fatal(err)
	}
	response.Body.Close()
	s.Close()
	if content.closed != 1 || s.log.String() != "" {
		t.Errorf("closed %d times, with the log %q", content.closed, s.log)
	}
}
