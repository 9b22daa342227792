// Package token signs and verifies JSON Web Tokens.
package token

import (
	"context"
	"crypto/rand"
	"errors"
	"strconv"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/wireloom/wireloom/examples/conduit/internal/user"
)

// keySize is the least that HS256 allows (RFC 7518, section 3.2).
const keySize = 32

// Secrets keeps what all replicas must agree on.
type Secrets interface {
	// Keep stores value unless the name has one, and returns what the name has.
	Keep(ctx context.Context, name string, value []byte) ([]byte, error)
}

// Signer is a [user.Tokens].
type Signer struct {
	key      []byte
	lifetime time.Duration
}

// NewSigner signs with appSecret or, if that is empty, with a key that is
// generated once and kept in secrets.
func NewSigner(ctx context.Context, secrets Secrets, appSecret string, tokenLifetime time.Duration) (*Signer, error) {
	if appSecret != "" {
		if len(appSecret) < keySize {
			return nil, errors.New("APP_SECRET must be at least 32 bytes long: use `openssl rand -hex 32`, or leave it unset to have a key generated")
		}
		return &Signer{[]byte(appSecret), tokenLifetime}, nil
	}
	fresh := make([]byte, keySize)
	rand.Read(fresh)
	key, err := secrets.Keep(ctx, "token_key", fresh)
	if err != nil {
		return nil, err
	}
	return &Signer{key, tokenLifetime}, nil
}

type claims struct {
	jwt.RegisteredClaims
	PasswordVersion int `json:"pwv"`
}

// Issue returns a token that lasts for the signer's lifetime.
func (s *Signer) Issue(id user.ID, passwordVersion int) (string, error) {
	c := claims{PasswordVersion: passwordVersion}
	c.Subject = strconv.FormatInt(int64(id), 10)
	c.ExpiresAt = jwt.NewNumericDate(time.Now().Add(s.lifetime))
	return jwt.NewWithClaims(jwt.SigningMethodHS256, c).SignedString(s.key)
}

// Verify returns what a token was issued for.
func (s *Signer) Verify(token string) (id user.ID, passwordVersion int, err error) {
	var c claims
	_, err = jwt.ParseWithClaims(token, &c, func(*jwt.Token) (any, error) { return s.key, nil },
		jwt.WithValidMethods([]string{jwt.SigningMethodHS256.Alg()}), jwt.WithExpirationRequired())
	if err != nil {
		return 0, 0, err
	}
	subject, err := strconv.ParseInt(c.Subject, 10, 64)
	return user.ID(subject), c.PasswordVersion, err
}
