package autowire

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
)

// visit is a node's state in the search for cycles.
type visit uint8

const (
	unvisited visit = iota
	onPath
	visited
)

// findCycles reports each cycle that no lazy edge breaks.
func findCycles(fresh []*node) {
	var path []*node
	var walk func(n *node)
	walk = func(n *node) {
		n.visit, path = onPath, append(path, n)
		for i := range n.edges {
			e := &n.edges[i]
			switch {
			case e.lazy:
			case e.to.visit == onPath:
				reportCycle(path[slices.Index(path, e.to):])
			case e.to.visit == unvisited:
				walk(e.to)
			}
			if !e.lazy {
				n.height = max(n.height, e.to.height+1)
			}
		}
		n.visit, path = visited, path[:len(path)-1]
	}
	for _, n := range fresh {
		if n.visit == unvisited {
			walk(n)
		}
	}
}

func reportCycle(cycle []*node) {
	first := slices.Index(cycle, slices.MinFunc(cycle, func(a, b *node) int { return cmp.Compare(a.def.id, b.def.id) }))
	cycle = slices.Concat(cycle[first:], cycle[:first+1])
	var names []string
	var rows [][2]string
	var breakable need
	for i, n := range cycle[:len(cycle)-1] {
		e := n.edges[slices.IndexFunc(n.edges, func(e edge) bool { return e.to == cycle[i+1] && !e.lazy })]
		names = append(names, n.title())
		rows = append(rows, [2]string{n.def.label + " needs " + e.need.String(), n.def.pos().String()})
		if e.to != n.inner || breakable.typ == nil {
			breakable = e.need
		}
	}
	head := cycle[0]
	head.fail(
		problem.New(head.def.pos(), "dependency cycle: %s -> %s", strings.Join(names, " -> "), names[0]).With(columns(rows)...),
		fmt.Sprintf("remove one of these needs, or take it lazily, as in func() (%s, error)", breakable.typ),
	)
	head.faults[len(head.faults)-1].cycle = cycle
}

// settleLifetimes makes per-request whatever may follow its needs, and reports
// the singletons that would keep hold of one request.
func settleLifetimes(fresh []*node) {
	for _, n := range fresh {
		n.lifetime = cmp.Or(n.declaredLifetime(), singleton)
	}
	var queue []*node
	holds := func(n *node, held *node, what string) {
		switch {
		case n.scoped:
			return
		case n.lifetime != singleton:
		case n.def.Lifetime == "" && (n.def.discovered || held != nil && held == n.leader()):
			n.lifetime = perRequest
		case held != nil && n.def.bundle != "" && held.def.bundle == "":
			n.fail(problem.New(held.def.pos(), "%s belongs to one request, but the bundle %q keeps it in a singleton", held.title(), n.def.bundle),
				"make it a singleton, and pass what it needs of the request to its methods")
			return
		default:
			n.fail(problem.New(n.def.pos(), "%s is a singleton, but needs %s", n.def.label, what),
				`give it the lifetime of a request: autowire.PerRequest(), or lifetime = "request" in its [services] table`)
			return
		}
		n.scoped, queue = true, append(queue, n)
	}
	holdsService := func(n *node, held *node) { holds(n, held, held.title()+", which belongs to one request") }
	for _, n := range fresh {
		if n.usesRequest || n.lifetime == perRequest {
			holds(n, nil, "the *http.Request")
		}
		for _, e := range n.edges {
			if e.to.scoped {
				holdsService(n, e.to)
			}
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, user := range queue[0].users {
			holdsService(user, queue[0])
		}
	}
	for _, n := range fresh {
		if n.lifetime != singleton && n.inner == nil && hasHooks(n.typ) {
			n.fail(problem.New(n.def.pos(), "%s has OnStart or OnStop, but its lifetime is %q", n.def.name(), n.lifetime),
				"only a singleton is started and stopped: return a cleanup instead, or make it one")
		}
	}
}

// leader returns the node whose lifetime n shares: what a decorator wraps, or
// the dig.Out result that holds a field.
func (n *node) leader() *node {
	if n.def.field != nil {
		return n.edges[0].to
	}
	return n.inner
}

func (n *node) declaredLifetime() string {
	if leader := n.leader(); leader != nil && n.def.Lifetime == "" {
		return leader.declaredLifetime()
	}
	return n.def.Lifetime
}

// spread sets a flag on every fresh node that needs, however indirectly, a
// node that has it.
func spread(fresh []*node, flag func(*node) *bool) {
	var queue []*node
	for _, n := range fresh {
		if *flag(n) || slices.ContainsFunc(n.edges, func(e edge) bool { return *flag(e.to) }) {
			*flag(n), queue = true, append(queue, n)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, user := range queue[0].users {
			if !*flag(user) {
				*flag(user), queue = true, append(queue, user)
			}
		}
	}
}

// reachedFrom returns the roots and all that they need, lazily or not.
func reachedFrom(roots ...*node) map[*node]bool {
	reached := map[*node]bool{}
	for queue := slices.Clone(roots); len(queue) > 0; queue = queue[1:] {
		if n := queue[0]; !reached[n] {
			reached[n] = true
			for _, e := range n.edges {
				queue = append(queue, e.to)
			}
		}
	}
	return reached
}
