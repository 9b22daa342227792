package session

import (
	"context"
	"log/slog"
	"net/http"

	"github.com/gorilla/sessions"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/resolver"
)

type middleware struct {
	settings settings
	store    sessions.Store
	guard    *originGuard
	resolver *resolver.Resolver
	logger   *slog.Logger
}

func newMiddleware(
	s settings, store sessions.Store, own autowire.Optional[cookieStoreInUse], guard *originGuard, res *resolver.Resolver, logger *slog.Logger,
) *middleware {
	if _, isCookies := store.(*sessions.CookieStore); !isCookies || !own.Present {
		store = newExpiringStore(store, s.MaxAge)
	}
	return &middleware{s, store, guard, res, logger}
}

func (m *middleware) Middleware(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		v := &visit{settings: &m.settings, store: m.store, refusal: m.guard.judge(r)}
		r = r.WithContext(context.WithValue(r.Context(), visitKey{}, v))
		v.request = r
		out := &writer{ResponseWriter: w, visit: v, fail: m.resolver.Error}
		next.ServeHTTP(out, r)
		if !out.begun {
			out.begin(http.StatusOK)
		} else if out.saved && v.changed() {
			m.logger.ErrorContext(r.Context(), "the session changed after the response began, too late to be saved", "route", r.Pattern)
		}
	})
}
