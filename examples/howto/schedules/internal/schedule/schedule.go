// Package schedule runs jobs at set times.
package schedule

import (
	"context"
	"fmt"
	"log/slog"
	"time"

	"github.com/robfig/cron/v3"
)

// Holds is what the job needs of package seat.
type Holds interface {
	ReleaseExpired(ctx context.Context) error
}

// Scheduler is a worker.
type Scheduler struct{ cron *cron.Cron }

// NewScheduler lists the jobs, so a schedule that cannot be read fails the boot.
func NewScheduler(holds Holds, logger *slog.Logger, releaseSchedule string, jobTimeout time.Duration) (*Scheduler, error) {
	log := cron.PrintfLogger(slog.NewLogLogger(logger.Handler(), slog.LevelError))
	// Recover goes last. In the other order, one panic would skip every later run.
	c := cron.New(cron.WithLocation(time.UTC), cron.WithChain(cron.SkipIfStillRunning(log), cron.Recover(log)))
	_, err := c.AddFunc(releaseSchedule, func() {
		ctx, cancel := context.WithTimeout(context.Background(), jobTimeout) // a signal does not cut the job short
		defer cancel()
		if err := holds.ReleaseExpired(ctx); err != nil {
			logger.ErrorContext(ctx, "cannot release the expired holds", "error", err)
		}
	})
	if err != nil {
		return nil, fmt.Errorf("release_schedule: %w", err)
	}
	return &Scheduler{c}, nil
}

// Run keeps the schedule until the application stops, and then waits for the running jobs.
func (s *Scheduler) Run(ctx context.Context) error {
	s.cron.Start()
	<-ctx.Done()
	<-s.cron.Stop().Done()
	return nil
}
