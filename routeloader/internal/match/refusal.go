package match

import (
	"net/http"
	"slices"

	"github.com/wireloom/wireloom/routeloader/internal/address"
)

// refuse answers a request for which scan found no route: a wrong method comes
// before a redirect, and that before 404.
func (m *matcher) refuse(path address.Decoded) Result {
	if m.err == nil && m.table.HasFallback {
		return NotFound()
	}
	if m.err == nil && m.allow != nil {
		return m.refuseMethod()
	}
	if m.err == nil && m.isGetOrHead() {
		route, location := m.findRedirect(path)
		if route != nil {
			return Result{Status: http.StatusMovedPermanently, Route: route, Refusal: &Refusal{Location: location}}
		}
	}
	if m.err != nil {
		return Result{Status: http.StatusInternalServerError, Refusal: &Refusal{Err: m.err}}
	}
	return NotFound()
}

// NotFound returns the result for a request that nothing fits.
func NotFound() Result { return Result{Status: http.StatusNotFound, Refusal: &Refusal{}} }

func (m *matcher) refuseMethod() Result {
	status, allow := http.StatusMethodNotAllowed, m.allow
	if m.request.Method == http.MethodOptions {
		status, allow = http.StatusNoContent, append(allow, http.MethodOptions)
	}
	slices.Sort(allow)
	return Result{Status: status, Refusal: &Refusal{Allow: slices.Compact(allow)}}
}

func (m *matcher) redirectToCleanPath() Result {
	if m.table.HasFallback {
		return NotFound()
	}
	status := http.StatusPermanentRedirect
	if m.isGetOrHead() {
		status = http.StatusMovedPermanently
	}
	return Result{Status: status, Refusal: &Refusal{Location: m.table.Site.Location(m.request.URL, false)}}
}

// findRedirect looks for the route that fits with the other trailing slash,
// another scheme, or both.
func (m *matcher) findRedirect(path address.Decoded) (route *Route, location string) {
	site, toggled := &m.table.Site, m.schemes == nil
	if toggled {
		if path.Shape == "/" {
			return nil, ""
		}
		path = path.ToggleSlash()
		route = m.scan(path)
		if route != nil {
			return route, site.Location(m.request.URL, toggled)
		}
	}
	if m.schemes == nil || m.err != nil {
		return nil, ""
	}
	m.knownOrigin = m.origin().Over(m.schemes)
	route = m.scan(path)
	if route == nil {
		return nil, ""
	}
	target := m.pinnedOrigin(route)
	if !address.IsHost(target.Host) {
		return nil, ""
	}
	return route, target.String() + site.Location(m.request.URL, toggled)
}

// pinnedOrigin lets the base URL, if there is one, say all that route does not.
func (m *matcher) pinnedOrigin(route *Route) address.Origin {
	origin := m.origin()
	if !m.table.Site.HasBase() {
		return origin
	}
	pinned := m.table.Site.Base.Over([]string{origin.Scheme})
	if route.HostPattern != nil {
		pinned.Host = origin.Host
	}
	return pinned
}
