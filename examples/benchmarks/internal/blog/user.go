package blog

import (
	"net/http"
	"reflect"
	"strings"

	"github.com/wireloom/wireloom/resolver"
)

// User is who sends a request.
type User struct{ Name string }

// Users knows each by a token, and is the value resolver for the current one.
type Users struct{ byToken map[string]*User }

// NewUsers returns one user.
func NewUsers() *Users { return &Users{map[string]*User{"secret": {"writer"}}} }

// Find returns the user of an Authorization header, or nil.
func (u *Users) Find(authorization string) *User {
	return u.byToken[strings.TrimPrefix(authorization, "Bearer ")]
}

// Supports implements [resolver.ValueResolver].
func (*Users) Supports(arg resolver.Argument) bool { return arg.Type == reflect.TypeFor[*User]() }

// Resolve implements [resolver.ValueResolver].
func (u *Users) Resolve(r *http.Request, _ resolver.Argument) (any, error) {
	if user := u.Find(r.Header.Get("Authorization")); user != nil {
		return user, nil
	}
	return nil, resolver.Errorf(http.StatusUnauthorized, "the token is not valid")
}

// NoStore is the global middleware.
type NoStore struct{}

// NewNoStore returns it.
func NewNoStore() *NoStore { return &NoStore{} }

// Middleware forbids caching.
func (*NoStore) Middleware(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Cache-Control", "no-store")
		next.ServeHTTP(w, r)
	})
}
