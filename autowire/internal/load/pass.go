package load

import (
	"cmp"
	"slices"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

// An Editor is what one pass works on.
type Editor struct {
	*Result
	loader *loader
	from   layer
	pos    problem.Pos
}

// Register adds services, decorators, aliases, bindings and parameters.
func (e *Editor) Register(r *wiring.Registry) {
	l, added := e.loader, layer{r, e.from.bundle}
	if len(r.Passes)+len(r.Rules) > 0 || tooLate(r) {
		l.Problems.Add(e.pos, "a pass cannot add passes, Autoconfigure rules, bundles, sections or files").
			With("register them beside the pass")
	}
	first := len(l.All())
	l.addParameters(added)
	l.catalog.add(r)
	l.register(added)
	l.derive()
	l.autoconfigure(l.All()[first:])
}

// tooLate reports whether r holds what must be known before configuration is read.
func tooLate(r *wiring.Registry) bool {
	return len(r.Bundles)+len(r.Sections)+len(r.Configs) > 0 || r.Environment != ""
}

func (l *loader) runPasses() {
	type scheduled struct {
		wiring.Pass
		from layer
	}
	var passes []scheduled
	for _, from := range l.layers {
		for _, pass := range from.Passes {
			passes = append(passes, scheduled{pass, from})
		}
	}
	slices.SortStableFunc(passes, func(a, b scheduled) int {
		return cmp.Or(cmp.Compare(b.Priority, a.Priority), cmp.Compare(a.from.rank(), b.from.rank()), a.Pos.Compare(b.Pos))
	})
	for _, pass := range passes {
		run, _ := pass.Run.(func(*Editor) error)
		err := problem.Guard(func() error { return run(&Editor{l.Result, l, pass.from, pass.Pos}) })
		var found problem.List
		found.MergeAt(pass.Pos, "pass: ", err)
		l.Problems = append(l.Problems, found.Masked(l.Env.Mask)...)
	}
}
