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

var leftOut = []Cause{{Message: "the rest is left out"}}

func (w *causeWalk) chain(err error) []Cause {
	if w.left--; w.left < 0 {
		return leftOut
	}
	below := wrapped(err)
	cause, text := Cause{Type: fmt.Sprintf("%T", err)}, w.text(err)
	if p, ok := err.(*stack.Panic); ok { //nolint:errorlint // each link is looked at by itself
		cause.Type = "panic"
		if value, ok := p.Value.(error); ok {
			below = []error{value}
		}
	}
	var rest []Cause
	if len(below) == 1 {
		rest = w.chain(below[0])
		text = strings.TrimRight(strings.TrimSuffix(text, w.text(below[0])), ": \n")
		if text == "" && isPlumbing(cause.Type) {
			return rest
		}
	} else if len(below) > 1 {
		var texts []string
		for _, member := range below[:min(len(below), max(w.left, 0)+1)] {
			cause.Joined, texts = append(cause.Joined, w.chain(member)), append(texts, w.text(member))
		}
		if cause.Type == "*errors.joinError" || text == strings.Join(texts, "\n") {
			text = redact.Count(len(below), "error")
		}
	}
	cause.Message = redact.Clip(text, 3*redact.LongestValue)
	return append([]Cause{cause}, rest...)
}

func (w *causeWalk) text(err error) string { return w.masker.Text(fmt.Sprint(err)) }

func wrapped(err error) []error {
	var below []error
	switch e := err.(type) { //nolint:errorlint // each link is looked at by itself
	case interface{ Unwrap() error }:
		below = []error{e.Unwrap()}
	case interface{ Unwrap() []error }:
		below = slices.Clone(e.Unwrap())
	}
	return slices.DeleteFunc(below, func(e error) bool { return e == nil })
}

// isPlumbing reports whether a type is of no interest where it adds no words.
func isPlumbing(typeName string) bool {
	pkg, _, _ := strings.Cut(strings.TrimPrefix(typeName, "*"), ".")
	return slices.Contains([]string{"fmt", "errors", "protocol", "problem", "parameter", "view"}, pkg)
}
