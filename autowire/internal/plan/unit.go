package plan

import (
	"slices"
	"strings"

	"github.com/wireloom/wireloom/autowire/internal/argument"
	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

// unit is the state of a plan in which one constructor runs, for a test.
// substitute.go says what that constructor receives, and gap.go what it lacks.
type unit struct {
	*wiring.Unit
	// own is the service, and then each one whose field the last is.
	own       []*definition.Definition
	generated []*definition.Definition

	gaps       []gap
	passedOver problem.List
}

func newUnit(asked *wiring.Unit) *unit {
	u := &unit{Unit: asked}
	for _, s := range asked.Generated {
		d, _ := definition.FromConstructor(s.Source, s.Pos) // the test kit has made it
		d.Kind = wiring.Mock
		u.generated = append(u.generated, d)
	}
	return u
}

// IsUnit reports whether the plan is for a [wiring.Unit].
func (p *Plan) IsUnit() bool { return p.planner.unit != nil }

// RequireUnit makes a root of the service that a [wiring.Unit] asks for, without
// its decorators. Problems elsewhere count only as notes.
func (p *Plan) RequireUnit() (*Node, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	planner, u := p.planner, p.planner.unit
	if p.Unreadable {
		return nil, planner.allProblems().Err()
	}
	d, faults := planner.findUnit()
	if d == nil {
		return nil, slices.Concat(faults, planner.Problems).Err()
	}
	u.own = append(u.own, d)
	for part := d; part.Field != nil; part = part.Owner {
		u.own = append(u.own, part.Owner)
	}
	n := planner.root(planner.intern(nodeKey{def: d}))
	planner.wireNew()
	if n.Broken || slices.ContainsFunc(planner.Problems, u.isAboutConstructor) {
		return nil, planner.allProblems().Err()
	}
	u.passedOver = append(u.passedOver, planner.Problems...)
	return n, nil
}

// maker returns the definition whose constructor runs.
func (u *unit) maker() *definition.Definition { return u.own[len(u.own)-1] }

func (u *unit) isAboutConstructor(p *problem.Problem) bool { return p.Pos == u.maker().Pos() }

// findUnit returns the definition that the application would use for the unit's
// type, or else one that it uses by name, in a group or as a decorator.
func (p *planner) findUnit() (*definition.Definition, problem.List) {
	t := p.unit.Type
	w := &wirer{planner: newPlanner(p.Result), node: &Node{Def: definition.Placeholder("Unit", nil)}, need: argument.Need{Type: t}}
	w.unmocked = true
	found := w.choose(t, nil).found
	if len(found) == 0 {
		found = definition.Best(p.OfType(t), definition.Live)
	}
	switch {
	case len(found) == 0:
		w.reportMissing(t)
	case len(found) > 1:
		w.reportAmbiguous(t, found)
	case found[0].Signature == nil && found[0].Field == nil:
		w.node.fail(w.needs("which has no constructor: it is given at %s", found[0].Pos()), "pass its constructor to autowire.Provide instead")
	default:
		return found[0], nil
	}
	return nil, problemsOf(w.node)
}

// PassOver notes problems that a unit's test does without.
func (p *Plan) PassOver(problems problem.List) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.planner.unit.passedOver = append(p.planner.unit.passedOver, problems...)
}

// UnitNotes returns what may explain the failure of a unit's test.
func (p *Plan) UnitNotes() []string {
	p.mu.Lock()
	defer p.mu.Unlock()
	u := p.planner.unit
	var notes []string
	if len(u.gaps) > 0 {
		notes = append(notes, "these arguments of "+u.maker().Label+" were left zero; to fill one, add its line to the options:\n"+
			strings.Join(p.planner.linesFor(u.gaps), "\n"))
	}
	if err := u.passedOver.Err(); err != nil {
		notes = append(notes, "Unit passed over "+err.Error())
	}
	return notes
}
