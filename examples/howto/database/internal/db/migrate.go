package db

import (
	"context"
	"database/sql"
	"embed"
	"fmt"
	"io"
	"io/fs"

	"github.com/pressly/goose/v3"
)

//go:embed migrations/*.sql
var files embed.FS

// Migrate is a command, which the kernel finds by its methods.
type Migrate struct{ pool *sql.DB }

// NewMigrate returns the command.
func NewMigrate(pool *sql.DB) *Migrate { return &Migrate{pool} }

// Describe names the command.
func (*Migrate) Describe() (usage, summary string) { return "migrate", "Apply the new migrations" }

// Run applies each new migration, in a transaction of its own.
func (m *Migrate) Run(ctx context.Context, _ []string, out io.Writer) error {
	migrations, _ := fs.Sub(files, "migrations")
	provider, err := goose.NewProvider(goose.DialectSQLite3, m.pool, migrations)
	if err != nil {
		return err
	}
	applied, err := provider.Up(ctx)
	for _, migration := range applied {
		fmt.Fprintln(out, migration)
	}
	return err
}
