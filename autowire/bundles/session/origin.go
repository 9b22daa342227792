package session

import (
	"fmt"
	"net/http"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

// openDefault is the route default that lets other origins write to a route.
const openDefault = "_cross_origin"

// originGuard refuses cross-origin writes. It judges a request as it reaches the
// bundle's middleware, but answers from inside all other global middleware, so
// that CORS headers and access logs cover the refusal.
type originGuard struct {
	protection *http.CrossOriginProtection
	resolver   *resolver.Resolver
	dev        bool
}

func newOriginGuard(s settings, res *resolver.Resolver, c *autowire.Container) (*originGuard, error) {
	protection, err := s.protection()
	return &originGuard{protection, res, c.Environment() == "dev"}, err
}

// judge returns the error that r is to be refused with, or nil.
func (g *originGuard) judge(r *http.Request) error {
	err := g.protection.Check(r)
	if err == nil || isOpen(r) {
		return nil
	}
	if g.dev {
		err = fmt.Errorf("%w; to let its origin (%.100s) in, add it to trusted_origins under [session]", err, r.Header.Get("Origin"))
	}
	return resolver.Errorf(http.StatusForbidden, "this address takes no %s requests from other sites: %w", r.Method, err)
}

func (g *originGuard) Middleware(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		v, ok := r.Context().Value(visitKey{}).(*visit)
		if !ok { // middleware has replaced the context
			v = &visit{refusal: g.judge(r)}
		}
		if v.refusal == nil {
			next.ServeHTTP(w, r)
			return
		}
		v.refused.Store(true)
		g.resolver.Error(w, r, v.refusal)
	})
}

func isOpen(r *http.Request) bool {
	route := routeloader.Matched(r).Route
	return route != nil && opens(route.Defaults[openDefault])
}

func opens(value any) bool { return value == true || value == "true" } // a parameter gives text
