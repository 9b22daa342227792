// Package sqlstore keeps everything in SQLite or PostgreSQL. The two share
// every query, and differ in how they are opened and in their migrations.
package sqlstore

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/stdlib"
	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

// patience bounds the wait for a connection to PostgreSQL, or a lock in SQLite.
const patience = 10 * time.Second

// DB is an open database with the current schema.
type DB struct {
	session
	pool    *sql.DB
	dialect string
}

// NewDB opens sqlite:PATH or a postgres:// URL, and migrates it.
func NewDB(ctx context.Context, log *slog.Logger, databaseURL string, maxConnections int) (*DB, error) {
	db := &DB{}
	var err error
	switch scheme, path, _ := strings.Cut(databaseURL, ":"); scheme {
	case "sqlite":
		db.dialect = "sqlite"
		db.pool, err = openSQLite(ctx, path)
	case "postgres", "postgresql":
		db.dialect = "postgres"
		db.pool, err = openPostgres(databaseURL)
	default:
		err = errors.New("it must be sqlite:PATH or postgres://USER:PASSWORD@HOST/DATABASE")
	}
	if err != nil {
		return nil, fmt.Errorf("cannot open DATABASE_URL: %w", err)
	}
	db.session = session{db.pool, log}
	db.pool.SetMaxOpenConns(maxConnections)
	db.pool.SetMaxIdleConns(maxConnections)
	if err := db.migrate(ctx); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return db, nil
}

// CheckHealth makes DB a check of the health bundle. The report is public, so
// the cause goes to the log.
func (db *DB) CheckHealth(ctx context.Context) (details string, err error) {
	if _, err := one(ctx, db.session, column[int], `SELECT MAX(version) FROM migrations`); err != nil {
		db.log.ErrorContext(ctx, "the database does not answer", "error", err)
		return "", errors.New("the database does not answer")
	}
	return db.dialect, nil
}

// Close is called by the container, after the last request.
func (db *DB) Close() error { return db.pool.Close() }

func openPostgres(databaseURL string) (*sql.DB, error) {
	config, err := pgx.ParseConfig(databaseURL)
	if err != nil {
		return nil, err
	}
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = patience
	}
	return stdlib.OpenDB(*config), nil
}

func openSQLite(ctx context.Context, path string) (*sql.DB, error) {
	if path == "" || path == ":memory:" || strings.HasPrefix(path, "//") && !strings.HasPrefix(path, "///") {
		return nil, errors.New("it must name a file, as in sqlite:conduit.db or sqlite:/var/lib/conduit/conduit.db")
	}
	// The file holds password hashes and the signing key, so others may not read it.
	file, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600)
	if err == nil {
		err = file.Close()
	}
	if err != nil && !errors.Is(err, fs.ErrExist) {
		return nil, err
	}
	// An immediate transaction waits for the write lock as it begins, and so cannot fail to get it later.
	pool, err := sql.Open("sqlite", fmt.Sprintf("file:%s?_txlock=immediate&_time_format=sqlite&_foreign_keys=1&_busy_timeout=%d",
		url.PathEscape(filepath.Clean(path)), patience.Milliseconds()))
	if err != nil {
		return nil, err
	}
	// SQLite does not wait for its lock when two processes switch to WAL at once.
	for deadline := time.Now().Add(patience); ; time.Sleep(10 * time.Millisecond) {
		if _, err = pool.ExecContext(ctx, "PRAGMA journal_mode = WAL"); err == nil {
			return pool, nil
		}
		if sqliteCode(err)&0xff != sqlite3.SQLITE_BUSY || time.Now().After(deadline) {
			return nil, errors.Join(err, pool.Close())
		}
	}
}

func sqliteCode(err error) int {
	if e, ok := errors.AsType[*sqlite.Error](err); ok {
		return e.Code()
	}
	return 0
}

// isDuplicate reports whether err is a breach of a column's UNIQUE constraint.
func isDuplicate(err error, table, column string) bool {
	if e, ok := errors.AsType[*pgconn.PgError](err); ok {
		return e.Code == "23505" && e.ConstraintName == table+"_"+column+"_key"
	}
	return sqliteCode(err) == sqlite3.SQLITE_CONSTRAINT_UNIQUE && strings.Contains(err.Error(), table+"."+column)
}

// isDangling reports whether err is a reference to a row that is gone.
func isDangling(err error) bool {
	if e, ok := errors.AsType[*pgconn.PgError](err); ok {
		return e.Code == "23503"
	}
	return sqliteCode(err) == sqlite3.SQLITE_CONSTRAINT_FOREIGNKEY
}
