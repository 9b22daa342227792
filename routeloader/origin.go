package routeloader

import (
	"cmp"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
)

// origin is the scheme, host and port by which a client reaches the site.
type origin struct{ scheme, host, port string }

func (o origin) String() string {
	if o.port == "" || o.scheme == "http" && o.port == "80" || o.scheme == "https" && o.port == "443" {
		return o.scheme + "://" + o.host
	}
	return o.scheme + "://" + o.host + ":" + o.port
}

// over returns o with one of the schemes, if there are any. The port belongs
// to the scheme, and goes with it.
func (o origin) over(schemes []string) origin {
	if len(schemes) == 0 || slices.Contains(schemes, o.scheme) {
		return o
	}
	return origin{scheme: schemes[0], host: o.host}
}

// origins is what the configuration says of the site's address.
type origins struct {
	base     origin // zero without a base URL
	basePath string // escaped, without a trailing slash
	proxies  []netip.Prefix
}

func newOrigins(baseURL string, proxies []string) (o origins, problems problem.List) {
	if baseURL != "" {
		u, err := url.Parse(baseURL)
		if err == nil {
			o.base.scheme, o.basePath = u.Scheme, strings.TrimSuffix(cleanLocation(u), "/")
			o.base.host, o.base.port = splitHost(u.Host)
		}
		if err != nil || u.Scheme != "http" && u.Scheme != "https" || !isHost(o.base.host) || u.User != nil || u.RawQuery+u.Fragment != "" {
			problems.Add(problem.Pos{}, "the base URL must have a scheme and a host, and no user, query or fragment").
				With(`write it as "https://example.com" or "https://example.com/shop"`)
		}
	}
	for _, proxy := range proxies {
		prefix, err := netip.ParsePrefix(proxy)
		if addr, addrErr := netip.ParseAddr(proxy); addrErr == nil {
			prefix, err = addr.Unmap().Prefix(addr.Unmap().BitLen())
		}
		if err != nil {
			problems.Add(problem.Pos{}, "the trusted proxy %q is not an IP address or range", proxy).With(`write it as "10.0.0.7" or "10.0.0.0/8"`)
		}
		o.proxies = append(o.proxies, prefix)
	}
	return o, problems
}

// of returns the origin that a request was sent to.
func (o *origins) of(r *http.Request) origin {
	scheme, host := "http", cmp.Or(r.Host, r.URL.Host)
	// A client can write https:// in its request line on a plain connection.
	// With any other request line, it is the program that set URL.Scheme.
	if r.TLS != nil || r.URL.Scheme == "https" && (r.RequestURI == "" || r.RequestURI[0] == '/') {
		scheme = "https"
	}
	if o.trusts(r.RemoteAddr) {
		proto, forwardedHost := forwarded(r.Header)
		if proto = strings.ToLower(proto); proto == "http" || proto == "https" {
			scheme = proto
		}
		host = cmp.Or(forwardedHost, host)
	}
	name, port := splitHost(host)
	return origin{scheme, name, port}
}

func (o *origins) trusts(remote string) bool {
	if len(o.proxies) == 0 {
		return false
	}
	peer, err := netip.ParseAddrPort(remote)
	addr := peer.Addr().Unmap().WithZone("")
	return err == nil && slices.ContainsFunc(o.proxies, func(p netip.Prefix) bool { return p.Contains(addr) })
}

// forwarded returns what the nearest proxy said. Earlier items of a header may
// be the client's own.
func forwarded(h http.Header) (proto, host string) {
	last := func(name string) string {
		all := strings.Join(h.Values(name), ",")
		return strings.TrimSpace(all[strings.LastIndexByte(all, ',')+1:])
	}
	if proto, host = last("X-Forwarded-Proto"), last("X-Forwarded-Host"); proto+host != "" {
		return proto, host
	}
	for pair := range strings.SplitSeq(last("Forwarded"), ";") {
		switch key, value, _ := strings.Cut(strings.TrimSpace(pair), "="); strings.ToLower(key) {
		case "proto":
			proto = strings.Trim(value, `"`)
		case "host":
			host = strings.Trim(value, `"`)
		}
	}
	return proto, host
}

// splitHost returns a host's name in lower case, and its port.
func splitHost(host string) (name, port string) {
	if i := strings.LastIndexByte(host, ':'); i >= 0 && strings.Trim(host[i+1:], "0123456789") == "" {
		host, port = host[:i], host[i+1:]
	}
	return strings.ToLower(strings.TrimSuffix(host, ".")), port
}

// isHost reports whether name can stand in a URL as its host and nothing more.
func isHost(name string) bool {
	if inner, ok := strings.CutPrefix(name, "["); ok {
		inner, ok = strings.CutSuffix(inner, "]")
		addr, err := netip.ParseAddr(inner)
		return ok && err == nil && addr.Zone() == ""
	}
	return name != "" && strings.Trim(name, "abcdefghijklmnopqrstuvwxyz0123456789.-_") == ""
}
