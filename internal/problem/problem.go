// Package problem collects mistakes and prints them the way a compiler does:
// all at once, each with its file, line and fix.
package problem

import (
	"cmp"
	"errors"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"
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
	// First marks a mistake that others may follow from, and that goes before them.
	First bool
	// Name and Subject are a warning's stable name, and the id of the service or
	// the name of whatever else it is about.
	Name, Subject string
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

// About records the subject of a warning, and returns p.
func (p *Problem) About(subject string) *Problem {
	p.Subject = subject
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

// Merge appends the problems that err holds: none if it is nil, and one for
// each part of an errors.Join. A plain error's first line may start with
// "file:line: ", and its other lines are the details.
func (l *List) Merge(err error) { l.MergeAt(Pos{}, "", err) }

// MergeAt is Merge, but a problem without a position gets pos, and prefix
// before its message.
func (l *List) MergeAt(pos Pos, prefix string, err error) {
	for _, p := range Of(err) {
		if p.Pos.File == "" {
			placed := *p
			placed.Pos, placed.Message = pos, prefix+p.Message
			p = &placed
		}
		*l = append(*l, p)
	}
}

// Of returns the problems that err holds, as Merge finds them.
func Of(err error) List {
	if err == nil {
		return nil
	}
	if list, ok := errors.AsType[List](err); ok && list.Error() == err.Error() {
		return list
	}
	if p, ok := errors.AsType[*Problem](err); ok && p.Error() == err.Error() {
		return List{p}
	}
	if joined, ok := err.(interface{ Unwrap() []error }); ok && err.Error() == errors.Join(joined.Unwrap()...).Error() {
		var list List
		for _, part := range joined.Unwrap() {
			list.Merge(part)
		}
		return list
	}
	first, rest, _ := strings.Cut(err.Error(), "\n")
	pos, first := cutPos(first)
	return List{New(pos, "%s", first).With(rest).Because(err)}
}

// cutPos takes a leading "file.ext:line: " off text.
func cutPos(text string) (Pos, string) {
	head, rest, found := strings.Cut(text, ": ")
	colon := strings.LastIndexByte(head, ':')
	line, err := strconv.Atoi(head[colon+1:])
	if !found || colon < 0 || err != nil || !strings.ContainsFunc(path.Ext(head[:colon]), unicode.IsLetter) ||
		strings.Contains(head, " ") && !filepath.IsAbs(head) {
		return Pos{}, text
	}
	return Pos{head[:colon], line}, rest
}

// Masked returns copies of the problems with mask applied to their text.
func (l List) Masked(mask func(string) string) List {
	var masked List
	for _, p := range l {
		copied := *p
		copied.Message, copied.Details = mask(p.Message), nil
		for _, line := range p.Details {
			copied.Details = append(copied.Details, mask(line))
		}
		masked = append(masked, &copied)
	}
	return masked
}

// Err returns the problems as one error, by file and line and without
// repeats, or nil when there are none.
func (l List) Err() error {
	if len(l) == 0 {
		return nil
	}
	return l.Sorted()
}

// Sorted returns the problems by file and line, without repeats. Those that
// others may follow from come first.
func (l List) Sorted() List {
	sorted := slices.Clone(l)
	slices.SortStableFunc(sorted, func(a, b *Problem) int {
		return cmp.Or(a.Pos.Compare(b.Pos), cmp.Compare(a.Message, b.Message))
	})
	sorted = slices.CompactFunc(sorted, func(a, b *Problem) bool { return a.Pos == b.Pos && a.Message == b.Message })
	var first, rest List
	for _, p := range sorted {
		if p.First {
			first = append(first, p)
		} else {
			rest = append(rest, p)
		}
	}
	return append(first, rest...)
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

// Place gives the problems of err a position and a prefix, where they lack one.
func Place(pos Pos, prefix string, err error) error {
	var list List
	list.MergeAt(pos, prefix, err)
	return list.Err()
}

// Columns sets out rows of two cells as indented lines, for [Problem.With].
func Columns(rows [][2]string) []string {
	width := 0
	for _, row := range rows {
		width = max(width, len(row[0]))
	}
	lines := make([]string, len(rows))
	for i, row := range rows {
		lines[i] = strings.TrimRight(fmt.Sprintf("    %-*s  %s", width, row[0], row[1]), " ")
	}
	return lines
}

// SplitUnset separates missing environment variables from mistakes in the wiring.
func (l List) SplitUnset() (problems, unset List) {
	for _, p := range l.Sorted() {
		if p.Unset {
			unset = append(unset, p)
		} else {
			problems = append(problems, p)
		}
	}
	return problems, unset
}

// AsCauses marks the problems as ones that others may follow from, and returns l.
func (l List) AsCauses() List {
	for _, p := range l {
		p.First = true
	}
	return l
}
