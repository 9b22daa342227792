// Package billing holds the jobs, and what they do.
package billing

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"
)

// Charge is the job of charging a customer.
type Charge struct {
	Customer string `json:"customer"`
	Cents    int64  `json:"cents"`
}

// Kind names the job in the queue.
func (Charge) Kind() string { return "charge" }

// Report is the job of recording the sum of all charges.
type Report struct {
	Due time.Time `json:"due"`
}

// Kind names the job in the queue.
func (Report) Kind() string { return "report" }

// A Ledger keeps the books.
type Ledger struct{ tx pgx.Tx }

// NewLedger takes a job's transaction, so each job gets a Ledger of its own.
func NewLedger(tx pgx.Tx) *Ledger { return &Ledger{tx} }

// Charge records a charge.
func (l *Ledger) Charge(ctx context.Context, c Charge) error {
	_, err := l.tx.Exec(ctx, "INSERT INTO charges (customer, cents) VALUES ($1, $2)", c.Customer, c.Cents)
	return err
}

// Report records the sum of the charges so far.
func (l *Ledger) Report(ctx context.Context, r Report) error {
	_, err := l.tx.Exec(ctx, "INSERT INTO reports (due, cents) SELECT $1, coalesce(sum(cents), 0) FROM charges", r.Due)
	return err
}
