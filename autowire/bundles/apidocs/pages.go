package apidocs

import (
	"io/fs"
	"net/http"

	viewer "github.com/swaggest/swgui/v5/static"
	"github.com/vearutop/statigz"

	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/resolver"
)

// policy holds the page to its own origin, whatever the document says.
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data: blob:; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'self'"

// pages is the controller of the bundle's routes.
type pages struct {
	document []byte
	viewer   *statigz.Server // its files are stored compressed
}

func newPages(api *kernel.OpenAPI) *pages {
	return &pages{api.JSON, statigz.FileServer(viewer.FS)}
}

// Page is the same for every application: its script fetches the document.
func (*pages) Page() resolver.Response[http.Handler] {
	return revalidated(http.Header{"Content-Security-Policy": {policy}}, resolver.File(files, "page.html"))
}

func (p *pages) Document() resolver.Response[[]byte] {
	return revalidated(http.Header{"Content-Type": {"application/json"}}, p.document)
}

// Asset answers with a file of ours, or else of the viewer.
func (p *pages) Asset(file string) resolver.Response[http.Handler] {
	if _, err := fs.Stat(files, file); err == nil {
		return revalidated(http.Header{}, resolver.File(files, file))
	}
	return revalidated[http.Handler](http.Header{}, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		r = r.Clone(r.Context())
		r.URL.Path = "/" + file
		p.viewer.ServeHTTP(w, r)
	}))
}

// revalidated keeps a cache from showing what an earlier deployment served.
func revalidated[T any](header http.Header, body T) resolver.Response[T] {
	header.Set("Cache-Control", "no-cache")
	return resolver.Response[T]{Header: header, Body: body}
}
