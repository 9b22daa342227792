package routeloader

import (
	"net/http"
	"strings"

	"github.com/wireloom/wireloom/routeloader/internal/address"
	"github.com/wireloom/wireloom/routeloader/internal/match"
)

// cutPrefix serves a route with the key mount: its handler sees only what
// follows the route's path. Unlike http.StripPrefix, it cuts placeholders too.
type cutPrefix struct{ next http.Handler }

func (c cutPrefix) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	u, cut := *r.URL, *r
	u.Path, u.RawPath = "/"+r.PathValue(match.Rest), ""
	if strings.HasSuffix(r.URL.Path, u.Path) {
		u.RawPath = address.SkipDecoded(r.URL.RawPath, len(r.URL.Path)-len(u.Path))
	}
	cut.URL = &u
	c.next.ServeHTTP(w, &cut)
}
