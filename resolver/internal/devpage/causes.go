package devpage

import (
	"fmt"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/redact"
	"github.com/wireloom/wireloom/internal/stack"
)

// Cause is one error of a chain.
type Cause struct {
	Type string `json:"type"`
	// Message leaves out the words that the next cause has.
	Message string `json:"message"`
	// Joined are the chains of an error that wraps several. It ends its own.
	Joined [][]Cause `json:"joined,omitempty"`
}

// mostCauses also ends a chain that runs in a circle.
const mostCauses = 40

// causesOf returns the chain that starts with err, or nil if it holds nothing else.
func causesOf(err error, m *redact.Masker) []Cause {
	w := causeWalk{masker: m, left: mostCauses}
	chain := w.chain(err)
	if len(chain) == 1 && chain[0].Joined == nil {
		return nil
	}
	return chain
}

type causeWalk struct {
	masker *redact.Masker
	left   int
}

func (w *causeWalk) chain(err error) []Cause {
	if w.left--; w.left < 0 {
		return []Cause{{Message: "the rest is left out"}}
	}
	switch below := wrapped(err); len(below) {
	case 0:
		return []Cause{causeOf(err, w.text(err))}
	case 1:
		return w.link(err, below[0])
	default:
		return []Cause{w.join(err, below)}
	}
}

// link returns the chain of an error that wraps another. Of two that say the same
// it keeps the one whose type tells more.
func (w *causeWalk) link(err, below error) []Cause {
	rest, text, repeated := w.chain(below), w.text(err), w.text(below)
	_, panicked := err.(*stack.Panic) //nolint:errorlint // each link is looked at by itself
	switch {
	case panicked, text == repeated && isPlumbing(err):
		return rest
	case text == repeated && isPlumbing(below):
		rest[0].Type = causeOf(err, "").Type
		return rest
	case strings.HasSuffix(text, repeated):
		text = strings.TrimRight(strings.TrimSuffix(text, repeated), ": \n")
	default:
		text = strings.Replace(text, repeated, "…", 1)
	}
	return append([]Cause{causeOf(err, text)}, rest...)
}

func (w *causeWalk) join(err error, members []error) Cause {
	cause := causeOf(err, w.text(err))
	var texts []string
	for _, member := range members {
		if texts = append(texts, fmt.Sprint(member)); w.left >= 0 {
			cause.Joined = append(cause.Joined, w.chain(member))
		}
	}
	if fmt.Sprint(err) == strings.Join(texts, "\n") {
		cause.Message = redact.Count(len(members), "error")
	}
	return cause
}

func causeOf(err error, text string) Cause {
	return Cause{Type: fmt.Sprintf("%T", err), Message: redact.Clip(text, 3*redact.LongestValue)}
}

func (w *causeWalk) text(err error) string { return w.masker.Text(fmt.Sprint(err)) }

func wrapped(err error) []error {
	var below []error
	switch e := err.(type) { //nolint:errorlint // each link is looked at by itself
	case *stack.Panic:
		value, _ := e.Value.(error)
		below = []error{value}
	case interface{ Unwrap() error }:
		below = []error{e.Unwrap()}
	case interface{ Unwrap() []error }:
		below = slices.Clone(e.Unwrap())
	}
	return slices.DeleteFunc(below, func(e error) bool { return e == nil })
}

// isPlumbing reports whether the type of err only carries text or another error.
func isPlumbing(err error) bool {
	return slices.Contains([]string{
		"*errors.errorString", "*fmt.wrapError", "*protocol.statusError", "*parameter.maskedError", "problem.List", "view.located",
	}, fmt.Sprintf("%T", err))
}
