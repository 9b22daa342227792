package output

import (
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"mime"
	"net/http"
	"path"
	"strings"
	"syscall"
	"unicode"

	"github.com/wireloom/wireloom/resolver/internal/protocol"
)

// File writes a file, with ranges and conditional requests if it can seek.
func File(w http.ResponseWriter, r *http.Request, files fs.FS, name string) error {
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
	noSniff(w)
	if content, ok := f.(io.ReadSeeker); ok {
		http.ServeContent(w, r, name, info.ModTime(), content)
		return nil
	}
	begin(w, 0, cmp.Or(mime.TypeByExtension(path.Ext(name)), "application/octet-stream"))
	_, err = io.Copy(w, f)
	return err
}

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

// CSV streams rows until they end or fail, or ctx ends.
func CSV(ctx context.Context, w http.ResponseWriter, rows iter.Seq2[[]string, error]) error {
	noSniff(w)
	begin(w, 0, "text/csv; charset=utf-8")
	out := csv.NewWriter(w)
	var cells []string
	for row, err := range rows {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		cells = cells[:0]
		for _, cell := range row {
			cells = append(cells, inert(cell))
		}
		if err := out.Write(cells); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// inert keeps a cell from being a formula. A negative number stays a number.
func inert(cell string) string {
	visible := strings.TrimLeftFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || !unicode.IsGraphic(r) })
	formula := strings.IndexAny(visible, "=+-@＝＋－＠") == 0 || strings.IndexAny(cell, "\t\r") == 0
	if digits, negative := strings.CutPrefix(cell, "-"); negative {
		digits = strings.Replace(digits, ".", "", 1)
		formula = digits == "" || strings.Trim(digits, "0123456789") != ""
	}
	if formula {
		return "'" + cell
	}
	return cell
}
