package plan

import (
	"reflect"
	"slices"

	"github.com/wireloom/wireloom/autowire/internal/argument"
	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/internal/wiring"
)

// A Node is a service with every binding decided. Its exported fields never
// change once it is planned, so they can be read without a lock.
type Node struct {
	Index int // its place in the order of planning
	Def   *definition.Definition
	Inner *Node // what a decorator wraps
	Type  reflect.Type

	// Arguments are those of the constructor, in parameter order. The owner of a
	// factory or of a dig.Out field comes first, and a section has one: its struct.
	Arguments []argument.Argument
	Calls     []Call
	Edges     []Edge // the services in Arguments and Calls

	Lifetime    string
	UsesRequest bool  // it takes the *http.Request
	Scoped      bool  // it can be built only in a request
	Reentrant   bool  // building it may call back into the container
	Broken      bool  // it, or something that it needs, has a fault
	Height      int32 // the longest chain of services below it

	isRoot  bool
	search  searchState
	faults  []fault
	users   []*Node
	reasons []string // why it is a root
}

// An Edge is one service that a node receives, and the reason.
type Edge struct {
	To   *Node
	Need argument.Need
	Why  string
	Lazy bool
	// OwnScope says that the service is built in a new scope on each call.
	OwnScope bool
	// Optional says that the node can do without, if the constructor returns nil.
	Optional bool
}

// keepsScope reports whether the edge ties its holder to the scope it is built in.
func (e Edge) keepsScope() bool { return e.To.Scoped && !e.OwnScope }

// A Call is a method to call on each new instance.
type Call struct {
	Method    string
	Arguments []argument.Argument
}

// Shared reports whether n is a singleton.
func (n *Node) Shared() bool { return n.Lifetime == wiring.Singleton }

// IsQuery reports whether n is no service, but a question from outside the
// container, whose answer is its one argument.
func (n *Node) IsQuery() bool { return n.Def.Type == nil }

// Walk visits the arguments of the constructor and the calls in order, each
// after its parts.
func (n *Node) Walk(visit func(argument.Argument)) {
	argument.Walk(n.Arguments, visit)
	for _, call := range n.Calls {
		argument.Walk(call.Arguments, visit)
	}
}

// Service returns the definition under n's decorators.
func (n *Node) Service() *definition.Definition {
	for n.Inner != nil {
		n = n.Inner
	}
	return n.Def
}

// Title names a node in a path of services.
func (n *Node) Title() string {
	if n.Inner != nil {
		return "decorator " + n.Def.Name()
	}
	return n.Def.Name()
}

func (n *Node) addReason(reason string) {
	const enough = 20
	if reason != "" && len(n.reasons) < enough && !slices.Contains(n.reasons, reason) {
		n.reasons = append(n.reasons, reason)
	}
}

// ReachedFrom returns the roots and all that they need, lazily or not.
func ReachedFrom(roots ...*Node) map[*Node]bool {
	reached := map[*Node]bool{}
	for queue := slices.Clone(roots); len(queue) > 0; queue = queue[1:] {
		if n := queue[0]; !reached[n] {
			reached[n] = true
			for _, e := range n.Edges {
				queue = append(queue, e.To)
			}
		}
	}
	return reached
}
