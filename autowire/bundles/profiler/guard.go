package profiler

import (
	"maps"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
)

// refusal says why a request may not see the page, or "" if it may.
func refusal(r *http.Request) string {
	// Middleware can rewrite RemoteAddr, but not the address that was dialled.
	local, served := r.Context().Value(http.LocalAddrContextKey).(net.Addr)
	if !isLoopback(hostOf(r.RemoteAddr)) || served && !isLoopback(hostOf(local.String())) {
		return "this one did not come from a loopback address"
	}
	for _, name := range slices.Sorted(maps.Keys(r.Header)) {
		if setByProxy(strings.ToLower(name)) {
			return "this one has the header " + name + ", so a proxy forwarded it"
		}
	}
	// Another site can point its own name at 127.0.0.1.
	host := strings.TrimSuffix(strings.ToLower(hostOf(r.Host)), ".")
	if host != "localhost" && !strings.HasSuffix(host, ".localhost") && !isLoopback(host) {
		return "this one's Host is not localhost or a loopback address"
	}
	// The application's CORS middleware could let another site read the page.
	if origin := r.Header.Get("Origin"); origin != "" {
		if u, err := url.Parse(origin); err != nil || !strings.EqualFold(u.Host, r.Host) {
			return "this one was sent by a page of another origin"
		}
	}
	return ""
}

func setByProxy(header string) bool {
	return header == "via" || header == "x-original-host" || strings.Contains(header, "forwarded") ||
		slices.ContainsFunc([]string{"real-ip", "client-ip", "connecting-ip", "external-address"}, func(tail string) bool {
			return strings.HasSuffix(header, tail)
		})
}

func hostOf(address string) string {
	if host, _, err := net.SplitHostPort(address); err == nil {
		return host
	}
	return strings.Trim(address, "[]")
}

func isLoopback(host string) bool {
	ip, err := netip.ParseAddr(host)
	return err == nil && ip.IsLoopback()
}
