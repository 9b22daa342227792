package plan

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"

	"github.com/wireloom/wireloom/autowire/internal/argument"
	"github.com/wireloom/wireloom/autowire/internal/parameter"
	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

// wirer decides the arguments of one node.
type wirer struct {
	*planner
	node     *Node
	need     argument.Need // the parameter that is being wired
	lazy     bool          // the services asked for now are reached lazily
	ownScope bool          // and in a scope of their own
	gaps     []gap         // in what a unit gets for that parameter
}

func (w *wirer) wire() {
	if w.node.Def.Refused {
		w.node.failWith(nil)
		return
	}
	if d := w.node.Def; w.unit != nil && !w.atHand(d) && !slices.Contains(w.unit.own, d) {
		w.node.fail(problem.New(d.Pos(), "Unit does not run %s", d.Label))
		return
	}
	w.wireSource()
	w.wireCalls()
	w.checkTags()
	w.checkLifecycle()
}

// wireSource decides the arguments of whatever makes the service.
func (w *wirer) wireSource() {
	n, d := w.node, w.node.Def
	switch {
	case d.Section != nil:
		w.need = argument.Need{Type: d.Type}
		n.Arguments = []argument.Argument{w.filled(w.decoder().Section(d.Section.Name, d.Section.Table, d.Section.Defaults), argument.Need{Type: d.Type})}
	case d.IsResultField():
		w.need = argument.Need{Type: d.Owner.Type}
		n.Arguments = []argument.Argument{w.link(w.intern(nodeKey{def: d.Owner}), "its result holds this service")}
	case d.Field != nil:
		w.need = argument.Need{Type: d.Owner.Type}
		n.Arguments = []argument.Argument{w.link(w.nodeFor(d.Owner, d.Owner.Type), "this service is a field of it")}
	case d.Owner != nil:
		// The id is looked up again, since the owner may have been replaced.
		w.need = argument.Need{Name: "factory", Type: d.Owner.Type}
		owner := w.Reference(d.OwnerID, d.Owner.Type, d.Pos(), "the factory "+d.Label)
		if d.Owner.Type.Kind() == reflect.Interface { // a nil one has no method to call
			w.failForGaps()
		}
		n.Arguments = []argument.Argument{w.filled(owner, w.need)}
	}
	if d.Signature != nil {
		n.Arguments = slices.Insert(w.signature(d.Signature, d.Params, d.Arguments, ""), 0, n.Arguments...)
	} else if len(d.Arguments) > 0 {
		n.fail(problem.New(d.Arguments[0].Pos, "%s has no constructor, so it takes no arguments", d.Label))
	}
}

func (w *wirer) wireCalls() {
	n, d := w.node, w.node.Def
	for _, c := range d.Calls {
		method, signature, err := d.LookUpMethod(c.Method)
		if err != nil {
			n.failWith(problem.Place(c.Pos, "call: ", err))
			continue
		}
		if signature.NumOut() > 0 && signature.Out(0) == d.Type && d.Type.Kind() == reflect.Struct {
			n.fail(problem.New(c.Pos, "call: %s.%s returns a changed copy, which would be lost", d.Short, method), "use a decorator")
		}
		n.Calls = append(n.Calls, Call{method, w.signature(signature, d.Methods.All()[method].Params, c.Arguments, method)})
	}
}

func (w *wirer) checkTags() {
	n, d := w.node, w.node.Def
	if d.Results.Several && len(d.Tags) > 0 {
		n.fail(problem.New(d.Tags[0].Pos, "%s returns several services, so it cannot have the tag %q", d.Label, d.Tags[0].Name),
			"tag the field of the dig.Out struct instead: `group:"+strconv.Quote(d.Tags[0].Name)+"`")
	}
	for _, tag := range d.Tags {
		if _, err := strconv.Atoi(cmp.Or(tag.Attributes["priority"], "0")); err != nil {
			n.fail(problem.New(tag.Pos, "tag %q: priority must be an integer, not %q", tag.Name, tag.Attributes["priority"]))
		}
	}
}

func (w *wirer) checkLifecycle() {
	n, d := w.node, w.node.Def
	if choices := []string{wiring.StartAlways, wiring.StartNeeded}; d.Start != "" && !slices.Contains(choices, d.Start) {
		n.fail(problem.New(d.Pos(), "%s: unknown start %q", d.Name(), d.Start), problem.NearOrAll(d.Start, choices, "the choices"))
	}
	// Behind an interface, only the instance can tell which methods there are.
	if d.CloseMethod != "" && (d.Type.Kind() != reflect.Interface || gotype.HasMethod(d.Type, d.CloseMethod)) {
		if _, err := d.Closer(d.Type); err != nil {
			n.failWith(err)
		}
	}
}

// configured is the configured arguments of one signature.
type configured struct {
	list  []wiring.Argument
	used  []bool
	known []string
	twice problem.List
}

// take returns the last argument for a name or position, which may be -1.
func (c *configured) take(name string, position int) *wiring.Argument {
	if len(c.list) == 0 {
		return nil
	}
	if name != "" {
		c.known = append(c.known, name)
	}
	var found *wiring.Argument
	for i, arg := range c.list {
		if name != "" && parameter.Fold(arg.Key) == parameter.Fold(name) || position >= 0 && arg.Key == strconv.Itoa(position) {
			if found != nil && arg.Table != nil && arg.Table == found.Table && arg.Key != found.Key {
				c.twice.Add(arg.Pos, "the arguments %q and %q are for the same parameter", found.Key, arg.Key).With("use one spelling")
			}
			c.used[i], found = true, &c.list[i]
		}
	}
	return found
}

// signature wires the parameters of a constructor or method.
func (w *wirer) signature(t reflect.Type, names []string, list []wiring.Argument, method string) []argument.Argument {
	given := &configured{list: list, used: make([]bool, len(list))}
	arguments := make([]argument.Argument, t.NumIn())
	w.node.Edges = slices.Grow(w.node.Edges, len(arguments))
	for i := range arguments {
		w.need = argument.Need{Type: t.In(i), Position: i, Method: method}
		if len(names) == len(arguments) && names[i] != "_" {
			w.need.Name = names[i]
		}
		need := w.need
		switch arg := given.take(w.need.Name, i); {
		case method == "" && w.node.Inner != nil && i == w.node.Def.Inner:
			arguments[i] = w.link(w.node.Inner, "the decorated service")
		case arg != nil:
			arguments[i] = w.configuredValue(arg)
		case t.IsVariadic() && i == len(arguments)-1:
			arguments[i] = w.explain(argument.Variadic{Type: w.need.Type}, "nothing", "a variadic parameter gets only what is configured")
		case argument.IsIn(w.need.Type):
			arguments[i] = w.inStruct(w.need.Type, given)
		default:
			arguments[i] = w.require(w.need.Type)
		}
		arguments[i] = w.filled(arguments[i], need)
	}
	for _, p := range given.twice {
		w.node.fail(p)
	}
	for i, arg := range list {
		if !given.used[i] {
			w.unknownArgument(arg, t, given.known, cmp.Or(method, w.node.Def.Label))
		}
	}
	return arguments
}

func (w *wirer) unknownArgument(arg wiring.Argument, t reflect.Type, known []string, owner string) {
	p := problem.New(arg.Pos, "%s has no parameter %q", owner, arg.Key)
	if _, err := strconv.Atoi(arg.Key); err == nil || t.NumIn() == 0 {
		p.With(fmt.Sprintf("it takes %s, counted from 0", problem.Count(t.NumIn(), "argument")))
	} else if len(known) == 0 {
		p.With(`no catalog gives the names of its parameters: use the position, from "0", or ` + cmp.Or(w.adviceOnNames(), "run wireloom generate on its package"))
	} else {
		p.With(problem.NearOrAll(arg.Key, known, "its parameters"))
	}
	w.node.fail(p)
}

// link makes the node receive the service of another.
func (w *wirer) link(to *Node, why string) argument.Argument {
	w.node.Edges = append(w.node.Edges, Edge{To: to, Need: w.need, Why: why, Lazy: w.lazy, OwnScope: w.ownScope})
	return argument.Service(len(w.node.Edges) - 1)
}

// optional lets the node do without arg, if that is a service.
func (w *wirer) optional(arg argument.Argument) argument.Argument {
	if edge, ok := arg.(argument.Service); ok {
		w.node.Edges[edge].Optional = true
	}
	return arg
}

// explain gives an argument that is no service its reason.
func (w *wirer) explain(arg argument.Argument, shown, why string) argument.Argument {
	return argument.Explained{Need: w.need, Shown: shown, Reason: why, Of: arg}
}
