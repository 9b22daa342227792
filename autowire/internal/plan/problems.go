package plan

import (
	"errors"
	"reflect"
	"slices"

	"github.com/wireloom/wireloom/internal/problem"
)

// ErrNoService lies under the problem for a type that nothing provides.
var ErrNoService = errors.New("no such service")

// Err returns the problems of n and of all that it needs.
func (p *Plan) Err(n *Node) error {
	if !n.Broken {
		return nil
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.planner.errorOf(n)
}

// NeededBy returns the lines that say who needed n, up to a root.
func (p *Plan) NeededBy(n *Node) []string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return n.chain()
}

// Problems returns everything that is wrong so far.
func (p *Plan) Problems() problem.List {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.planner.allProblems()
}

// ProblemsWithout is Problems, less the unset variables that only idle roots
// need. isIdle is given the neededBy of each.
func (p *Plan) ProblemsWithout(isIdle func(neededBy string) bool) problem.List {
	p.mu.Lock()
	defer p.mu.Unlock()
	all, roots := p.planner.allProblems(), p.planner.roots
	isUnset := func(p *problem.Problem) bool { return p.Unset }
	if p.Unreadable || !slices.ContainsFunc(all, isUnset) {
		return all
	}
	forIdle := ReachedFrom(slices.DeleteFunc(slices.Clone(roots), func(n *Node) bool { return !slices.ContainsFunc(n.reasons, isIdle) })...)
	active := slices.DeleteFunc(slices.Clone(roots), func(n *Node) bool {
		return forIdle[n] && !slices.ContainsFunc(n.reasons, func(reason string) bool { return !isIdle(reason) })
	})
	return slices.Concat(slices.DeleteFunc(all, isUnset), problemsOf(active...), p.planner.Problems)
}

// UnmatchedBindings reports the bindings for a type that nothing has asked for.
func (p *Plan) UnmatchedBindings() problem.List {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.planner.UnmatchedBindings()
}

// UnusedMocks reports the mocks that nothing has asked for.
func (p *Plan) UnusedMocks() problem.List {
	p.mu.Lock()
	defer p.mu.Unlock()
	var problems problem.List
	for _, mock := range p.planner.Mocks {
		if p.planner.nodes[nodeKey{def: mock}] != nil {
			continue
		}
		fix := "remove it, or Get the service that should use it"
		if u := p.planner.unit; u != nil && len(u.own) > 0 {
			fix = "remove it: Unit gives mocks only to " + u.maker().Label
		}
		if mock.Type.Kind() != reflect.Interface {
			fix += "\nto stand in for an interface, name it: testkit.Mock[TheInterface](...)"
		}
		problems.Add(mock.Pos(), "nothing used the mock of %s", mock.Type).With(fix)
	}
	return problems
}
