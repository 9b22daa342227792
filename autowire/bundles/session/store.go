package session

import (
	"crypto/hkdf"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"time"

	"github.com/gorilla/securecookie"
	"github.com/gorilla/sessions"

	"github.com/wireloom/wireloom/autowire"
)

const (
	minSecret = 32
	// maxCookie is the most bytes of name and value that browsers keep.
	maxCookie = 4096
)

// newCookieStore keeps the values in the cookie, encrypted and signed.
func newCookieStore(s settings, c *autowire.Container) (sessions.Store, error) {
	if err := errors.Join(s.weakSecrets(c.Environment())...); err != nil {
		return nil, err
	}
	if s.Secret == "" {
		s.Secret = rand.Text()
	}
	var keys [][]byte
	for _, secret := range append([]string{s.Secret}, s.PreviousSecrets...) {
		if secret == "" { // a variable that is set only during a change of secrets
			continue
		}
		key, err := hkdf.Key(sha256.New, []byte(secret), nil, "wireloom session cookie", 64)
		if err != nil {
			return nil, err
		}
		keys = append(keys, key[:32], key[32:])
	}
	store := sessions.NewCookieStore(keys...)
	store.MaxAge(int(s.MaxAge / time.Second))
	for _, codec := range store.Codecs {
		codec.(*securecookie.SecureCookie).MaxLength(maxCookie - len(s.Name) - len("="))
	}
	return store, nil
}

// weakSecrets says why the cookie store cannot have these secrets in an environment.
func (s settings) weakSecrets(environment string) []error {
	if environment == "dev" || environment == "test" {
		return nil
	}
	const generate = "`openssl rand -hex 32` makes one"
	var errs []error
	switch {
	case s.Secret == "":
		errs = append(errs, fmt.Errorf("[session] has no secret, which the environment %q needs\n"+
			"set it in services.toml, from a variable that is not empty (%s):\n    [%q.session]\n    secret = \"%%env(SESSION_SECRET)%%\"",
			environment, generate, "when@"+environment))
	case len(s.Secret) < minSecret:
		errs = append(errs, fmt.Errorf("[session] secret is too short: the environment %q needs %d bytes or more\n%s", environment, minSecret, generate))
	}
	for i, secret := range s.PreviousSecrets {
		if secret != "" && len(secret) < minSecret {
			errs = append(errs, fmt.Errorf("[session] previous_secrets[%d] is too short: the environment %q needs %d bytes or more", i, environment, minSecret))
		}
	}
	return errs
}
