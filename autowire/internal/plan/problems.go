package plan

import (
	"errors"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
)

// ErrNoService lies under the problem for a type that nothing provides.
var ErrNoService = errors.New("no such service")

// CommandReason starts the neededBy of a service that is a command.
const CommandReason = "command "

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

// ProblemsToServe is Problems, less the unset variables that only commands need.
func (p *Plan) ProblemsToServe() problem.List {
	p.mu.Lock()
	defer p.mu.Unlock()
	all, roots := p.planner.allProblems(), p.planner.roots
	isUnset := func(p *problem.Problem) bool { return p.Unset }
	if p.Unreadable || !slices.ContainsFunc(all, isUnset) {
		return all
	}
	isCommand := func(reason string) bool { return strings.HasPrefix(reason, CommandReason) }
	forCommands := ReachedFrom(slices.DeleteFunc(slices.Clone(roots), func(n *Node) bool { return !slices.ContainsFunc(n.reasons, isCommand) })...)
	serving := slices.DeleteFunc(slices.Clone(roots), func(n *Node) bool {
		return forCommands[n] && !slices.ContainsFunc(n.reasons, func(reason string) bool { return !isCommand(reason) })
	})
	return slices.Concat(slices.DeleteFunc(all, isUnset), problemsOf(serving...), p.planner.Problems)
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
		if mock.Type.Kind() != reflect.Interface {
			fix += "\nto stand in for an interface, name it: testkit.Mock[TheInterface](...)"
		}
		problems.Add(mock.Pos(), "nothing used the mock of %s", mock.Type).With(fix)
	}
	return problems
}
