package openapi

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
)

// Settings is the table [kernel.openapi].
type Settings struct {
	Title, Version, Description string
	// Paths are the prefixes of the routes to describe. None means all.
	Paths []string
	// NonNullLists is the application's word that no result holds a nil slice or map.
	NonNullLists bool
	// ErrorBody and Hook are "service:Method".
	ErrorBody, Hook string
	Security        map[string]Scheme
}

// Scheme is a security scheme under OpenAPI's own keys, with the ids of the
// middleware and value resolvers that read its credentials.
type Scheme struct {
	Type             string         `json:"type"`
	Description      string         `json:"description,omitempty"`
	In               string         `json:"in,omitempty"`
	Name             string         `json:"name,omitempty"`
	Scheme           string         `json:"scheme,omitempty"`
	BearerFormat     string         `json:"bearerFormat,omitempty" toml:"bearerFormat"`
	OpenIDConnectURL string         `json:"openIdConnectUrl,omitempty" toml:"openIdConnectUrl"`
	Flows            map[string]any `json:"flows,omitempty"`

	// EnforcedBy refuse a request without credentials. AcceptedBy let it pass.
	EnforcedBy []string `json:"-"`
	AcceptedBy []string `json:"-"`
}

// Check reports the mistakes that show without the services. at places a key.
func (s Settings) Check(at func(key string) problem.Pos) problem.List {
	var problems problem.List
	for _, prefix := range s.Paths {
		if !strings.HasPrefix(prefix, "/") || strings.Contains(prefix, "*") {
			problems.Add(at("paths"), "[kernel.openapi] paths: %q is not the start of a path", prefix).With(`write it as in "/api", which takes all below it too`)
		}
	}
	for name, scheme := range s.Security {
		scheme.check(name, func(key, format string, args ...any) *problem.Problem {
			table := "security." + name
			return problems.Add(cmp.Or(at(table+"."+key), at(table)), "the security scheme %q %s", name, fmt.Sprintf(format, args...))
		})
	}
	return problems
}

func (s Scheme) check(name string, fail func(key, format string, args ...any) *problem.Problem) {
	if !regexp.MustCompile(`^[\w.-]+$`).MatchString(name) {
		fail("type", "has a name that OpenAPI does not allow").With(`use letters, digits and any of "._-"`)
	}
	if len(s.EnforcedBy)+len(s.AcceptedBy) == 0 {
		fail("enforced_by", "names no service, so no route has it").With(`list its middleware or value resolvers: enforced_by = ["auth.CurrentUser"]`)
	}
	types := []string{"apiKey", "http", "mutualTLS", "oauth2", "openIdConnect"}
	if !slices.Contains(types, s.Type) {
		fail("type", "needs a type of OpenAPI's, not %q", s.Type).With(problem.NearOrAll(s.Type, types, "the types"))
		return
	}
	for _, key := range []struct {
		name, ofType string
		set          bool
		example      string // of a key that its type needs
	}{
		{"in", "apiKey", s.In != "", `"header"`},
		{"name", "apiKey", s.Name != "", `"X-API-Key"`},
		{"scheme", "http", s.Scheme != "", `"bearer"`},
		{"bearerFormat", "http", s.BearerFormat != "", ""},
		{"openIdConnectUrl", "openIdConnect", s.OpenIDConnectURL != "", `"https://example.com/.well-known/openid-configuration"`},
		{"flows", "oauth2", len(s.Flows) > 0, `{ clientCredentials = { tokenUrl = "/token", scopes = {} } }`},
	} {
		if key.set && key.ofType != s.Type {
			fail(key.name, "has the key %s, which is for the type %q", key.name, key.ofType).With("remove it, or change the type")
		} else if !key.set && key.ofType == s.Type && key.example != "" {
			fail(key.name, "needs the key %s", key.name).With("add it, as in " + key.name + " = " + key.example)
		}
	}
	if places := []string{"header", "query", "cookie"}; s.In != "" && !slices.Contains(places, s.In) {
		fail("in", "cannot be in %q", s.In).With(problem.NearOrAll(s.In, places, "the places"))
	}
	flows := []string{"authorizationCode", "clientCredentials", "implicit", "password"}
	for flow := range s.Flows {
		if !slices.Contains(flows, flow) {
			fail("flows."+flow, "has the unknown flow %q", flow).With(problem.NearOrAll(flow, flows, "the flows"))
		}
	}
}
