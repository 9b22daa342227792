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

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/examples/workers/internal/billing"
)

// NewClient returns a client that can add jobs. It takes none until it is started.
func NewClient(pool *pgxpool.Pool, container *autowire.Container, logger *slog.Logger, concurrency int, stopTimeout time.Duration) (*river.Client[pgx.Tx], error) {
	workers := river.NewWorkers()
	river.AddWorker(workers, inTransaction(container, (*billing.Ledger).Charge))
	river.AddWorker(workers, inTransaction(container, (*billing.Ledger).Report))
	return river.NewClient(riverpgxv5.New(pool), &river.Config{
		Workers: workers,
		Queues:  map[string]river.QueueConfig{river.QueueDefault: {MaxWorkers: concurrency}},
		Logger:  logger,
		// Without this, a signal would cancel the running jobs at once.
		SoftStopTimeout: stopTimeout,
	})
}

// inTransaction gives each job a new S, and commits its writes together with the
// job's completion, so that a retry cannot repeat them.
func inTransaction[S any, A river.JobArgs](container *autowire.Container, method func(S, context.Context, A) error) river.Worker[A] {
	return river.WorkFunc(func(ctx context.Context, job *river.Job[A]) error {
		return container.InScope(ctx, func(ctx context.Context, scope *autowire.Container) error {
			tx, err := autowire.Get[pgx.Tx](scope)
			if err != nil {
				return err
			}
			service, err := autowire.Get[S](scope)
			if err != nil {
				return err
			}
			if err := method(service, ctx, job.Args); err != nil {
				return err
			}
			if _, err := river.JobCompleteTx[*riverpgxv5.Driver](ctx, tx, job); err != nil {
				return err
			}
			return tx.Commit(ctx)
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
