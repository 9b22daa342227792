package sqlstore

import "context"

// Secrets is a token.Secrets.
type Secrets struct{ db *DB }

// NewSecrets returns the secrets in db.
func NewSecrets(db *DB) *Secrets { return &Secrets{db} }

// Keep lets the first of several replicas win, and gives all of them its value.
func (s *Secrets) Keep(ctx context.Context, name string, value []byte) ([]byte, error) {
	if err := s.db.exec(ctx, `INSERT INTO secrets (name, value) VALUES ($1, $2) ON CONFLICT DO NOTHING`, name, value); err != nil {
		return nil, err
	}
	return one(ctx, s.db.session, column[[]byte], `SELECT value FROM secrets WHERE name = $1`, name)
}
