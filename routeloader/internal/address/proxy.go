package address

import (
	"net/http"
	"net/netip"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/header"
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

func (trusted proxies) include(addr netip.Addr) bool {
	return slices.ContainsFunc(trusted, func(p netip.Prefix) bool { return p.Contains(addr) })
}

// parseNode reads an IP address, with or without a port. Anything else, such as
// "unknown", gives the zero Addr.
func parseNode(node string) netip.Addr {
	if inner, bracketed := strings.CutPrefix(node, "["); bracketed {
		node, _, _ = strings.Cut(inner, "]")
	} else if strings.Count(node, ":") == 1 {
		node, _, _ = strings.Cut(node, ":")
	}
	addr, _ := netip.ParseAddr(node)
	return addr.Unmap().WithZone("")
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
	for element := range header.Elements(h["Forwarded"]) {
		proto, _ = parameter(element, "proto")
		host, _ = parameter(element, "host")
		break
	}
	return proto, host
}

// parameter returns one of a Forwarded element. One with two values has none.
func parameter(element, wanted string) (value string, found bool) {
	for name, text := range header.Parameters(element) {
		if name != wanted {
			continue
		}
		if found && text != value {
			return "", true
		}
		value, found = text, true
	}
	return value, found
}
