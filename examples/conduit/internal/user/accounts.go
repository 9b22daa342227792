package user

import (
	"context"
	"errors"
	"strings"

	"golang.org/x/crypto/bcrypt"

	"github.com/wireloom/wireloom/examples/conduit/internal/fault"
)

// maxPassword is the most bytes that bcrypt reads.
const maxPassword = 72

// Accounts registers users and recognises them.
type Accounts struct {
	users        Store
	tokens       Tokens
	passwordCost int
}

// NewAccounts returns accounts whose passwords are hashed with bcrypt.
func NewAccounts(users Store, tokens Tokens, passwordCost int) *Accounts {
	return &Accounts{users, tokens, passwordCost}
}

// Register creates an account. Emails are kept in lower case.
func (a *Accounts) Register(ctx context.Context, email, username, password string) (User, error) {
	hash, err := a.hash(password)
	if err != nil {
		return User{}, err
	}
	return a.users.Create(ctx, strings.ToLower(email), username, hash)
}

// Login returns the account that an email and a password belong to.
func (a *Accounts) Login(ctx context.Context, email, password string) (User, error) {
	u, err := a.users.ByEmail(ctx, strings.ToLower(email))
	if err != nil && !errors.Is(err, fault.NotFound("user")) {
		return User{}, err
	}
	if err != nil || len(password) > maxPassword || bcrypt.CompareHashAndPassword([]byte(u.PasswordHash), []byte(password)) != nil {
		return User{}, fault.Unauthorized("credentials", "invalid")
	}
	return u, nil
}

// Token returns a new token for [Accounts.Authenticate].
func (a *Accounts) Token(u User) (string, error) { return a.tokens.Issue(u.ID, u.PasswordVersion) }

// Authenticate returns the account that a token was issued for.
func (a *Accounts) Authenticate(ctx context.Context, token string) (User, error) {
	invalid := fault.Unauthorized("token", "is invalid")
	id, passwordVersion, err := a.tokens.Verify(token)
	if err != nil {
		return User{}, invalid
	}
	u, err := a.users.ByID(ctx, id)
	if errors.Is(err, fault.NotFound("user")) || err == nil && u.PasswordVersion != passwordVersion {
		return User{}, invalid
	}
	return u, err
}

// Update changes an account. A password that is not nil ends all earlier tokens.
func (a *Accounts) Update(ctx context.Context, id ID, changes Changes, password *string) (User, error) {
	if changes.Email != nil {
		changes.Email = new(strings.ToLower(*changes.Email))
	}
	if password == nil {
		return a.users.Update(ctx, id, changes, nil)
	}
	hash, err := a.hash(*password)
	if err != nil {
		return User{}, err
	}
	return a.users.Update(ctx, id, changes, &hash)
}

func (a *Accounts) hash(password string) (string, error) {
	if len(password) > maxPassword {
		return "", fault.Invalid("password", "must be at most 72 bytes long")
	}
	hash, err := bcrypt.GenerateFromPassword([]byte(password), a.passwordCost)
	return string(hash), err
}
