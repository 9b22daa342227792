package output

import (
	"cmp"
	"fmt"
	"html"
	"net/http"
	"strings"

	"github.com/wireloom/wireloom/resolver/internal/protocol"
)

// Redirect sends the client to url: with 302 after a GET or HEAD, and else 303.
// http.Redirect would resolve and clean it as if it were a file's path.
func Redirect(w http.ResponseWriter, r *http.Request, url string) {
	status := http.StatusSeeOther
	if protocol.IsRead(r.Method) {
		status = http.StatusFound
	}
	url = location(url)
	w.Header().Set("Location", url)
	if _, typed := w.Header()["Content-Type"]; typed || status != http.StatusFound {
		w.WriteHeader(status)
		return
	}
	begin(w, status, "text/html; charset=utf-8")
	if r.Method == http.MethodGet { // for a client that follows no redirect
		fmt.Fprintf(w, "<a href=\"%s\">Found</a>.\n\n", html.EscapeString(url))
	}
}

// location escapes what no URL holds. So where net/url finds no host in url, a
// browser finds none either, though it skips blanks and reads \ as a slash.
func location(url string) string {
	if strings.HasPrefix(url, "///") {
		url = "/" + strings.TrimLeft(url, "/")
	}
	var escaped []byte
	for _, b := range []byte(strings.TrimRight(url, " \t\r\n")) {
		if b <= ' ' || b > '~' || b == '\\' {
			escaped = fmt.Appendf(escaped, "%%%02X", b)
		} else {
			escaped = append(escaped, b)
		}
	}
	return cmp.Or(string(escaped), "./") // clients follow no empty Location
}
