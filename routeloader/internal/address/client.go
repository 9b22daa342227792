package address

import (
	"iter"
	"net/http"
	"net/netip"

	"github.com/wireloom/wireloom/internal/header"
)

// ClientOf returns the nearest address that is not a trusted proxy, or the zero
// Addr if X-Forwarded-For and Forwarded disagree: either may be the client's own.
func (s *Site) ClientOf(r *http.Request) netip.Addr {
	peer := parseNode(r.RemoteAddr)
	if !s.proxies.include(peer) {
		return peer
	}
	first := s.proxies.follow(peer, header.Elements(r.Header["X-Forwarded-For"]))
	second := s.proxies.follow(peer, forwardedFor(r.Header))
	switch {
	case first.left && second.left && first.addr != second.addr:
		return netip.Addr{}
	case second.left, !first.left && first.addr == peer:
		return second.addr
	}
	return first.addr // if neither leaves, the client is trusted too
}

// A trail is how far one header leads from the peer.
type trail struct {
	addr netip.Addr // the last address on it
	left bool       // it leaves the trusted proxies, perhaps for a node without an address
}

func (trusted proxies) follow(peer netip.Addr, nodes iter.Seq[string]) trail {
	last := peer
	for node := range nodes {
		addr := parseNode(node)
		if addr.IsValid() {
			last = addr
		}
		if !trusted.include(addr) {
			return trail{last, true}
		}
	}
	return trail{last, false}
}

// forwardedFor yields the nodes of Forwarded, nearest first, up to a proxy that gives none.
func forwardedFor(h http.Header) iter.Seq[string] {
	return func(yield func(string) bool) {
		for element := range header.Elements(h["Forwarded"]) {
			if node, found := parameter(element, "for"); !found || !yield(node) {
				return
			}
		}
	}
}
