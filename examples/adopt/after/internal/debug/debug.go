// Package debug serves pprof.
package debug

import (
	"net/http"
	"net/http/pprof"
)

// NewProfiles returns pprof under /debug/pprof/, where its index expects to be.
func NewProfiles() http.Handler {
	profiles := http.NewServeMux()
	profiles.HandleFunc("/debug/pprof/", pprof.Index)
	profiles.HandleFunc("/debug/pprof/profile", pprof.Profile)
	return profiles
}
