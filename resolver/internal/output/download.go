package output

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"path"
	"strings"
	"unicode"
)

// Attachment returns a Content-Disposition with the name in ASCII and, if that
// loses something, as RFC 6266 spells it too.
func Attachment(filename string) string {
	filename = strings.Map(func(r rune) rune {
		if r == '/' || r == '\\' || unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			return '_'
		}
		return r
	}, filename)
	filename = cmp.Or(strings.Trim(filename, ". "), "download")
	plain := strings.Map(func(r rune) rune {
		if r > unicode.MaxASCII || r == '"' || r == '%' {
			return '_'
		}
		return r
	}, filename)
	var header strings.Builder
	header.WriteString(`attachment; filename="` + plain + `"`)
	if plain != filename {
		header.WriteString("; filename*=UTF-8''")
		for _, b := range []byte(filename) {
			if r := rune(b); r <= unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("-._", r)) {
				header.WriteByte(b)
			} else {
				fmt.Fprintf(&header, "%%%02X", b)
			}
		}
	}
	return header.String()
}

// Stream copies content until it ends or fails. Its type is that of the
// attachment's name, if it is one.
func Stream(w http.ResponseWriter, r *http.Request, content io.Reader) error {
	_, disposition, _ := mime.ParseMediaType(w.Header().Get("Content-Disposition"))
	return stream(w, r, disposition["filename"], content)
}

func stream(w http.ResponseWriter, r *http.Request, name string, content io.Reader) error {
	noSniff(w)
	begin(w, 0, cmp.Or(mime.TypeByExtension(path.Ext(name)), "application/octet-stream"))
	if r.Method == http.MethodHead {
		return nil
	}
	// A ReadFrom of w's could begin the response before the first read has succeeded.
	_, err := io.Copy(struct{ io.Writer }{w}, content)
	if err != nil && errors.Is(r.Context().Err(), context.Canceled) {
		return fmt.Errorf("%w: %w", context.Canceled, err) // the client has left
	}
	return err
}
