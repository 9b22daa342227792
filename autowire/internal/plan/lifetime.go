package plan

import (
	"cmp"
	"slices"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

// settleLifetimes makes per-request whatever may follow its needs, and reports
// the singletons that would keep hold of one request.
func settleLifetimes(fresh []*Node) {
	for _, n := range fresh {
		n.Lifetime = cmp.Or(n.declaredLifetime(), wiring.Singleton)
	}
	var queue []*Node
	holds := func(n *Node, held *Node, what string) {
		switch {
		case n.Scoped:
			return
		case n.Lifetime != wiring.Singleton:
		case n.Def.Lifetime == "" && (n.Def.Discovered || held != nil && held == n.Leader()):
			n.Lifetime = wiring.PerRequest
		case held != nil && n.Def.Bundle != "" && held.Def.Bundle == "":
			n.fail(problem.New(held.Def.Pos(), "%s belongs to one request, but the bundle %q keeps it in a singleton", held.Title(), n.Def.Bundle),
				"make it a singleton, and pass what it needs of the request to its methods")
			return
		default:
			n.fail(problem.New(n.Def.Pos(), "%s is a singleton, but needs %s", n.Def.Label, what),
				`give it the lifetime of a request: autowire.PerRequest(), or lifetime = "request" in its [services] table`)
			return
		}
		n.Scoped, queue = true, append(queue, n)
	}
	holdsService := func(n *Node, held *Node) { holds(n, held, held.Title()+", which belongs to one request") }
	for _, n := range fresh {
		if n.UsesRequest || n.Lifetime == wiring.PerRequest {
			holds(n, nil, "the *http.Request")
		}
		for _, e := range n.Edges {
			if e.keepsScope() {
				holdsService(n, e.To)
			}
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, user := range queue[0].users {
			if slices.ContainsFunc(user.Edges, func(e Edge) bool { return e.To == queue[0] && !e.OwnScope }) {
				holdsService(user, queue[0])
			}
		}
	}
	for _, n := range fresh {
		switch {
		case n.Shared():
		case n.Def.Start == wiring.StartAlways:
			n.fail(problem.New(n.Def.Pos(), "%s is to start always, but its lifetime is %q", n.Def.Name(), n.Lifetime), "only a singleton is built at boot")
		case n.Inner == nil && n.Def.HasHooks():
			n.fail(problem.New(n.Def.Pos(), "%s has OnStart or OnStop, but its lifetime is %q", n.Def.Name(), n.Lifetime),
				"only a singleton is started and stopped: return a cleanup instead, or make it one")
		}
	}
}

// checkOwnScopes reports the scope functions whose services need a request.
func checkOwnScopes(fresh []*Node) {
	for _, n := range fresh {
		for _, e := range n.Edges {
			if !e.OwnScope {
				continue
			}
			if user := e.To.RequestUser(); user != nil {
				n.fail(problem.New(n.Def.Pos(), "%s opens a scope for %s, which takes the *http.Request (%s)", n.Def.Label, user.Title(), user.Def.Pos()),
					"such a scope has no request: pass what is needed of the request to a method instead")
			}
		}
	}
}

// RequestUser returns the first service that takes the *http.Request, among n
// and those that it needs in its scope, or nil.
func (n *Node) RequestUser() *Node {
	seen := map[*Node]bool{n: true}
	for queue := []*Node{n}; len(queue) > 0; queue = queue[1:] {
		if queue[0].UsesRequest {
			return queue[0]
		}
		for _, e := range queue[0].Edges {
			if e.keepsScope() && !seen[e.To] {
				seen[e.To], queue = true, append(queue, e.To)
			}
		}
	}
	return nil
}

// Leader returns the node whose lifetime n shares: what a decorator wraps, or
// what holds a field.
func (n *Node) Leader() *Node {
	if n.Def.Field != nil {
		return n.Edges[0].To
	}
	return n.Inner
}

func (n *Node) declaredLifetime() string {
	if leader := n.Leader(); leader != nil && n.Def.Lifetime == "" {
		return leader.declaredLifetime()
	}
	return n.Def.Lifetime
}
