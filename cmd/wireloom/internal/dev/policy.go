package dev

import (
	"net/http"
	"regexp"
	"slices"
	"strings"
)

// admitScript widens a page's Content-Security-Policy by the reload script and its
// connection. All else is judged as it will be in production.
func admitScript(header http.Header, nonce, host string) {
	events := "'self'" // a policy cannot spell an IPv6 address
	if regexp.MustCompile(`^[a-zA-Z0-9.-]+(:\d+)?$`).MatchString(host) {
		events = host + reloadPath
	}
	for _, name := range []string{"Content-Security-Policy", "Content-Security-Policy-Report-Only"} {
		for i, value := range header[name] {
			var widened []string
			for text := range strings.SplitSeq(value, ",") {
				p := parsePolicy(text)
				if name, sources := p.governing("script-src-elem", "script-src"); sources != nil && !allowsInline(sources) {
					p = p.with(name, sources, "'nonce-"+nonce+"'")
				}
				if name, sources := p.governing("connect-src"); sources != nil {
					p = p.with(name, sources, events)
				}
				widened = append(widened, p.String())
			}
			header[name][i] = strings.Join(widened, ", ")
		}
	}
}

// A policy is a list of directives, each a name and its sources.
type policy [][]string

func parsePolicy(text string) (p policy) {
	for directive := range strings.SplitSeq(text, ";") {
		if words := strings.Fields(directive); len(words) > 0 {
			p = append(p, words)
		}
	}
	return p
}

func (p policy) String() string {
	var directives []string
	for _, words := range p {
		directives = append(directives, strings.Join(words, " "))
	}
	return strings.Join(directives, "; ")
}

func (p policy) index(name string) int {
	return slices.IndexFunc(p, func(words []string) bool { return strings.EqualFold(words[0], name) })
}

// governing returns the first of the directives that the policy has, or else the
// last with the sources of default-src. The sources are nil if all is allowed.
func (p policy) governing(names ...string) (name string, sources []string) {
	for i, name := range append(names, "default-src") {
		if at := p.index(name); at >= 0 {
			return names[min(i, len(names)-1)], p[at][1:]
		}
	}
	return "", nil
}

func (p policy) with(name string, sources []string, added string) policy {
	directive := slices.DeleteFunc(slices.Concat([]string{name}, sources, []string{added}), func(s string) bool { return strings.EqualFold(s, "'none'") })
	if at := p.index(name); at >= 0 {
		return slices.Replace(p, at, at+1, directive)
	}
	return append(p, directive)
}

// allowsInline matters since a nonce would turn 'unsafe-inline' off, as a hash does.
func allowsInline(sources []string) bool {
	text := strings.ToLower(strings.Join(sources, " "))
	return strings.Contains(text, "'unsafe-inline'") && !regexp.MustCompile(`'(nonce-|sha\d+-|strict-dynamic')`).MatchString(text)
}
