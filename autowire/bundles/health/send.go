package health

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
)

// A Sender delivers a report: to a chat, a pager or a dashboard. Only those
// that the section [health] lists under senders are used.
type Sender interface {
	// SendHealth is called whatever the status, and should return when ctx ends.
	SendHealth(ctx context.Context, report Report) error
}

// sendInfo is the command health:send-info.
type sendInfo struct {
	monitor  *Monitor
	settings settings
}

func newSendInfo(monitor *Monitor, s settings) *sendInfo { return &sendInfo{monitor, s} }

func (*sendInfo) Describe() (usage, summary string) {
	return "health:send-info", "Run the health checks and hand the report to the senders"
}

func (c *sendInfo) Run(ctx context.Context, args []string, out io.Writer) error {
	switch {
	case len(args) > 0:
		return usageError{fmt.Errorf("it takes no arguments, but was given %q", args[0])}
	case len(c.settings.Senders) == 0:
		return errors.New("there is no sender to hand the report to\nname one in services.toml:\n    [health]\n    senders = [\"@ops.Webhook\"]")
	}
	report := c.monitor.Report(ctx)
	if ctx.Err() != nil { // an interruption must not page anyone, nor pass for a report that was sent
		return errors.New("interrupted before the report was sent")
	}
	failures := []error{printReport(out, report)}
	for i, sender := range c.settings.Senders {
		if err := c.send(ctx, sender, report); err != nil {
			failures = append(failures, fmt.Errorf("senders[%d] (%T): %w", i, sender, err))
		} else {
			fmt.Fprintf(out, "sent by %T\n", sender)
		}
	}
	return errors.Join(failures...)
}

// send keeps a sender that panics, hangs or edits the report from harming the next.
func (c *sendInfo) send(ctx context.Context, sender Sender, report Report) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	limit := c.settings.SendTimeout
	ctx, cancel := context.WithTimeoutCause(ctx, limit, fmt.Errorf("not done within %s", limit))
	defer cancel()
	report.Checks = slices.Clone(report.Checks)
	done := make(chan error, 1)
	go func() {
		defer func() {
			if cause := recover(); cause != nil {
				done <- fmt.Errorf("panic: %v", cause)
			}
		}()
		done <- sender.SendHealth(ctx, report)
	}()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

func printReport(out io.Writer, report Report) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, r := range report.Checks {
		fmt.Fprintf(table, "%s\t%s", r.Name, r.Status)
		if words := strings.Fields(r.Details); len(words) > 0 {
			fmt.Fprint(table, "\t", strings.Join(words, " "))
		}
		fmt.Fprintln(table)
	}
	fmt.Fprintf(table, "status: %s\n", report.Status)
	return table.Flush()
}

type usageError struct{ error }

func (usageError) ExitCode() int { return 2 }
