package sqlstore

import (
	"context"
	"embed"
	"fmt"
	"io/fs"
)

// A dialect's Nth file, by name, leads to version N. A released file never changes.
//
//go:embed migrations
var migrations embed.FS

// migrate applies the missing migrations in one transaction: all or none. A
// replica that starts at the same time waits for it, and finds nothing to do.
func (db *DB) migrate(ctx context.Context) error {
	files, err := fs.Glob(migrations, "migrations/"+db.dialect+"/*.sql")
	if err != nil {
		return err
	}
	return db.transact(ctx, func(tx session) error {
		if db.dialect == "postgres" { // in SQLite, the transaction is the lock
			if err := tx.exec(ctx, `SELECT pg_advisory_xact_lock(hashtext('conduit migrations'))`); err != nil {
				return err
			}
		}
		if err := tx.exec(ctx, `CREATE TABLE IF NOT EXISTS migrations (version INTEGER PRIMARY KEY)`); err != nil {
			return err
		}
		version, err := one(ctx, tx, column[int], `SELECT COALESCE(MAX(version), 0) FROM migrations`)
		if err != nil {
			return err
		}
		if version > len(files) {
			return fmt.Errorf("the database is at version %d, but this program knows only up to %d: run a newer release, or restore a backup", version, len(files))
		}
		for _, file := range files[version:] {
			version++
			if err := apply(ctx, tx, file, version); err != nil {
				return fmt.Errorf("%s failed, and the database is unchanged: %w", file, err)
			}
		}
		return nil
	})
}

func apply(ctx context.Context, tx session, file string, version int) error {
	script, err := migrations.ReadFile(file)
	if err != nil {
		return err
	}
	tx.log.InfoContext(ctx, "migrating the database", "version", version)
	if err := tx.exec(ctx, string(script)); err != nil {
		return err
	}
	return tx.exec(ctx, `INSERT INTO migrations (version) VALUES ($1)`, version)
}
