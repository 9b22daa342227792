package plan

import (
	"reflect"
	"slices"

	"github.com/wireloom/wireloom/autowire/internal/argument"
	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/autowire/internal/load"
	"github.com/wireloom/wireloom/internal/wiring"
)

type nodeKey struct {
	def   *definition.Definition
	inner *Node
}

// planner draws the plan from the definitions, root by root.
type planner struct {
	*load.Result
	nodes map[nodeKey]*Node
	order []*Node // as first needed
	roots []*Node
	wired int // how many of order are complete

	unit     *unit // nil, unless one constructor is to run alone
	unmocked bool  // ignore the mocks
	quiet    bool  // nobody will read what is missing, which is costly to explain
	replaced map[*definition.Definition]*definition.Definition
	spared   map[*definition.Definition]bool
}

func newPlanner(loaded *load.Result) *planner {
	return &planner{Result: loaded, nodes: map[nodeKey]*Node{}}
}

// planExplicit checks the services that were registered or configured by hand.
func (p *planner) planExplicit() {
	var roots []*definition.Definition
	for _, d := range p.All() {
		if d.Checked && definition.Live(d) && !p.Overridden(d) && !p.spared[d] {
			roots = append(roots, d)
		}
	}
	slices.SortFunc(roots, definition.Compare)
	for _, d := range roots {
		if !d.IsDecorator() {
			p.root(p.nodeFor(d, d.Type))
			continue
		}
		t := d.Decorates()
		if c := p.choose(t, nil); len(c.found) == 0 && c.bound == nil {
			p.Problems.Add(d.Pos(), "%s decorates %s, which no service provides", d.Label, t).With(p.NearTypes(t)...)
		} else if len(c.found) == 1 {
			p.root(p.nodeFor(c.found[0], t))
		} else {
			p.checkAlone(d, t)
		}
	}
	p.wireNew()
}

// checkAlone checks the needs of a decorator while it is open which of several
// services it will wrap.
func (p *planner) checkAlone(decorator *definition.Definition, t reflect.Type) {
	trial := newPlanner(p.Result)
	trial.replaced = p.replaced
	placeholder := &Node{Def: definition.Placeholder("", t), Type: t, Lifetime: wiring.Singleton, search: searched}
	if decorator.Lifetime == "" {
		placeholder.Def.Lifetime = wiring.Transient // its lifetime will be that of the service
	}
	n := trial.intern(nodeKey{decorator, placeholder})
	trial.wireNew()
	p.Problems = append(p.Problems, problemsOf(n)...)
}

// planHooks plans the roots of Start and returns them.
func (p *planner) planHooks() []*Node {
	var roots []*Node
	var starting []*definition.Definition
	for _, d := range p.All() {
		always := d.Start == wiring.StartAlways
		if (always || d.Start == "" && d.HasHooks()) && definition.Live(d) && !d.IsDecorator() && !p.Overridden(d) && !p.spared[d] {
			starting = append(starting, d)
		}
	}
	slices.SortFunc(starting, definition.Compare)
	for _, d := range starting {
		n := p.root(p.intern(nodeKey{def: d}))
		if d.Start == wiring.StartAlways {
			n.addReason(`start = "always"`)
		} else {
			n.addReason("its start and stop hooks")
		}
		roots = append(roots, n)
	}
	p.wireNew()
	return roots
}

// require makes a root of d, as a value of type as, and plans it.
func (p *planner) require(d *definition.Definition, as reflect.Type, neededBy string) *Node {
	n := p.root(p.nodeFor(d, as))
	p.wireNew()
	n.addReason(neededBy)
	return n
}

// root makes the faults of n, and of all that it needs, count.
func (p *planner) root(n *Node) *Node {
	if !n.isRoot {
		n.isRoot, p.roots = true, append(p.roots, n)
	}
	return n
}

// nodeFor returns the node that hands out d as a t, with its decorators.
// The node is not wired until wireNew.
func (p *planner) nodeFor(d *definition.Definition, t reflect.Type) *Node {
	d = p.standIn(d, t)
	n := p.intern(nodeKey{def: d})
	if d.Kind == wiring.Mock || len(p.Decorators) == 0 || p.unit != nil {
		return n
	}
	stack := p.Decorators[d.Type]
	if t != d.Type {
		stack = slices.Concat(stack, p.Decorators[t])
	}
	for _, decorator := range stack {
		n = p.intern(nodeKey{decorator, n})
	}
	return n
}

func (p *planner) intern(key nodeKey) *Node {
	n := p.nodes[key]
	if n == nil {
		n = &Node{Index: len(p.order), Def: key.def, Inner: key.inner, Type: key.def.Type, Lifetime: wiring.Singleton}
		if n.Inner != nil {
			n.Type = n.Def.Decorates()
		}
		p.nodes[key] = n
		p.order = append(p.order, n)
	}
	return n
}

// wireNew wires and checks the nodes that have been asked for since the last
// call, with all that they need.
func (p *planner) wireNew() {
	first := p.wired
	if first == len(p.order) {
		return
	}
	for w := new(wirer); p.wired < len(p.order); p.wired++ {
		*w = wirer{planner: p, node: p.order[p.wired]}
		w.wire()
	}
	fresh := p.order[first:]
	for _, n := range fresh {
		for _, e := range n.Edges {
			e.To.users = append(e.To.users, n)
		}
	}
	findCycles(fresh)
	if p.unit == nil {
		settleLifetimes(fresh)
		checkOwnScopes(fresh)
	}
	spread(fresh, func(n *Node) *bool { return &n.Broken })
	spread(fresh, func(n *Node) *bool { return &n.Reentrant })
}

// query plans what a caller outside the container asks for. Its node is not
// part of the plan, so a question that has no answer harms nothing.
func (p *planner) query(asker string, t reflect.Type, answer func(*wirer) argument.Argument) *Node {
	n := &Node{Def: definition.Placeholder(asker, nil), Type: t, Lifetime: wiring.Transient}
	w := &wirer{planner: p, node: n, need: argument.Need{Type: t}}
	n.Arguments = []argument.Argument{answer(w)}
	if n.Arguments[0] == nil {
		w.failForGaps()
	}
	p.wireNew()
	n.Scoped = n.UsesRequest
	for _, e := range n.Edges {
		n.Broken, n.Scoped = n.Broken || e.To.Broken, n.Scoped || e.keepsScope()
	}
	if len(n.Edges) == 1 && !n.Edges[0].Lazy && n.Edges[0].To.Type.AssignableTo(t) && len(n.faults) == 0 && argument.Unwrap(t) == nil {
		return n.Edges[0].To
	}
	return n
}

// spread sets a flag on every fresh node that needs, however indirectly, a
// node that has it.
func spread(fresh []*Node, flag func(*Node) *bool) {
	var queue []*Node
	for _, n := range fresh {
		if *flag(n) || slices.ContainsFunc(n.Edges, func(e Edge) bool { return *flag(e.To) }) {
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
