package web

import (
	"embed"
	"io/fs"
	"net/http"
	"strings"

	"github.com/wireloom/wireloom/resolver"
)

//go:embed all:dist
var files embed.FS

// Site serves what the front end's build has written to dist.
type Site struct{}

// NewSite returns the controller.
func NewSite() *Site { return &Site{} }

// Asset serves a file whose name changes with its content, so browsers may keep it.
func (*Site) Asset(name string) http.Handler {
	return file("dist/assets/"+name, "public, max-age=31536000, immutable")
}

// Page serves a file such as robots.txt, or index.html for an address that the application's own router reads.
func (*Site) Page(name string) http.Handler {
	if info, err := fs.Stat(files, "dist/"+name); err != nil || info.IsDir() {
		name = "index.html"
	}
	return file("dist/"+name, "no-cache")
}

// OutsideAPI leaves the API its own 404 and 405.
func (*Site) OutsideAPI(r *http.Request) bool { return !strings.HasPrefix(r.URL.Path+"/", "/api/") }

func file(name, cacheControl string) http.Handler {
	return resolver.Response[http.Handler]{Header: http.Header{"Cache-Control": {cacheControl}}, Body: resolver.File(files, name)}
}
