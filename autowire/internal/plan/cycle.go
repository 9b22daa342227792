package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/autowire/internal/argument"
	"github.com/wireloom/wireloom/internal/problem"
)

// searchState is a node's state in the search for cycles.
type searchState uint8

const (
	unsearched searchState = iota
	onPath
	searched
)

// findCycles reports each cycle that no lazy edge breaks.
func findCycles(fresh []*Node) {
	var path []*Node
	var walk func(n *Node)
	walk = func(n *Node) {
		n.search, path = onPath, append(path, n)
		for i := range n.Edges {
			e := &n.Edges[i]
			switch {
			case e.Lazy:
			case e.To.search == onPath:
				reportCycle(path[slices.Index(path, e.To):])
			case e.To.search == unsearched:
				walk(e.To)
			}
			if !e.Lazy {
				n.Height = max(n.Height, e.To.Height+1)
			}
		}
		n.search, path = searched, path[:len(path)-1]
	}
	for _, n := range fresh {
		if n.search == unsearched {
			walk(n)
		}
	}
}

func reportCycle(cycle []*Node) {
	first := slices.Index(cycle, slices.MinFunc(cycle, func(a, b *Node) int { return cmp.Compare(a.Def.ID, b.Def.ID) }))
	cycle = slices.Concat(cycle[first:], cycle[:first+1])
	var names []string
	var rows [][2]string
	var breakable argument.Need
	for i, n := range cycle[:len(cycle)-1] {
		e := n.Edges[slices.IndexFunc(n.Edges, func(e Edge) bool { return e.To == cycle[i+1] && !e.Lazy })]
		names = append(names, n.Title())
		if n.Def.IsResultField() {
			rows = append(rows, [2]string{n.Title() + " is a result of " + n.Def.Owner.Label, n.Def.Pos().String()})
			continue
		}
		rows = append(rows, [2]string{n.Def.Label + " needs " + e.Need.String(), n.Def.Pos().String()})
		// A need that is for something else stands in no signature of the user's.
		if e.To != n.Inner && e.Need.For == "" || breakable.Type == nil {
			breakable = e.Need
		}
	}
	head := cycle[0]
	head.fail(
		problem.New(head.Def.Pos(), "dependency cycle: %s -> %s", strings.Join(names, " -> "), names[0]).With(problem.Columns(rows)...),
		fmt.Sprintf("remove one of these needs, or take it lazily, as in func() (%s, error)", breakable.Type),
	)
	head.faults[len(head.faults)-1].cycle = cycle
}
