package address

import (
	"net/http"
	"net/netip"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
)

// proxies are the peers whose forwarding headers count.
type proxies []netip.Prefix

func parseProxies(texts []string) (trusted proxies, problems problem.List) {
	for _, text := range texts {
		prefix, err := netip.ParsePrefix(text)
		if addr, addrErr := netip.ParseAddr(text); addrErr == nil {
			prefix, err = addr.Unmap().Prefix(addr.Unmap().BitLen())
		}
		if err != nil {
			problems.Add(problem.Pos{}, "the trusted proxy %q is not an IP address or range", text).With(`write it as "10.0.0.7" or "10.0.0.0/8"`)
		}
		trusted = append(trusted, prefix)
	}
	return trusted, problems
}

// include reports whether a request's RemoteAddr is that of a trusted proxy.
func (trusted proxies) include(remote string) bool {
	if len(trusted) == 0 {
		return false
	}
	peer, err := netip.ParseAddrPort(remote)
	addr := peer.Addr().Unmap().WithZone("")
	return err == nil && slices.ContainsFunc(trusted, func(p netip.Prefix) bool { return p.Contains(addr) })
}

// forwarded returns what the nearest proxy said. Earlier items of a header may
// be the client's own.
func forwarded(h http.Header) (proto, host string) {
	last := func(name string) string {
		all := strings.Join(h.Values(name), ",")
		return strings.TrimSpace(all[strings.LastIndexByte(all, ',')+1:])
	}
	proto, host = last("X-Forwarded-Proto"), last("X-Forwarded-Host")
	if proto != "" || host != "" {
		return proto, host
	}
	for pair := range strings.SplitSeq(last("Forwarded"), ";") {
		key, value, _ := strings.Cut(strings.TrimSpace(pair), "=")
		switch strings.ToLower(key) {
		case "proto":
			proto = strings.Trim(value, `"`)
		case "host":
			host = strings.Trim(value, `"`)
		}
	}
	return proto, host
}
