package resolver

import (
	"cmp"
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
)

// File answers with a file, with ranges and conditional requests. A name that
// is missing, a directory or outside files is a 404. [os.Root.FS] also keeps
// symbolic links from leading outside.
func File(files fs.FS, name string) http.Handler {
	return HandlerFunc(func(w http.ResponseWriter, r *http.Request) error {
		missing := Errorf(http.StatusNotFound, "there is no such file")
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
		w.Header().Set("X-Content-Type-Options", "nosniff")
		if content, ok := f.(io.ReadSeeker); ok {
			http.ServeContent(w, r, name, info.ModTime(), content)
			return nil
		}
		begin(w, 0, cmp.Or(mime.TypeByExtension(path.Ext(name)), "application/octet-stream"))
		_, err = io.Copy(w, f)
		return err
	})
}

// Download makes a browser save any other result under filename, which may
// come from a user.
func Download(filename string, result any) http.Handler {
	return Response[any]{Header: http.Header{"Content-Disposition": {disposition(filename)}}, Body: result}
}

// disposition gives the name in ASCII and, if that loses something, as RFC 6266
// spells it too.
func disposition(filename string) string {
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

// CSV streams rows as a download. A cell that a spreadsheet would run as a
// formula gets an apostrophe in front.
//
// An error within the first 4 KiB is answered like any other. A later one
// breaks the connection, so that half a file cannot pass for a whole one.
func CSV(filename string, rows iter.Seq2[[]string, error]) http.Handler {
	return Download(filename, HandlerFunc(func(w http.ResponseWriter, r *http.Request) error {
		w.Header().Set("X-Content-Type-Options", "nosniff")
		begin(w, 0, "text/csv; charset=utf-8")
		out := csv.NewWriter(w)
		var cells []string
		for row, err := range rows {
			if err = cmp.Or(err, r.Context().Err()); err != nil {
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
	}))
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
