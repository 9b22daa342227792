package autowire

import (
	"reflect"
	"slices"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/registry"
)

// A node is a service with every binding decided. What building reads of it
// never changes once it is planned.
type node struct {
	def   *definition
	inner *node // what a decorator wraps
	typ   reflect.Type

	edges     []edge
	constants []Dependency
	arguments []argument
	calls     []call

	lifetime    string
	usesRequest bool
	scoped      bool // it can be built only in a request
	reentrant   bool // building it may call back into the container
	broken      bool // it, or something that it needs, has a fault

	faults  []fault
	users   []*node
	reasons []string // why it is a root
	isRoot  bool
	visit   visit
	height  int32 // the longest chain of services below it

	cell cell // a singleton's instance
}

// An edge is one service that a node receives.
type edge struct {
	to   *node
	need need
	why  string
	lazy bool
}

type call struct {
	method    string
	arguments []argument
}

type nodeKey struct {
	def   *definition
	inner *node
}

// planner draws the plan from a blueprint, root by root.
type planner struct {
	*blueprint
	nodes map[nodeKey]*node
	order []*node // as first needed
	roots []*node
	wired int // how many of order are complete

	real     bool // ignore the mocks
	replaced map[*definition]*definition
	spared   map[*definition]bool
}

func newPlanner(b *blueprint) *planner {
	return &planner{blueprint: b, nodes: map[nodeKey]*node{}}
}

// planExplicit checks the services that were registered or configured by hand.
func (p *planner) planExplicit() {
	p.applyMocks()
	var roots []*definition
	for _, d := range p.all {
		if d.checked && live(d) && !p.overridden(d) && !p.spared[d] {
			roots = append(roots, d)
		}
	}
	slices.SortFunc(roots, compareDefinitions)
	for _, d := range roots {
		if d.kind != registry.Decorator {
			p.root(p.nodeFor(d, d.typ))
			continue
		}
		t := d.signature.In(d.inner)
		if c := p.choose(t, nil); len(c.found) == 0 && c.bound == nil {
			p.problems.Add(d.pos(), "%s decorates %s, which no service provides", d.label, t).With(p.nearTypes(t)...)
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
func (p *planner) checkAlone(decorator *definition, t reflect.Type) {
	trial := newPlanner(p.blueprint)
	trial.replaced = p.replaced
	placeholder := &node{def: &definition{typ: t, details: new(details)}, typ: t, lifetime: singleton, visit: visited}
	if decorator.Lifetime == "" {
		placeholder.def.Lifetime = transient // its lifetime will be that of the service
	}
	n := trial.intern(nodeKey{decorator, placeholder})
	trial.wireNew()
	p.problems = append(p.problems, trial.problemsOf(n)...)
}

// planHooks plans the roots of Start and returns them.
func (p *planner) planHooks() []*node {
	var hooks []*node
	for _, d := range p.inForce(p.all, func(d *definition) bool { return hasHooks(d.typ) && !p.spared[d] }) {
		n := p.root(p.intern(nodeKey{def: d}))
		n.addReason("its start and stop hooks")
		hooks = append(hooks, n)
	}
	p.wireNew()
	return hooks
}

// root makes the faults of n, and of all that it needs, count.
func (p *planner) root(n *node) *node {
	if !n.isRoot {
		n.isRoot, p.roots = true, append(p.roots, n)
	}
	return n
}

func (n *node) addReason(reason string) {
	const enough = 20
	if reason != "" && len(n.reasons) < enough && !slices.Contains(n.reasons, reason) {
		n.reasons = append(n.reasons, reason)
	}
}

// nodeFor returns the node that hands out d as a t, with its decorators.
// The node is not wired until wireNew.
func (p *planner) nodeFor(d *definition, t reflect.Type) *node {
	d = p.standIn(d, t)
	n := p.intern(nodeKey{def: d})
	if d.kind == registry.Mock || len(p.decorators) == 0 {
		return n
	}
	stack := p.decorators[d.typ]
	if t != d.typ {
		stack = slices.Concat(stack, p.decorators[t])
	}
	for _, decorator := range stack {
		n = p.intern(nodeKey{decorator, n})
	}
	return n
}

func (p *planner) intern(key nodeKey) *node {
	n := p.nodes[key]
	if n == nil {
		n = &node{def: key.def, inner: key.inner, typ: key.def.typ}
		if n.inner != nil {
			n.typ = n.def.signature.In(n.def.inner)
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
	for ; p.wired < len(p.order); p.wired++ {
		w := wirer{planner: p, node: p.order[p.wired]}
		w.wire()
	}
	fresh := p.order[first:]
	for _, n := range fresh {
		for _, e := range n.edges {
			e.to.users = append(e.to.users, n)
		}
	}
	findCycles(fresh)
	settleLifetimes(fresh)
	spread(fresh, func(n *node) *bool { return &n.broken })
	spread(fresh, func(n *node) *bool { return &n.reentrant })
}

// query plans what a caller outside the container asks for. Its node is not
// part of the plan, so a question that has no answer harms nothing.
func (p *planner) query(asker string, t reflect.Type, answer func(*wirer) argument) *node {
	n := &node{def: &definition{identity: identity{label: asker, short: asker}, details: new(details)}, typ: t, lifetime: transient}
	n.arguments = []argument{answer(&wirer{planner: p, node: n, need: need{typ: t}})}
	p.wireNew()
	n.scoped = n.usesRequest
	for _, e := range n.edges {
		n.broken, n.scoped = n.broken || e.to.broken, n.scoped || e.to.scoped
	}
	if len(n.edges) == 1 && !n.edges[0].lazy && n.edges[0].to.typ.AssignableTo(t) && len(n.faults) == 0 && unwrap(t) == nil {
		return n.edges[0].to
	}
	return n
}

// problemsOf returns the faults of the roots and of all that they need.
func (p *planner) problemsOf(roots ...*node) problem.List {
	var problems problem.List
	seen := map[*node]bool{}
	for queue := slices.Clone(roots); len(queue) > 0; queue = queue[1:] {
		n := queue[0]
		if seen[n] || !n.broken {
			continue
		}
		seen[n] = true
		for _, f := range n.faults {
			problems = append(problems, f.report(n))
		}
		for _, e := range n.edges {
			queue = append(queue, e.to)
		}
	}
	return problems
}

// allProblems returns everything that is wrong so far.
func (p *planner) allProblems() problem.List {
	if p.unreadable {
		return slices.Clone(p.problems)
	}
	// Where both hold one problem, the plan's copy says who needed it.
	return slices.Concat(p.problemsOf(p.roots...), p.problems)
}

// errorOf returns what keeps n from being built, or nil.
func (p *planner) errorOf(n *node) error {
	if !n.broken {
		return nil
	}
	if problems := p.problemsOf(n); len(problems) > 0 && !p.unreadable {
		return problems.Err()
	}
	return p.allProblems().Err() // the cause lies in a file or a binding
}
