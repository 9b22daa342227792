package health

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"maps"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"github.com/wireloom/wireloom/autowire"
)

// Monitor runs the checks. It is a service of the bundle, and safe for
// concurrent use.
type Monitor struct {
	ctx     context.Context // the container's
	timeout time.Duration
	mask    func(string) string
	logger  *slog.Logger
	probes  []*probe
}

// A probe is one check, with the call to it that has not returned, if any.
type probe struct {
	name  string
	check Check

	mu      sync.Mutex
	running *run
}

// A run is one call to a check, which all who ask meanwhile share.
type run struct {
	deadline time.Time
	// ended is closed when the call returns, at the time limit, or when the
	// container closes. Only in the first case is there a result.
	ended  <-chan struct{}
	result *Result // guarded by the probe's mutex
}

func newMonitor(ctx context.Context, timeout time.Duration, checks map[string]Check, c *autowire.Container, logger autowire.Optional[*slog.Logger]) *Monitor {
	m := &Monitor{ctx: ctx, timeout: timeout, mask: c.Mask, logger: cmp.Or(logger.Value, slog.Default())}
	for _, name := range slices.Sorted(maps.Keys(checks)) {
		m.probes = append(m.probes, &probe{name: name, check: checks[name]})
	}
	return m
}

// Report runs all checks side by side, and returns within the time limit, or
// when ctx ends. A check that panics or has not answered by then is [Critical].
//
// A check that is running already is not called again: the report waits for
// that call. So a check that hangs holds one goroutine however often it is
// asked for, and no check receives ctx, whose end concerns one caller alone.
func (m *Monitor) Report(ctx context.Context) Report {
	runs := make([]*run, len(m.probes))
	for i, p := range m.probes {
		runs[i] = m.join(p)
	}
	report := Report{Status: OK, Checks: make([]Result, len(runs))}
	for i, p := range m.probes {
		report.Checks[i] = m.await(ctx, p, runs[i])
		report.Status = worse(report.Status, report.Checks[i].Status)
	}
	return report
}

// join returns the check's current run, or starts one.
func (m *Monitor) join(p *probe) *run {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.running == nil {
		deadline := time.Now().Add(m.timeout)
		ctx, cancel := context.WithDeadline(m.ctx, deadline)
		p.running = &run{deadline: deadline, ended: ctx.Done()}
		go func() {
			defer cancel()
			m.call(ctx, p)
		}()
	}
	return p.running
}

func (m *Monitor) call(ctx context.Context, p *probe) {
	status, details := Critical, "the check ended its goroutine"
	defer func() {
		if cause := recover(); cause != nil {
			details = fmt.Sprintf("panic: %v", cause)
			m.logger.ErrorContext(ctx, "a health check panicked", "check", p.name, "error", m.mask(details), "stack", string(debug.Stack()))
		}
		result := &Result{Name: p.name, Status: status, Details: m.mask(details)}
		p.mu.Lock()
		defer p.mu.Unlock()
		if ctx.Err() == nil {
			p.running.result = result
		}
		p.running = nil
	}()
	text, err := p.check.CheckHealth(ctx)
	if err != nil {
		if text != "" {
			text += ": "
		}
		text += err.Error()
	}
	status, details = statusOf(err), text
}

func (m *Monitor) await(ctx context.Context, p *probe, r *run) Result {
	select {
	case <-r.ended:
	case <-ctx.Done():
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if r.result != nil {
		return *r.result
	}
	details := fmt.Sprintf("no answer within %s", m.timeout)
	if time.Now().Before(r.deadline) {
		details = "the report was cancelled before the check answered"
	}
	return Result{Name: p.name, Status: Critical, Details: details}
}
