package routeloader

import (
	"context"
	"mime/multipart"
	"net/http"
	"strings"
	"sync"
)

// removeUploads sees to the temporary files of a form that is parsed before or
// in its handler. net/http removes only those of the request that it made, and
// not of a copy. There is one on both sides of each middleware, and the
// outermost removes what all have seen.
type removeUploads struct{ next http.Handler }

func (h removeUploads) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if r.Body == http.NoBody || !isMultipart(r) {
		h.next.ServeHTTP(w, r)
		return
	}
	h.watch(w, r)
}

func isMultipart(r *http.Request) bool {
	const prefix = "multipart/"
	types := r.Header["Content-Type"]
	return len(types) > 0 && len(types[0]) > len(prefix) && strings.EqualFold(types[0][:len(prefix)], prefix)
}

func (h removeUploads) watch(w http.ResponseWriter, r *http.Request) {
	u, _ := r.Context().Value(uploadsKey{}).(*uploads)
	if u == nil && r.MultipartForm == nil { // else it belongs to the router's caller
		u = new(uploads)
		r = r.WithContext(context.WithValue(r.Context(), uploadsKey{}, u))
		defer u.end()
	}
	if u != nil {
		defer u.note(r)
	}
	h.next.ServeHTTP(w, r)
}

type uploadsKey struct{}

// uploads holds the forms of one request's copies.
type uploads struct {
	mu    sync.Mutex
	forms []*multipart.Form
	ended bool
}

func (u *uploads) note(r *http.Request) {
	u.mu.Lock()
	defer u.mu.Unlock()
	switch form := r.MultipartForm; {
	case form == nil:
	case u.ended: // the handler has outlived the request, as under a timeout
		_ = form.RemoveAll()
	default:
		u.forms = append(u.forms, form)
	}
}

func (u *uploads) end() {
	u.mu.Lock()
	defer u.mu.Unlock()
	for _, form := range u.forms {
		_ = form.RemoveAll() // the response has been sent
	}
	u.ended = true
}
