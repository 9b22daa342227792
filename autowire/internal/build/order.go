package build

import (
	"cmp"
	"math"
	"slices"

	"github.com/wireloom/wireloom/autowire/internal/plan"
)

// A use is a need that the plan does not show: one service has asked the
// container for another, or shares its instance.
type use struct{ user, used *plan.Node }

func (b *builder) noteUse(user, used *plan.Node) {
	if _, known := b.uses.Load(use{user, used}); !known {
		b.uses.Store(use{user, used}, true)
	}
}

// MayUse says that the service to which c was given may ask it for n, and so
// closes before n.
func (c *Container) MayUse(n *plan.Node) {
	if c.by.holder != nil {
		c.builder.noteUse(c.by.holder.node, n)
	}
}

// A ranking numbers services so that each comes after all that it may use.
// Those that may use each other share a number. It is Tarjan's algorithm.
type ranking struct {
	unplanned map[*plan.Node][]*plan.Node
	follows   func(*plan.Node) bool
	seen      map[*plan.Node]int
	rank      map[*plan.Node]int
	open      []*plan.Node
}

// newRanking returns one that passes by the services that follows refuses.
func (b *builder) newRanking(follows func(*plan.Node) bool) *ranking {
	r := &ranking{unplanned: map[*plan.Node][]*plan.Node{}, follows: follows, seen: map[*plan.Node]int{}, rank: map[*plan.Node]int{}}
	for key := range b.uses.Range {
		u := key.(use)
		r.unplanned[u.user] = append(r.unplanned[u.user], u.used)
	}
	return r
}

func anyService(*plan.Node) bool { return true }

// visit ranks n and all that it may use. It returns the earliest of the open
// services that n leads back to.
func (r *ranking) visit(n *plan.Node) int {
	if r.rank[n] > 0 || !r.follows(n) {
		return math.MaxInt
	}
	if r.seen[n] > 0 {
		return r.seen[n]
	}
	r.seen[n] = len(r.seen) + 1
	earliest, first := r.seen[n], len(r.open)
	r.open = append(r.open, n)
	for _, e := range n.Edges {
		earliest = min(earliest, r.visit(e.To))
	}
	for _, used := range r.unplanned[n] {
		earliest = min(earliest, r.visit(used))
	}
	if earliest == r.seen[n] {
		rank := len(r.rank) + 1
		for _, member := range r.open[first:] {
			r.rank[member] = rank
		}
		r.open = r.open[:first]
	}
	return earliest
}

// inOrderOfUse returns the instances, each after all that it may use, and
// otherwise in the order of their construction. Only a service that can call
// back into the container may use one that was built after it.
func (b *builder) inOrderOfUse(instances []*instance, follows func(*plan.Node) bool) []*instance {
	if len(instances) < 2 || !slices.ContainsFunc(instances, func(i *instance) bool { return i.node.Reentrant }) {
		return instances
	}
	r := b.newRanking(follows)
	for _, i := range instances {
		r.visit(i.node)
	}
	return slices.SortedStableFunc(slices.Values(instances), func(x, y *instance) int { return cmp.Compare(r.rank[x.node], r.rank[y.node]) })
}

// mayUse reports whether user may use n, however indirectly.
func (b *builder) mayUse(user, n *plan.Node) bool {
	r := b.newRanking(anyService)
	r.visit(user)
	return r.rank[n] > 0
}
