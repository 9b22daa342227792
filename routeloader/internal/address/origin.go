package address

import (
	"net/netip"
	"slices"
	"strings"
)

// Origin is the scheme, host and port by which a client reaches the site.
type Origin struct{ Scheme, Host, Port string }

func (o Origin) String() string {
	if o.Port == "" || o.Scheme == "http" && o.Port == "80" || o.Scheme == "https" && o.Port == "443" {
		return o.Scheme + "://" + o.Host
	}
	return o.Scheme + "://" + o.Host + ":" + o.Port
}

// Over returns o with one of the schemes, if there are any. The port belongs
// to the scheme, and goes with it.
func (o Origin) Over(schemes []string) Origin {
	if len(schemes) == 0 || slices.Contains(schemes, o.Scheme) {
		return o
	}
	return Origin{Scheme: schemes[0], Host: o.Host}
}

// newOrigin takes the port off host, and puts the name in lower case.
func newOrigin(scheme, host string) Origin {
	port := ""
	if i := strings.LastIndexByte(host, ':'); i >= 0 && strings.Trim(host[i+1:], "0123456789") == "" {
		host, port = host[:i], host[i+1:]
	}
	return Origin{scheme, strings.ToLower(strings.TrimSuffix(host, ".")), port}
}

// IsScheme reports whether a request can have the scheme.
func IsScheme(scheme string) bool { return scheme == "http" || scheme == "https" }

// IsHost reports whether name can stand in a URL as its host and nothing more.
func IsHost(name string) bool {
	if inner, ok := strings.CutPrefix(name, "["); ok {
		inner, ok = strings.CutSuffix(inner, "]")
		addr, err := netip.ParseAddr(inner)
		return ok && err == nil && addr.Zone() == ""
	}
	return name != "" && strings.Trim(name, "abcdefghijklmnopqrstuvwxyz0123456789.-_") == ""
}
