package main

import (
	"context"
	"errors"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/examples/howto/schedules/internal/schedule"
	"github.com/wireloom/wireloom/testkit"
)

func TestAHoldExpires(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		client := testkit.App(t, application())
		client.StartWorkers()
		client.Send("POST", "/seats/A1/hold", nil).Expect(http.StatusNoContent)
		time.Sleep(14 * time.Minute)
		client.Send("POST", "/seats/A1/hold", nil).Expect(http.StatusConflict)
		time.Sleep(7 * time.Minute)
		client.Send("POST", "/seats/A1/hold", nil).Expect(http.StatusNoContent)
	})
}

type job func(context.Context) error

func (j job) ReleaseExpired(ctx context.Context) error { return j(ctx) }

func TestTheScheduleOutlivesItsJobs(t *testing.T) {
	for name, c := range map[string]struct {
		runs int32
		job  job
	}{
		"an error":   {4, func(context.Context) error { return errors.New("broken") }},
		"a panic":    {4, func(context.Context) error { panic("broken") }},
		"a timeout":  {4, func(ctx context.Context) error { <-ctx.Done(); return ctx.Err() }},
		"a slow job": {2, func(context.Context) error { time.Sleep(6 * time.Minute); return nil }},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				var runs atomic.Int32
				counted := job(func(ctx context.Context) error { runs.Add(1); return c.job(ctx) })
				testkit.App(t, application(), testkit.Mock[schedule.Holds](counted)).StartWorkers()
				time.Sleep(22 * time.Minute)
				if runs.Load() != c.runs {
					t.Errorf("%d runs, want %d", runs.Load(), c.runs)
				}
			})
		})
	}
}

func TestStoppingWaitsForTheJob(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, signal := context.WithCancel(t.Context())
		finished := false
		slow := job(func(ctx context.Context) error {
			signal()
			time.Sleep(10 * time.Second)
			finished = ctx.Err() == nil
			return nil
		})
		code := kernel.Run(ctx, []string{"work"}, t.Output(), t.Output(), application(), testkit.Mock[schedule.Holds](slow))
		if code != 0 || !finished {
			t.Errorf("exit code %d, finished %t", code, finished)
		}
	})
}

func TestAWrongScheduleFailsTheBoot(t *testing.T) {
	var out strings.Builder
	code := kernel.Run(t.Context(), []string{"work"}, &out, &out, application(), autowire.Param("release_schedule", "often"))
	if code != 1 || !strings.Contains(out.String(), "release_schedule: ") {
		t.Errorf("exit code %d: %s", code, &out)
	}
}
