package plan

import (
	"fmt"
	"slices"

	"github.com/wireloom/wireloom/internal/problem"
)

// A fault is a problem of one node. Who needed the node is known only later,
// and goes between the problem and its fix.
type fault struct {
	*problem.Problem
	fix   []string
	cycle []*Node // the nodes that share it
}

// report returns the problem with who needed n, which may be nil.
func (f fault) report(n *Node) *problem.Problem {
	p := *f.Problem
	p.Details = slices.Clone(p.Details)
	var chain []string
	for _, entry := range append([]*Node{n}, f.cycle...) {
		if entry != nil && chain == nil {
			chain = entry.chain(f.cycle...)
		}
	}
	return p.With(chain...).With(f.fix...)
}

func (n *Node) fail(p *problem.Problem, fix ...string) {
	n.Broken, n.faults = true, append(n.faults, fault{Problem: p, fix: fix})
}

// failWith breaks the node; err is nil when the cause is reported elsewhere.
func (n *Node) failWith(err error) {
	n.Broken = true
	for _, p := range problem.Of(err) {
		n.fail(p)
	}
}

// chain says who needed n, up to a root, without passing through the excepted.
func (n *Node) chain(except ...*Node) []string {
	const longest = 12
	var lines []string
	for trail := append([]*Node{n}, except...); len(n.reasons) == 0; trail = append(trail, n) {
		i := slices.IndexFunc(n.users, func(user *Node) bool { return !slices.Contains(trail, user) })
		if i < 0 {
			return lines
		}
		if len(lines) == longest {
			return append(lines, "needed by ...")
		}
		n = n.users[i]
		lines = append(lines, fmt.Sprintf("needed by %s (%s)", n.Def.Label, n.Def.Pos()))
	}
	return append(lines, "needed by "+n.reasons[0])
}

// problemsOf returns the faults of the roots and of all that they need.
func problemsOf(roots ...*Node) problem.List {
	var problems problem.List
	seen := map[*Node]bool{}
	for queue := slices.Clone(roots); len(queue) > 0; queue = queue[1:] {
		n := queue[0]
		if seen[n] || !n.Broken {
			continue
		}
		seen[n] = true
		for _, f := range n.faults {
			problems = append(problems, f.report(n))
		}
		for _, e := range n.Edges {
			queue = append(queue, e.To)
		}
	}
	return problems
}

// allProblems returns everything that is wrong so far.
func (p *planner) allProblems() problem.List {
	if p.Unreadable {
		return slices.DeleteFunc(slices.Clone(p.Problems), func(found *problem.Problem) bool { return !found.First })
	}
	// Where both hold one problem, the plan's copy says who needed it.
	return slices.Concat(problemsOf(p.roots...), p.Problems)
}

// errorOf returns what keeps n from being built, or nil.
func (p *planner) errorOf(n *Node) error {
	if !n.Broken {
		return nil
	}
	if problems := problemsOf(n); len(problems) > 0 && !p.Unreadable {
		return problems.Err()
	}
	return p.allProblems().Err() // the cause lies in a file or a binding
}
