package view

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A problem is a mistake in a file. Line 0 stands for the whole file.
type problem struct {
	file string
	line int
	text string // further lines give the fix
}

// Error always gives a line, without which the kernel would not see the file.
func (p problem) Error() string {
	if p.file == "" {
		return p.text
	}
	return fmt.Sprintf("%s:%d: %s", p.file, max(p.line, 1), p.text)
}

// problems collects the mistakes of one run.
type problems []problem

func (l *problems) add(file string, line int, format string, args ...any) {
	*l = append(*l, problem{file, line, fmt.Sprintf(format, args...)})
}

var templateError = regexp.MustCompile(`(?s)^(?:html/)?template: ?(.+?):(\d+):(?:\d+:)? (.*)`)

// addTemplateError adds an error of the template packages, which have the
// position only in their text.
func (l *problems) addTemplateError(file string, err error) {
	parts := templateError.FindStringSubmatch(err.Error())
	if parts == nil {
		l.add(file, 0, "%v", err)
		return
	}
	line, _ := strconv.Atoi(parts[2])
	l.add(parts[1], line, "%s", parts[3])
}

// err joins the problems, by file and line and without repeats.
func (l problems) err() error {
	sorted := slices.SortedFunc(slices.Values(l), func(a, b problem) int {
		return cmp.Or(cmp.Compare(a.file, b.file), cmp.Compare(a.line, b.line), cmp.Compare(a.text, b.text))
	})
	var errs []error
	for _, p := range slices.Compact(sorted) {
		errs = append(errs, p)
	}
	return errors.Join(errs...)
}

// choices lists the known names that are most like a wrong one.
func choices(what, wrong string, known []string) string {
	const most = 5
	likeness := func(name string) (shared int) {
		for i := range len(wrong) - 1 {
			if strings.Contains(name, wrong[i:i+2]) {
				shared++
			}
		}
		return shared
	}
	known = slices.Compact(slices.SortedFunc(slices.Values(known), func(a, b string) int {
		return cmp.Or(cmp.Compare(likeness(b), likeness(a)), cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
	}))
	switch {
	case len(known) == 0:
		return "there are no " + what
	case len(known) > most:
		return fmt.Sprintf("the nearest %s: %s", what, strings.Join(known[:most], ", "))
	}
	return fmt.Sprintf("the %s: %s", what, strings.Join(known, ", "))
}
