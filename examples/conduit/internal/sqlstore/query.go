package sqlstore

import (
	"context"
	"database/sql"
	"errors"
	"log/slog"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/wireloom/wireloom/examples/conduit/internal/fault"
)

// session runs statements on the pool, or in a transaction.
type session struct {
	on interface {
		ExecContext(ctx context.Context, query string, args ...any) (sql.Result, error)
		QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
	}
	log *slog.Logger
}

// transact commits what work does, unless it fails.
func (db *DB) transact(ctx context.Context, work func(tx session) error) error {
	tx, err := db.pool.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }() // does nothing after a commit
	if err := work(session{tx, db.log}); err != nil {
		return err
	}
	return tx.Commit()
}

// admit logs a statement, and refuses text that only one of the databases can hold.
func (s session) admit(ctx context.Context, query string, args []any) error {
	s.log.DebugContext(ctx, "sql", "query", query)
	for _, arg := range args {
		if p, ok := arg.(*string); ok && p != nil {
			arg = *p
		}
		if text, ok := arg.(string); ok && (!utf8.ValidString(text) || strings.ContainsRune(text, 0)) {
			return fault.Invalid("text", "must be UTF-8 without NUL characters")
		}
	}
	return nil
}

func (s session) exec(ctx context.Context, query string, args ...any) error {
	if err := s.admit(ctx, query, args); err != nil {
		return err
	}
	_, err := s.on.ExecContext(ctx, query, args...)
	return err
}

// all returns every row of a query, as scan reads it. The slice is not nil.
func all[T any](ctx context.Context, s session, scan func(*sql.Rows) (T, error), query string, args ...any) ([]T, error) {
	if err := s.admit(ctx, query, args); err != nil {
		return nil, err
	}
	rows, err := s.on.QueryContext(ctx, query, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	found := []T{}
	for rows.Next() {
		item, err := scan(rows)
		if err != nil {
			return nil, err
		}
		found = append(found, item)
	}
	return found, rows.Err()
}

// one returns the only row of a query, or sql.ErrNoRows.
func one[T any](ctx context.Context, s session, scan func(*sql.Rows) (T, error), query string, args ...any) (item T, err error) {
	found, err := all(ctx, s, scan, query, args...)
	if err != nil {
		return item, err
	}
	if len(found) == 0 {
		return item, sql.ErrNoRows
	}
	return found[0], nil
}

// column scans a row of one column.
func column[T any](rows *sql.Rows) (value T, err error) {
	err = rows.Scan(&value)
	return value, err
}

// missing names the subject of an error that says a row is not there.
func missing(subject string, err error) error {
	if errors.Is(err, sql.ErrNoRows) || isDangling(err) {
		return fault.NotFound(subject)
	}
	return err
}

// now is as precise as both databases are.
func now() time.Time { return time.Now().UTC().Truncate(time.Microsecond) }
