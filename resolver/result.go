package resolver

import (
	"fmt"
	"io/fs"
	"iter"
	"net/http"

	"github.com/wireloom/wireloom/resolver/internal/output"
)

// HandlerFunc is a handler that can fail, and the way to add a kind of result.
//
// Its error is answered like an action's own, by the resolver of the action
// that returned it or that was given w, or else by that of the router that the
// request came through. Anywhere else, the default renderer answers.
type HandlerFunc func(w http.ResponseWriter, r *http.Request) error

func (f HandlerFunc) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	out := wrap(w)
	if err := f(out, r); err != nil {
		answerOf(w, r).resolver().Error(out, r, err)
	}
}

// Response puts a status and headers around any other result. If that result
// fails, neither is sent.
type Response[T any] struct {
	// Status takes the place of the result's 200. A 3xx also takes the place
	// of a redirect's status. With any but 200, a file is sent whole, whatever
	// range or condition the request has.
	Status int
	Header http.Header
	// Body is left out when it is struct{}{} or a nil interface.
	Body T
}

func (res Response[T]) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	HandlerFunc(func(w http.ResponseWriter, r *http.Request) error {
		return answerOf(w, r).resolver().write(w, r, res, 0)
	}).ServeHTTP(w, r)
}

func (res Response[T]) untyped() Response[any] {
	return Response[any]{res.Status, res.Header, res.Body}
}

// Redirect sends the client to url: with 302 after a GET or HEAD, and 303 after
// anything else. A [Response] around it chooses another status.
//
// The url is used as it is, so check one that came from the client. A relative
// one, such as "?page=2", is for the client to resolve.
func Redirect(url string) http.Handler {
	return HandlerFunc(func(w http.ResponseWriter, r *http.Request) error {
		output.Redirect(w, r, url)
		return nil
	})
}

// RedirectToRoute is [Redirect] to a named route, on its own host and scheme if
// it has them. Values that are not its placeholders go into the query.
func RedirectToRoute(name string, values map[string]any) http.Handler {
	return HandlerFunc(func(w http.ResponseWriter, r *http.Request) error {
		urls := answerOf(w, r).resolver().config.URLs
		if urls == nil {
			return fmt.Errorf("redirect to route %q: the resolver has no Config.URLs", name)
		}
		var address string
		var err error
		if l, ok := urls.(linker); ok {
			address, err = l.Link(r, name, values)
		} else {
			address, err = urls.Path(name, values)
		}
		if err != nil {
			return fmt.Errorf("redirect to route %q: %w", name, err)
		}
		output.Redirect(w, r, address)
		return nil
	})
}

type linker interface {
	Link(r *http.Request, name string, values map[string]any) (string, error)
}

// File answers with a file, with ranges and conditional requests. A name that
// is missing, a directory or outside files is a 404. [os.Root.FS] also keeps
// symbolic links from leading outside. A file of an embed.FS, which has no
// time, gets an ETag.
func File(files fs.FS, name string) http.Handler {
	return HandlerFunc(func(w http.ResponseWriter, r *http.Request) error {
		return answerOf(w, r).resolver().files.Write(w, r, files, name)
	})
}

// Download makes a browser save any other result under filename, which may
// come from a user. An [io.Reader] is streamed with the type that filename
// implies, and then closed if it is an [io.Closer].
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
