package output

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"reflect"
	"strings"
	"sync"
	"syscall"

	"github.com/wireloom/wireloom/resolver/internal/protocol"
)

// Files writes files, and remembers the ETags of embedded ones. Its zero value
// is ready, and safe for concurrent use.
type Files struct {
	embedded sync.Map // fs.FileInfo to ETag
}

const (
	// mostRanges bounds the parts of an answer. Each costs 30 times its bytes in the request.
	mostRanges = 100
	// mostHashed bounds the size of a file that is hashed for each request.
	mostHashed = 1 << 20
)

// Write writes a file, with ranges and conditional requests if it can seek.
func (fl *Files) Write(w http.ResponseWriter, r *http.Request, files fs.FS, name string) error {
	missing := protocol.Errorf(http.StatusNotFound, "there is no such file")
	if !fs.ValidPath(name) || strings.ContainsRune(name, 0) {
		return missing
	}
	f, err := files.Open(name)
	for _, absent := range [...]error{fs.ErrNotExist, fs.ErrInvalid, syscall.ENOTDIR, syscall.ENAMETOOLONG} {
		if errors.Is(err, absent) {
			return missing
		}
	}
	if err != nil {
		return err
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return err
	}
	if info.IsDir() {
		return missing
	}
	content, seeks := f.(io.ReadSeeker)
	if !seeks {
		return stream(w, r, name, f)
	}
	if err := fl.setETag(w.Header(), info, content); err != nil {
		return err
	}
	switch {
	case !protocol.IsRead(r.Method): // the action has run, so it is too late for a condition
		r = Unconditional(r)
	case strings.Count(r.Header.Get("Range"), ",") >= mostRanges:
		r = r.Clone(r.Context())
		delete(r.Header, "Range")
	}
	noSniff(w)
	http.ServeContent(w, r, name, info.ModTime(), content)
	return nil
}

// setETag gives a file without a time, as in an embed.FS, the hash of its content.
func (fl *Files) setETag(header http.Header, info fs.FileInfo, content io.ReadSeeker) error {
	if modified := info.ModTime(); header["Etag"] != nil || !modified.IsZero() && modified.Unix() != 0 {
		return nil
	}
	// An embedded file never changes, and has one FileInfo, also through fs.Sub.
	t := reflect.TypeOf(content)
	embedded := t.Kind() == reflect.Pointer && t.Elem().PkgPath() == "embed"
	if embedded {
		if etag, known := fl.embedded.Load(info); known {
			header.Set("Etag", etag.(string))
			return nil
		}
	} else if info.Size() > mostHashed {
		return nil
	}
	etag, err := hashOf(content)
	if err != nil {
		return err
	}
	if embedded {
		fl.embedded.Store(info, etag)
	}
	header.Set("Etag", etag)
	return nil
}

func hashOf(content io.ReadSeeker) (etag string, err error) {
	hash := sha256.New()
	if _, err := io.Copy(hash, content); err != nil {
		return "", err
	}
	_, err = content.Seek(0, io.SeekStart)
	return fmt.Sprintf(`"%x"`, hash.Sum(nil)[:16]), err
}

// Unconditional returns r without the headers that ask for a part of a
// response, or for none.
func Unconditional(r *http.Request) *http.Request {
	r = r.Clone(r.Context())
	for _, name := range [...]string{"Range", "If-Range", "If-Match", "If-None-Match", "If-Modified-Since", "If-Unmodified-Since"} {
		delete(r.Header, name)
	}
	return r
}
