package address

import (
	"cmp"
	"net/http"
	"net/url"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
)

// Site is what the configuration says of the site's address.
type Site struct {
	Base     Origin // zero without a base URL
	BasePath string // escaped, without a trailing slash
	proxies  proxies
}

// NewSite reads the base URL, which may be empty, and the trusted proxies.
func NewSite(baseURL string, trustedProxies []string) (s Site, problems problem.List) {
	s.proxies, problems = parseProxies(trustedProxies)
	if baseURL == "" {
		return s, problems
	}
	u, err := url.Parse(baseURL)
	if err == nil {
		s.Base, s.BasePath = newOrigin(u.Scheme, u.Host), strings.TrimSuffix(cleanPath(u), "/")
	}
	if err != nil || !IsScheme(u.Scheme) || !IsHost(s.Base.Host) || u.User != nil || u.RawQuery+u.Fragment != "" {
		problems.Add(problem.Pos{}, "the base URL must have a scheme and a host, and no user, query or fragment").
			With(`write it as "https://example.com" or "https://example.com/shop"`)
	}
	return s, problems
}

// HasBase reports whether a base URL pins absolute URLs.
func (s *Site) HasBase() bool { return s.Base.Scheme != "" }

// OriginOf returns the origin that a request was sent to.
func (s *Site) OriginOf(r *http.Request) Origin {
	scheme, host := "http", cmp.Or(r.Host, r.URL.Host)
	// A client can write https:// in its request line on a plain connection.
	// With any other request line, it is the program that set URL.Scheme.
	if r.TLS != nil || r.URL.Scheme == "https" && (r.RequestURI == "" || r.RequestURI[0] == '/') {
		scheme = "https"
	}
	if len(s.proxies) > 0 && s.proxies.include(parseNode(r.RemoteAddr)) {
		proto, forwardedHost := forwarded(r.Header)
		if lower := strings.ToLower(proto); IsScheme(lower) {
			scheme = lower
		}
		host = cmp.Or(forwardedHost, host)
	}
	return newOrigin(scheme, host)
}

// Location returns the clean path and the query of u, for a redirect that stays
// on the site.
func (s *Site) Location(u *url.URL, toggleSlash bool) string {
	path := cleanPath(u)
	if toggleSlash {
		path = Plain(path).ToggleSlash().Text
	}
	if u.RawQuery != "" {
		path += "?" + escapeControlsAnd("#", u.RawQuery)
	}
	return s.BasePath + path
}
