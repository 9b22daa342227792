package session

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/gorilla/sessions"
)

// settings is the [session] section.
type settings struct {
	Secret          string
	PreviousSecrets []string
	Name            string
	Path            string
	Domain          string
	MaxAge          time.Duration
	SameSite        string
	Secure          *bool // nil follows the request
	TrustedOrigins  []string
}

func defaultSettings() settings {
	return settings{Name: "session", Path: "/", MaxAge: 14 * 24 * time.Hour, SameSite: "lax"}
}

func (s settings) Validate() error {
	var errs []error
	if err := (&http.Cookie{Name: s.Name, Path: s.Path, Domain: s.Domain}).Valid(); err != nil {
		errs = append(errs, fmt.Errorf("name, path and domain must suit a cookie: %w", err))
	}
	if !strings.HasPrefix(s.Path, "/") {
		errs = append(errs, fmt.Errorf("path is %q, but must start with /", s.Path))
	}
	if s.MaxAge < time.Second {
		errs = append(errs, errors.New(`max_age must be "1s" or more`))
	}
	if s.sameSite() == 0 {
		errs = append(errs, fmt.Errorf(`same_site is %q, but must be "lax", "strict" or "none"`, s.SameSite))
	}
	if s.needsSecure() && s.Secure != nil && !*s.Secure {
		errs = append(errs, errors.New(`with secure = false, browsers drop a cookie that has same_site = "none" or a name such as __Host-…`))
	}
	if strings.HasPrefix(s.Name, "__Host-") && (s.Path != "/" || s.Domain != "") {
		errs = append(errs, errors.New(`browsers drop a cookie named __Host-… unless its path is "/" and it has no domain`))
	}
	_, err := s.protection()
	return errors.Join(append(errs, err)...)
}

func (s settings) sameSite() http.SameSite {
	modes := map[string]http.SameSite{"lax": http.SameSiteLaxMode, "strict": http.SameSiteStrictMode, "none": http.SameSiteNoneMode}
	return modes[strings.ToLower(s.SameSite)]
}

// needsSecure reports whether browsers take the cookie only with Secure.
func (s settings) needsSecure() bool {
	return s.sameSite() == http.SameSiteNoneMode || strings.HasPrefix(s.Name, "__Host-") || strings.HasPrefix(s.Name, "__Secure-")
}

func (s settings) protection() (*http.CrossOriginProtection, error) {
	protection := http.NewCrossOriginProtection()
	var errs []error
	for _, origin := range s.TrustedOrigins {
		// net/http accepts a wildcard, which then matches nothing.
		if u, err := url.Parse(origin); err != nil || strings.Contains(u.Host, "*") || protection.AddTrustedOrigin(origin) != nil {
			errs = append(errs, fmt.Errorf(`the trusted origin %q must be a scheme and one host, such as "https://example.com"`, origin))
		}
	}
	return protection, errors.Join(errs...)
}

// cookie returns the attributes of the cookie that answers r.
func (s settings) cookie(r *http.Request) sessions.Options {
	secure := s.needsSecure() || overHTTPS(r)
	if s.Secure != nil {
		secure = *s.Secure
	}
	return sessions.Options{
		Path: s.Path, Domain: s.Domain, MaxAge: int(s.MaxAge / time.Second),
		HttpOnly: true, SameSite: s.sameSite(), Secure: secure,
	}
}

// overHTTPS believes any proxy: a client that claims HTTPS falsely only loses
// its own cookie.
func overHTTPS(r *http.Request) bool {
	if r.TLS != nil || r.URL.Scheme == "https" {
		return true
	}
	header := func(name string) string { return strings.ToLower(strings.Join(r.Header[name], ",")) }
	return strings.Contains(header("X-Forwarded-Proto"), "https") ||
		strings.Contains(strings.ReplaceAll(header("Forwarded"), `"`, ""), "proto=https")
}
