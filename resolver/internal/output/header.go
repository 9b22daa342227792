package output

import (
	"fmt"
	"net/http"
	"slices"
)

// begin sets the Content-Type unless there is one, and sends a status other than 0.
func begin(w http.ResponseWriter, status int, contentType ...string) {
	if header := w.Header(); len(header) == 0 || len(header["Content-Type"]) == 0 {
		header["Content-Type"] = contentType
	}
	if status != 0 {
		w.WriteHeader(status)
	}
}

func noSniff(w http.ResponseWriter) { w.Header().Set("X-Content-Type-Options", "nosniff") }

// AddHeader adds cookies to those already set, and replaces any other header.
func AddHeader(dst, src http.Header) {
	for name, values := range src {
		name = http.CanonicalHeaderKey(name)
		if name == "Set-Cookie" || name == "Vary" {
			dst[name] = append(dst[name], values...)
		} else {
			dst[name] = slices.Clone(values)
		}
	}
}

// DropBodyHeaders removes what describes a body that will not be sent.
func DropBodyHeaders(header http.Header) {
	for _, name := range [...]string{"Content-Length", "Content-Type", "Content-Disposition", "Etag", "Last-Modified"} {
		delete(header, name)
	}
}

// CheckStatus refuses a status that no result may have. 0 is none.
func CheckStatus(status int) error {
	if status != 0 && (status < 200 || status > 599) {
		return fmt.Errorf("the result has the status %d, which is not from 200 to 599", status)
	}
	return nil
}

// HasBody reports whether a response of this status may have a body.
func HasBody(status int) bool {
	return status != http.StatusNoContent && status != http.StatusNotModified
}
