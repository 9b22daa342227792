// Package queue runs the jobs on River, each in a scope of its own.
package queue

import (
	"context"
	"log/slog"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"

	"github.com/wireloom/wireloom/examples/workers/internal/billing"
)

// A Unit is what one job works with. It takes a transaction, so each job gets a new one.
type Unit struct {
	tx     pgx.Tx
	ledger *billing.Ledger
}

// NewUnit returns a job's services.
func NewUnit(tx pgx.Tx, ledger *billing.Ledger) *Unit { return &Unit{tx, ledger} }

// WithUnit calls a function with the Unit of a new scope.
type WithUnit = func(context.Context, func(context.Context, *Unit) error) error

// NewClient returns a client that can add jobs. It takes none until it is started.
func NewClient(pool *pgxpool.Pool, withUnit WithUnit, logger *slog.Logger, concurrency int, stopTimeout time.Duration) (*river.Client[pgx.Tx], error) {
	workers := river.NewWorkers()
	river.AddWorker(workers, inTransaction(withUnit, (*billing.Ledger).Charge))
	river.AddWorker(workers, inTransaction(withUnit, (*billing.Ledger).Report))
	return river.NewClient(riverpgxv5.New(pool), &river.Config{
		Workers: workers,
		Queues:  map[string]river.QueueConfig{river.QueueDefault: {MaxWorkers: concurrency}},
		Logger:  logger,
		// Without this, a signal would cancel the running jobs at once.
		SoftStopTimeout: stopTimeout,
	})
}

// inTransaction commits a job's writes together with its completion, so that a
// retry cannot repeat them.
func inTransaction[A river.JobArgs](withUnit WithUnit, method func(*billing.Ledger, context.Context, A) error) river.Worker[A] {
	return river.WorkFunc(func(ctx context.Context, job *river.Job[A]) error {
		return withUnit(ctx, func(ctx context.Context, unit *Unit) error {
			if err := method(unit.ledger, ctx, job.Args); err != nil {
				return err
			}
			if _, err := river.JobCompleteTx[*riverpgxv5.Driver](ctx, unit.tx, job); err != nil {
				return err
			}
			return unit.tx.Commit(ctx)
		})
	})
}

// A Consumer takes jobs from the queue.
type Consumer struct{ client *river.Client[pgx.Tx] }

// NewConsumer returns the worker.
func NewConsumer(client *river.Client[pgx.Tx]) *Consumer { return &Consumer{client} }

// Run takes jobs until ctx ends, and then waits for those that are running.
func (c *Consumer) Run(ctx context.Context) error {
	if err := c.client.Start(ctx); err != nil {
		return err
	}
	<-c.client.Stopped()
	return nil
}
