// Package postgres provides the pool, a transaction for each job, and the tables.
package postgres

import (
	"context"
	"io"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"
	"github.com/riverqueue/river/rivermigrate"
)

// NewPool returns a pool that connects on first use, and its cleanup.
func NewPool(ctx context.Context, databaseURL string, maxConnections int32) (*pgxpool.Pool, func(), error) {
	config, err := pgxpool.ParseConfig(databaseURL)
	if err != nil {
		return nil, nil, err
	}
	config.MaxConns = maxConnections
	pool, err := pgxpool.NewWithConfig(ctx, config)
	if err != nil {
		return nil, nil, err
	}
	return pool, pool.Close, nil
}

// NewTx begins a job's transaction. Its cleanup undoes what was not committed.
//
//wireloom:lifetime request
func NewTx(ctx context.Context, pool *pgxpool.Pool) (pgx.Tx, func(), error) {
	tx, err := pool.Begin(ctx)
	if err != nil {
		return nil, nil, err
	}
	return tx, func() { _ = tx.Rollback(ctx) }, nil
}

// Migrate is the command that creates the tables.
type Migrate struct{ pool *pgxpool.Pool }

// NewMigrate returns the command.
func NewMigrate(pool *pgxpool.Pool) *Migrate { return &Migrate{pool} }

// Describe names the command.
func (*Migrate) Describe() (usage, summary string) { return "migrate", "Create the tables" }

// Run creates River's tables and ours, where they are missing.
func (m *Migrate) Run(ctx context.Context, _ []string, _ io.Writer) error {
	migrator, err := rivermigrate.New(riverpgxv5.New(m.pool), nil)
	if err != nil {
		return err
	}
	if _, err := migrator.Migrate(ctx, rivermigrate.DirectionUp, nil); err != nil {
		return err
	}
	_, err = m.pool.Exec(ctx, `
		CREATE TABLE IF NOT EXISTS charges (customer text NOT NULL, cents bigint NOT NULL);
		CREATE TABLE IF NOT EXISTS reports (due timestamptz NOT NULL, cents bigint NOT NULL)`)
	return err
}
