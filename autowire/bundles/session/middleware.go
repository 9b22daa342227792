package session

import (
	"context"
	"log/slog"
	"net/http"

	"github.com/gorilla/sessions"

	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

// openDefault is the route default that lets other origins write to a route.
const openDefault = "_cross_origin"

type middleware struct {
	settings   settings
	store      sessions.Store
	protection *http.CrossOriginProtection
	resolver   *resolver.Resolver
	logger     *slog.Logger
}

func newMiddleware(s settings, store sessions.Store, res *resolver.Resolver, logger *slog.Logger) (*middleware, error) {
	protection, err := s.protection()
	return &middleware{s, store, protection, res, logger}, err
}

func (m *middleware) Middleware(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		v := &visit{settings: &m.settings, store: m.store}
		r = r.WithContext(context.WithValue(r.Context(), visitKey{}, v))
		v.request = r
		out := &writer{ResponseWriter: w, visit: v, fail: m.resolver.Error}
		if err := m.protection.Check(r); err != nil && !isOpen(r) {
			m.resolver.Error(out, r, resolver.Errorf(http.StatusForbidden, "this address takes no %s requests from other sites: %w", r.Method, err))
		} else {
			next.ServeHTTP(out, r)
		}
		if !out.begun {
			out.begin(http.StatusOK)
		} else if out.saved && v.changed() {
			m.logger.ErrorContext(r.Context(), "the session changed after the response began, too late to be saved", "route", r.Pattern)
		}
	})
}

func isOpen(r *http.Request) bool {
	route := routeloader.Matched(r).Route
	return route != nil && opens(route.Defaults[openDefault])
}

func opens(value any) bool { return value == true || value == "true" } // a parameter gives text
