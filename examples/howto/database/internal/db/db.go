// Package db provides the pool, the migrations and a transaction for each request.
package db

import (
	"context"
	"database/sql"
	"errors"
	"net/url"

	_ "modernc.org/sqlite" // the driver
)

// NewPool opens the database. The container closes it after the last request.
func NewPool(ctx context.Context, databaseFile string) (*sql.DB, error) {
	// Writers wait their turn at BEGIN, for up to 5 seconds, and readers do not wait.
	const settings = "?_txlock=immediate&_busy_timeout=5000&_journal_mode=WAL&_foreign_keys=1"
	pool, err := sql.Open("sqlite", "file:"+url.PathEscape(databaseFile)+settings)
	if err != nil {
		return nil, err
	}
	if err := pool.PingContext(ctx); err != nil {
		return nil, errors.Join(err, pool.Close())
	}
	return pool, nil
}
