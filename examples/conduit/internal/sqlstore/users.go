package sqlstore

import (
	"context"
	"database/sql"

	"github.com/wireloom/wireloom/examples/conduit/internal/fault"
	"github.com/wireloom/wireloom/examples/conduit/internal/user"
)

const userColumns = `id, email, username, bio, image, password_hash, password_version`

func scanUser(rows *sql.Rows) (u user.User, err error) {
	err = rows.Scan(&u.ID, &u.Email, &u.Username, &u.Bio, &u.Image, &u.PasswordHash, &u.PasswordVersion)
	return u, err
}

// profileColumns is the user u as the viewer $1 sees them.
const profileColumns = `u.id, u.username, u.bio, u.image,
	EXISTS (SELECT 1 FROM follows WHERE follower_id = $1 AND followed_id = u.id)`

// scanProfile reads profileColumns, and then the rest of the row.
func scanProfile(rows *sql.Rows, p *user.Profile, rest ...any) error {
	return rows.Scan(append([]any{&p.ID, &p.Username, &p.Bio, &p.Image, &p.Following}, rest...)...)
}

// Users is a [user.Store].
type Users struct{ db *DB }

// NewUsers returns the users in db.
func NewUsers(db *DB) *Users { return &Users{db} }

// Create adds a user.
func (s *Users) Create(ctx context.Context, email, username, passwordHash string) (user.User, error) {
	return s.one(ctx, `INSERT INTO users (email, username, password_hash) VALUES ($1, $2, $3) RETURNING `+userColumns,
		email, username, passwordHash)
}

// ByID finds a user.
func (s *Users) ByID(ctx context.Context, id user.ID) (user.User, error) {
	return s.one(ctx, `SELECT `+userColumns+` FROM users WHERE id = $1`, id)
}

// ByEmail finds a user.
func (s *Users) ByEmail(ctx context.Context, email string) (user.User, error) {
	return s.one(ctx, `SELECT `+userColumns+` FROM users WHERE email = $1`, email)
}

// Update is one statement, so that updates of different fields cannot undo each other.
func (s *Users) Update(ctx context.Context, id user.ID, c user.Changes, passwordHash *string) (user.User, error) {
	return s.one(ctx, `UPDATE users SET
			email = COALESCE($2, email),
			username = COALESCE($3, username),
			bio = NULLIF(COALESCE($4, bio), ''),
			image = NULLIF(COALESCE($5, image), ''),
			password_hash = COALESCE($6, password_hash),
			password_version = password_version + CASE WHEN $7 THEN 1 ELSE 0 END
		WHERE id = $1 RETURNING `+userColumns,
		id, c.Email, c.Username, c.Bio, c.Image, passwordHash, passwordHash != nil)
}

// one leaves uniqueness to the database, which alone can decide a race.
func (s *Users) one(ctx context.Context, query string, args ...any) (user.User, error) {
	u, err := one(ctx, s.db.session, scanUser, query, args...)
	for _, field := range []string{"email", "username"} {
		if isDuplicate(err, "users", field) {
			return u, fault.Taken(field)
		}
	}
	return u, missing("user", err)
}

// Profile finds a profile.
func (s *Users) Profile(ctx context.Context, viewer user.ID, username string) (user.Profile, error) {
	scan := func(rows *sql.Rows) (p user.Profile, err error) {
		err = scanProfile(rows, &p)
		return p, err
	}
	p, err := one(ctx, s.db.session, scan, `SELECT `+profileColumns+` FROM users u WHERE u.username = $2`, viewer, username)
	return p, missing("profile", err)
}

// SetFollowing may be repeated.
func (s *Users) SetFollowing(ctx context.Context, follower, followed user.ID, following bool) error {
	query := `DELETE FROM follows WHERE follower_id = $1 AND followed_id = $2`
	if following {
		query = `INSERT INTO follows (follower_id, followed_id) VALUES ($1, $2) ON CONFLICT DO NOTHING`
	}
	return s.db.exec(ctx, query, follower, followed)
}
