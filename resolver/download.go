package resolver

import (
	"io/fs"
	"iter"
	"net/http"

	"github.com/wireloom/wireloom/resolver/internal/output"
)

// File answers with a file, with ranges and conditional requests. A name that
// is missing, a directory or outside files is a 404. [os.Root.FS] also keeps
// symbolic links from leading outside.
func File(files fs.FS, name string) http.Handler {
	return HandlerFunc(func(w http.ResponseWriter, r *http.Request) error {
		return output.File(w, r, files, name)
	})
}

// Download makes a browser save any other result under filename, which may
// come from a user.
func Download(filename string, result any) http.Handler {
	return Response[any]{Header: http.Header{"Content-Disposition": {output.Attachment(filename)}}, Body: result}
}

// CSV streams rows as a download. A cell that a spreadsheet would run as a
// formula gets an apostrophe in front.
//
// An error within the first 4 KiB is answered like any other. A later one
// breaks the connection, so that half a file cannot pass for a whole one.
func CSV(filename string, rows iter.Seq2[[]string, error]) http.Handler {
	return Download(filename, HandlerFunc(func(w http.ResponseWriter, r *http.Request) error {
		return output.CSV(r.Context(), w, rows)
	}))
}
