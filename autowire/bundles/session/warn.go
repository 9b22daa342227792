package session

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
)

// nearOpenDefault fits the ways in which openDefault is misspelt.
var nearOpenDefault = regexp.MustCompile(`(?i)^_*cros+[-_]?or[ig]+ns?$`)

// warnOfRoutes reports the routes that were meant to take writes from every origin, and do not.
func warnOfRoutes(in *kernel.Inspection) {
	for _, r := range in.Router.Routes() {
		for key, value := range r.Defaults {
			text := fmt.Sprint(value)
			on, err := strconv.ParseBool(text)
			if nearOpenDefault.MatchString(key) && !opens(r.Defaults[openDefault]) && text != "" && (on || err != nil) {
				in.Warn("ignored-cross-origin", r.Name, fmt.Errorf("%s:%d: route %q still refuses writes from other origins, despite its default %s\n"+
					"to let every origin in, write %s = true\nto let some in, list them under [session] trusted_origins", r.File, r.Line, r.Name, key, openDefault))
			}
		}
	}
}

// warnOfOrigins reports the trusted origins that are not written as browsers
// send them, since net/http compares the text.
func (s settings) warnOfOrigins(in *kernel.Inspection, source string) {
	for _, origin := range s.TrustedOrigins {
		sent := strings.ToLower(origin)
		scheme, _, _ := strings.Cut(sent, ":")
		port, isWeb := map[string]string{"http": ":80", "https": ":443"}[scheme]
		if isWeb && strings.TrimSuffix(sent, port) != origin {
			in.Warn("unmatched-origin", bundleName, fmt.Errorf("%s: no browser sends the trusted origin %q\n"+
				"write it in lower case, and without the port 80 of http or 443 of https", source, origin))
		}
	}
}

// warnOfSecret is for an application with a store of its own.
func (s settings) warnOfSecret(in *kernel.Inspection, source string) {
	if s.Secret+strings.Join(s.PreviousSecrets, "") != "" {
		in.Warn("unused-secret", bundleName, fmt.Errorf("%s: [session] has a secret, but the application's own sessions.Store never gets it\n"+
			"give the store its keys in its constructor, and remove secret and previous_secrets", source))
	}
}

// warnOfStore is for a service that would be a store if it were a pointer.
func warnOfStore(d autowire.Definition) autowire.Option {
	id := d.ID()
	warning := fmt.Errorf("%s: sessions stay in the cookie: %s is no sessions.Store, since only *%s has the methods\n"+
		"return a pointer from its constructor", d.Source(), id, d.Type())
	return kernel.Check(func(in *kernel.Inspection) error {
		in.Warn("unused-store", id, warning)
		return nil
	})
}
