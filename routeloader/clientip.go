package routeloader

import (
	"net/http"
	"net/netip"

	"github.com/gorilla/mux"

	"github.com/wireloom/wireloom/routeloader/internal/address"
)

// ClientIP returns the nearest address that is not one of [Config.TrustedProxies]:
// the peer's, or the one that those proxies give in X-Forwarded-For or Forwarded.
// Where they name nobody else, it is that of the farthest of them. For a request
// that no router has seen, it is the peer's.
//
// A proxy that sets one of the two headers passes on what a client writes in the
// other. So where they name different clients, the result is the zero Addr, which
// is in no range. It is that too for a peer without an IP address.
func ClientIP(r *http.Request) netip.Addr {
	var site address.Site
	if rt := routerOf(r); rt != nil {
		site = rt.table.Site
	}
	return site.ClientOf(r)
}

// routerKey is the context key of the *Router that has a request.
type routerKey struct{}

func routerOf(r *http.Request) *Router {
	if rt, ok := r.Context().Value(routerKey{}).(*Router); ok {
		return rt
	}
	// A mux router that is served itself tells its middleware only the route.
	if route := mux.CurrentRoute(r); route != nil {
		if h, ok := route.GetHandler().(mountedHandler); ok {
			return h.router
		}
	}
	return nil
}
