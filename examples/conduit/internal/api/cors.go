package api

import (
	"net/http"

	"github.com/gorilla/handlers"
)

// NewCORS returns the middleware that lets front ends on other origins call the
// API. No cookie is involved, so any origin may be allowed.
func NewCORS(allowedOrigins []string) func(http.Handler) http.Handler {
	return handlers.CORS(
		handlers.AllowedOrigins(allowedOrigins),
		handlers.AllowedMethods([]string{"GET", "POST", "PUT", "DELETE"}),
		handlers.AllowedHeaders([]string{"Authorization", "Content-Type"}),
	)
}
