// Package problem collects mistakes and prints them the way a compiler does:
// all at once, each with its file, line and fix.
package problem

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Problem is one mistake.
type Problem struct {
	Pos     Pos
	Message string   // one line: who needs what, and what is wrong
	Details []string // the lines below it: candidates, who needed it, the fix
	Err     error    // the cause, for errors.Is and errors.As
	// Unset marks a missing environment variable: a fault of the deployment,
	// which checks of the wiring alone pass over.
	Unset bool
}

// New returns a problem at pos.
func New(pos Pos, format string, args ...any) *Problem {
	return &Problem{Pos: pos, Message: fmt.Sprintf(format, args...)}
}

// With appends the lines that are not empty to the details, and returns p.
func (p *Problem) With(lines ...string) *Problem {
	for _, line := range lines {
		if line != "" {
			p.Details = append(p.Details, strings.Split(line, "\n")...)
		}
	}
	return p
}

// Because records the error that caused p, and returns p.
func (p *Problem) Because(err error) *Problem {
	p.Err = err
	return p
}

func (p *Problem) Error() string {
	var b strings.Builder
	if p.Pos.File != "" {
		b.WriteString(p.Pos.String() + ": ")
	}
	b.WriteString(p.Message)
	for _, line := range p.Details {
		b.WriteString("\n    " + line)
	}
	return b.String()
}

func (p *Problem) Unwrap() error { return p.Err }

// List is the problems of one run. Return it through Err.
type List []*Problem

// maxPrinted keeps the report of a badly broken file readable.
const maxPrinted = 100

// Add appends a new problem and returns it, for With.
func (l *List) Add(pos Pos, format string, args ...any) *Problem {
	p := New(pos, format, args...)
	*l = append(*l, p)
	return p
}

// Merge appends the problems that err holds. A nil err holds none.
func (l *List) Merge(err error) { l.MergeAt(Pos{}, "", err) }

// MergeAt is Merge, but a problem without a position gets pos, and prefix
// before its message.
func (l *List) MergeAt(pos Pos, prefix string, err error) {
	for _, p := range of(err) {
		if p.Pos.File == "" {
			placed := *p
			placed.Pos, placed.Message = pos, prefix+p.Message
			p = &placed
		}
		*l = append(*l, p)
	}
}

func of(err error) List {
	if err == nil {
		return nil
	}
	if list, ok := errors.AsType[List](err); ok && list.Error() == err.Error() {
		return list
	}
	if p, ok := errors.AsType[*Problem](err); ok && p.Error() == err.Error() {
		return List{p}
	}
	first, rest, _ := strings.Cut(err.Error(), "\n")
	return List{New(Pos{}, "%s", first).With(rest).Because(err)}
}

// Err returns the problems as one error, by file and line and without
// repeats, or nil when there are none.
func (l List) Err() error {
	if len(l) == 0 {
		return nil
	}
	return l.Sorted()
}

// Sorted returns the problems by file and line, without repeats.
func (l List) Sorted() List {
	sorted := slices.Clone(l)
	slices.SortStableFunc(sorted, func(a, b *Problem) int {
		return cmp.Or(a.Pos.Compare(b.Pos), cmp.Compare(a.Message, b.Message))
	})
	return slices.CompactFunc(sorted, func(a, b *Problem) bool { return a.Pos == b.Pos && a.Message == b.Message })
}

func (l List) Error() string {
	var b strings.Builder
	b.WriteString(Count(len(l), "problem"))
	for _, p := range l[:min(len(l), maxPrinted)] {
		b.WriteString("\n\n" + p.Error())
	}
	if len(l) > maxPrinted {
		fmt.Fprintf(&b, "\n\nand %d more", len(l)-maxPrinted)
	}
	return b.String()
}

func (l List) Unwrap() []error {
	errs := make([]error, len(l))
	for i, p := range l {
		errs[i] = p
	}
	return errs
}

// Count returns "1 noun" or "n nouns".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
