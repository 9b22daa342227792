package main

import (
	"cmp"
	"fmt"
	"io"
	"runtime"
	"slices"
	"time"
)

// A sample is the cost of one operation, and what it answered.
type sample struct {
	Nanoseconds, Allocations, Bytes float64
	Answer                          string
}

// A contender does the work once for each call of turn.
type contender struct {
	name string
	turn func() (sample, error)
}

// repeated returns a contender that runs op for the length of a turn. answer
// tells what op gives.
func repeated(name string, s scale, op func(), answer func() string) contender {
	return contender{name, func() (sample, error) {
		result := sample{Answer: answer()}
		var before, after runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&before)
		count, began := 0, time.Now()
		for batch := 1; count == 0 || time.Since(began) < s.turn; batch = min(2*batch, 4096) {
			for range batch {
				op()
			}
			count += batch
		}
		result.Nanoseconds = float64(time.Since(began)) / float64(count)
		runtime.ReadMemStats(&after)
		result.Allocations = float64(after.Mallocs-before.Mallocs) / float64(count)
		result.Bytes = float64(after.TotalAlloc-before.TotalAlloc) / float64(count)
		return result, nil
	}}
}

// report prints results as they come, and keeps the targets for the end.
type report struct {
	out     io.Writer
	targets []string
}

// race lets the contenders take turns, so that a slow moment of the machine
// falls on all alike, and returns the median sample of each. They must all
// give one answer.
func (r *report) race(title string, s scale, contenders ...contender) ([]sample, error) {
	samples := make([][]sample, len(contenders))
	for range s.rounds {
		for i, c := range contenders {
			next, err := c.turn()
			if err != nil {
				return nil, fmt.Errorf("%s: %w", c.name, err)
			}
			if samples[i] = append(samples[i], next); next.Answer != samples[0][0].Answer {
				return nil, fmt.Errorf("%s answers %q, but %s answers %q", c.name, next.Answer, contenders[0].name, samples[0][0].Answer)
			}
		}
	}
	fmt.Fprintf(r.out, "\n%s\n", title)
	medians := make([]sample, len(contenders))
	for i, c := range contenders {
		slices.SortFunc(samples[i], byTime)
		m := samples[i][s.rounds/2]
		medians[i] = m
		fmt.Fprintf(r.out, "  %-36s %8.2f x %14s", c.name, m.Nanoseconds/medians[0].Nanoseconds, time.Duration(m.Nanoseconds))
		if m.Bytes > 0 {
			fmt.Fprintf(r.out, " %10.0f allocations %12.0f B", m.Allocations, m.Bytes)
		}
		fmt.Fprintln(r.out)
	}
	return medians, nil
}

func (r *report) atLeast(what string, got, want float64) {
	r.target(what, got, "at least", want, got >= want)
}
func (r *report) atMost(what string, got, want float64) {
	r.target(what, got, "at most", want, got <= want)
}

func (r *report) target(what string, got float64, bound string, want float64, met bool) {
	verdict := "met"
	if !met {
		verdict = "MISSED"
	}
	r.targets = append(r.targets, fmt.Sprintf("  %-68s %8.2f  %-14s %s", what, got, fmt.Sprint(bound, " ", want), verdict))
}

// slower returns how many times longer a takes than b.
func slower(a, b sample) float64 { return a.Nanoseconds / b.Nanoseconds }

func byTime(a, b sample) int { return cmp.Compare(a.Nanoseconds, b.Nanoseconds) }
