// Package user has accounts, and the profiles that others see and follow.
package user

import "context"

// ID identifies a user for good. Zero stands for a visitor who is not logged in.
type ID int64

// User is an account.
type User struct {
	ID              ID
	Email, Username string
	Bio, Image      *string
	PasswordHash    string
	// PasswordVersion counts the changes of password. A token is for one version.
	PasswordVersion int
}

// Profile is a user as one viewer sees them.
type Profile struct {
	ID        ID      `json:"-"`
	Username  string  `json:"username"`
	Bio       *string `json:"bio"`
	Image     *string `json:"image"`
	Following bool    `json:"following"`
}

// Changes is a partial update: a nil field stays as it is. An empty Bio or
// Image removes it.
type Changes struct{ Email, Username, Bio, Image *string }

// Store keeps users. It answers with fault.NotFound for one that is missing,
// and with fault.Taken for an email or username that is in use.
type Store interface {
	Create(ctx context.Context, email, username, passwordHash string) (User, error)
	ByID(ctx context.Context, id ID) (User, error)
	ByEmail(ctx context.Context, email string) (User, error)
	// Update raises the password version if passwordHash is not nil.
	Update(ctx context.Context, id ID, changes Changes, passwordHash *string) (User, error)
	Profile(ctx context.Context, viewer ID, username string) (Profile, error)
	SetFollowing(ctx context.Context, follower, followed ID, following bool) error
}

// Tokens makes and checks the proof that a user has logged in.
type Tokens interface {
	Issue(id ID, passwordVersion int) (string, error)
	Verify(token string) (id ID, passwordVersion int, err error)
}
