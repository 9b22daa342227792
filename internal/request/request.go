// Package request holds what the kernel, the router and the resolver share
// about a request that is being served.
package request

import (
	"mime/multipart"
	"net/http"
)

// The context of a routed request answers for these keys.
type (
	// ResolverKey gives the router's *resolver.Resolver.
	ResolverKey struct{}
	// RouteKey gives the *resolver.Route that matched, if one did.
	RouteKey struct{}
)

// AnyRoute is the name of a route whose presence makes the URL generator take
// every name, for a test: an unknown route has the path /NAME.
const AnyRoute = "\x00any"

// Scopes is a resolver.Services that has per-request services. Each method
// returns the request to go on with, and the function to call afterwards.
type Scopes interface {
	// EnsureScope opens a scope unless r has one.
	EnsureScope(r *http.Request) (*http.Request, func())
	// OwnScope opens a scope that shares nothing with that of r.
	OwnScope(r *http.Request) (*http.Request, func())
}

// RemoveUploads deletes the temporary files of a form that r has gained since
// it had inherited. net/http does so only for the request that it made, and
// not for a copy.
func RemoveUploads(r *http.Request, inherited *multipart.Form) {
	if form := r.MultipartForm; form != nil && form != inherited {
		_ = form.RemoveAll() // the response has been sent
	}
}
