// Package web has what browsers need beside the API: CORS, a rate limit and the files.
package web

import (
	"errors"
	"net/http"
	"time"

	"github.com/go-chi/httprate"
	"github.com/rs/cors"

	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

// NewCORS lets pages on these origins call the API.
func NewCORS(allowedOrigins []string) (func(http.Handler) http.Handler, error) {
	if len(allowedOrigins) == 0 {
		return nil, errors.New("allowed_origins is empty, which rs/cors would take for every origin")
	}
	return cors.New(cors.Options{
		AllowedOrigins: allowedOrigins,
		AllowedMethods: []string{"GET", "POST", "PUT", "PATCH", "DELETE"},
		AllowedHeaders: []string{"Authorization", "Content-Type"},
		ExposedHeaders: []string{"Retry-After"},
		MaxAge:         600,
	}).Handler, nil
}

// NewRateLimit counts requests by the client's address, and those of IPv6 by their /64.
func NewRateLimit(res *resolver.Resolver, requestsPerMinute int) func(http.Handler) http.Handler {
	byClient := func(r *http.Request) (string, error) {
		ip := routeloader.ClientIP(r)
		if !ip.IsValid() {
			return "", resolver.Errorf(http.StatusBadRequest, "the client's address is unclear")
		}
		return httprate.CanonicalizeIP(ip.String()), nil
	}
	return httprate.LimitBy(requestsPerMinute, time.Minute, byClient, httprate.WithErrorHandler(res.Error),
		httprate.WithLimitHandler(func(w http.ResponseWriter, r *http.Request) {
			res.Error(w, r, resolver.Errorf(http.StatusTooManyRequests, "try again in a minute"))
		}))
}
