// Package schedule adds jobs to the queue at set times.
package schedule

import (
	"context"
	"log/slog"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river"
	"github.com/robfig/cron/v3"

	"github.com/wireloom/wireloom/examples/workers/internal/billing"
)

// Reports asks for a report whenever one is due.
type Reports struct {
	schedule string
	jobs     *river.Client[pgx.Tx]
	logger   *slog.Logger
}

// NewReports returns the worker.
func NewReports(reportSchedule string, jobs *river.Client[pgx.Tx], logger *slog.Logger) *Reports {
	return &Reports{reportSchedule, jobs, logger}
}

// Run keeps the schedule until ctx ends.
func (r *Reports) Run(ctx context.Context) error {
	clock := cron.New(cron.WithSeconds(), cron.WithLocation(time.UTC))
	// Prev is the time that was due, which all processes agree on, however late they wake.
	_, err := clock.AddFunc(r.schedule, func() { r.add(context.WithoutCancel(ctx), clock.Entries()[0].Prev) })
	if err != nil {
		return err
	}
	clock.Start()
	<-ctx.Done()
	<-clock.Stop().Done()
	return nil
}

// add is called in every process. River keeps one job for each due time.
func (r *Reports) add(ctx context.Context, due time.Time) {
	added, err := r.jobs.Insert(ctx, billing.Report{Due: due}, &river.InsertOpts{UniqueOpts: river.UniqueOpts{ByArgs: true}})
	if err != nil {
		r.logger.ErrorContext(ctx, "cannot queue a report", "due", due, "error", err)
		return
	}
	r.logger.InfoContext(ctx, "report due", "due", due, "duplicate", added.UniqueSkippedAsDuplicate)
}
