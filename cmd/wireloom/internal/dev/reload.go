package dev

import (
	"compress/gzip"
	_ "embed"
	"fmt"
	"io"
	"mime"
	"net/http"
	"strconv"
	"strings"
)

// reloadPath is the one path that the application does not get.
const reloadPath = "/_wireloom/reload"

//go:embed reload.js
var reloadFunction string

// reloadScript has the version as its nonce. A page that answered a POST is loaded
// with GET, so that a save does not send the form again.
func reloadScript(r *http.Request, version string) string {
	return fmt.Sprintf("\n<script nonce=%[1]q>(%[2]s)(%[1]q, %[3]q, %[4]t)</script>\n",
		version, strings.TrimSpace(reloadFunction), reloadPath, r.Method == http.MethodGet)
}

// serveReload sends one event, when the page's version is no longer the latest.
func (p *proxy) serveReload(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("Cache-Control", "no-store")
	fmt.Fprint(w, "retry: 500\n\n")
	_ = http.NewResponseController(w).Flush() // only a client that has left fails it
	if o, ok := p.gate.enter(r.Context(), r.URL.Query().Get("version")); ok {
		o.leave()
		fmt.Fprint(w, "data: reload\n\n")
	}
}

// wantsPage tells a browser that will show the answer from a script or a tool.
func wantsPage(r *http.Request) bool {
	return strings.Contains(r.Header.Get("Accept"), "text/html") && r.Header.Get("Sec-Fetch-Dest") != "empty"
}

// addReloadScript puts the script after the end of a page, where browsers still
// run it. So nothing is parsed or held back, and a page that streams still does.
func addReloadScript(response *http.Response, r *http.Request, version string) error {
	if !wantsPage(r) || !isWholePage(response) {
		return nil
	}
	header, script := response.Header, reloadScript(r, version)
	var page io.Reader = response.Body
	switch header.Get("Content-Encoding") {
	case "":
	case "gzip":
		unpacked, err := gzip.NewReader(page)
		if err != nil {
			return fmt.Errorf("the page is not in gzip, as it claims to be: %w", err)
		}
		page, response.ContentLength = unpacked, -1
	default:
		return nil
	}
	response.Body = struct {
		io.Reader
		io.Closer
	}{io.MultiReader(page, strings.NewReader(script)), response.Body}
	// A copy from the cache would have an old version, and reload for ever.
	header.Set("Cache-Control", "no-store")
	for _, name := range []string{"Content-Encoding", "Content-Length", "Etag", "Last-Modified"} {
		header.Del(name)
	}
	if response.ContentLength >= 0 {
		header.Set("Content-Length", strconv.FormatInt(response.ContentLength+int64(len(script)), 10))
	}
	admitScript(header, version, r.Host)
	return nil
}

func isWholePage(response *http.Response) bool {
	kind, _, _ := mime.ParseMediaType(response.Header.Get("Content-Type"))
	status := response.StatusCode
	return kind == "text/html" && response.Request.Method != http.MethodHead &&
		(status >= 200 && status < http.StatusNoContent || status >= 400) &&
		!strings.HasPrefix(response.Header.Get("Content-Disposition"), "attachment")
}
