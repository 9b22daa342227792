// Package parameter is the container's first stage. Named values, environment
// variables and .env files come in; expanded text goes out, and whatever came
// from outside the program is remembered, to be masked in messages.
//
// Read set.go first, then expand.go.
package parameter

import (
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
	"github.com/wireloom/wireloom/internal/wiring"
)

// environmentParameter holds the name of the environment.
const environmentParameter = "kernel.environment"

// Set holds the parameters, with nested tables flattened.
type Set struct {
	Env    *Environment
	leaves map[string]*Parameter // by folded name
	tables map[string]bool       // the folded names that have leaves below them
	texts  map[*tomlfile.Node]Expansion
	asked  map[string]string // the names that Get was given, by folded name
}

// A Parameter is a named value, as it was written.
type Parameter struct {
	Value *tomlfile.Node
	// Disputed says that it was set twice, which has been reported.
	Disputed bool
	path     []string
	rank     wiring.Rank
	once     bool // set from Go, where no order says which of two wins
}

// Name returns the parameter's dotted name.
func (p *Parameter) Name() string { return strings.Join(p.path, ".") }

// Overridable reports whether the application may set it again, from Go.
func (p *Parameter) Overridable() bool { return p.rank < wiring.RankExplicit }

// NewSet returns a set that holds only the name of the environment.
func NewSet(env *Environment) *Set {
	ps := &Set{Env: env, leaves: map[string]*Parameter{}, tables: map[string]bool{}, texts: map[*tomlfile.Node]Expansion{}, asked: map[string]string{}}
	ps.put(environmentParameter, &Parameter{path: strings.Split(environmentParameter, "."), Value: &tomlfile.Node{Value: literal(env.Name)}})
	return ps
}

// SetTable sets the parameters of one file, over those of earlier files.
func (ps *Set) SetTable(table *tomlfile.Node, r wiring.Rank) error {
	var problems problem.List
	here := map[string]*Parameter{}
	tomlfile.Flatten(nil, table, func(path []string, value *tomlfile.Node) {
		p := &Parameter{path: path, Value: value, rank: r}
		key := Fold(p.Name())
		if other, ok := here[key]; ok {
			problems.Add(value.Pos, "the parameters %q and %q have the same name, since case and underscores are ignored", other.Name(), p.Name()).
				With("the other is at "+other.Value.Pos.String(), "rename one of them")
		}
		here[key] = p
		ps.put(key, p)
	})
	return problems.Err()
}

// SetOnce sets a parameter from Go.
func (ps *Set) SetOnce(name string, value *tomlfile.Node, r wiring.Rank) error {
	var problems problem.List
	tomlfile.Flatten([]string{name}, value, func(path []string, value *tomlfile.Node) {
		p := &Parameter{path: path, Value: value, rank: r, once: true}
		key := Fold(p.Name())
		if other := ps.leaves[key]; other != nil && other.once && other.rank == r && !reflect.DeepEqual(other.Value.Plain(), value.Plain()) {
			p.Disputed = true
			problems.Add(value.Pos, "the parameter %q is set twice, to different values", p.Name()).
				With("the other is at "+other.Value.Pos.String(), "keep one, or move the default into services.toml, which Param overrides")
		}
		ps.put(key, p)
	})
	return problems.Err()
}

func (ps *Set) put(key string, p *Parameter) {
	if other := ps.leaves[key]; other == nil || p.rank >= other.rank {
		ps.leaves[key] = p
		clear(ps.texts)
	}
	for i := range len(key) {
		if key[i] == '.' {
			ps.tables[key[:i]] = true
		}
	}
}

// Get returns the parameter with a name, which may be a whole table, or nil.
func (ps *Set) Get(name string) *Parameter {
	key := Fold(name)
	ps.asked[key] = name
	if p := ps.leaves[key]; !ps.tables[key] || p != nil && p.Value.Fields == nil {
		return p
	}
	var found *Parameter
	for _, leaf := range ps.sorted(func(k string) bool { return k == key || strings.HasPrefix(k, key+".") }) {
		depth := 1
		for depth < len(leaf.path) && len(Fold(strings.Join(leaf.path[:depth], "."))) < len(key) {
			depth++
		}
		rest, value := leaf.path[depth:], leaf.Value
		if head := strings.Join(leaf.path[:depth], "."); Fold(head) != key {
			// The name ends inside a key that holds dots, as after Param("mail.host", ...).
			rest = slices.Concat(strings.Split(head, ".")[strings.Count(key, ".")+1:], rest)
		}
		for _, field := range slices.Backward(rest) {
			value = &tomlfile.Node{Pos: value.Pos, Keys: []string{field}, Fields: map[string]*tomlfile.Node{field: value}}
		}
		if found == nil {
			found = &Parameter{path: []string{name}}
		}
		found.Value = tomlfile.Merge(found.Value, value)
	}
	return found
}

func (ps *Set) sorted(keep func(key string) bool) []*Parameter {
	var keys []string
	for key := range ps.leaves {
		if keep(key) {
			keys = append(keys, key)
		}
	}
	slices.Sort(keys)
	found := make([]*Parameter, len(keys))
	for i, key := range keys {
		found[i] = ps.leaves[key]
	}
	return found
}

// All returns the parameters by name.
func (ps *Set) All() []*Parameter { return ps.sorted(func(string) bool { return true }) }

// Unread returns the application's parameters that nothing has asked for, alone
// or in their table, and the names that were asked for.
func (ps *Set) Unread() (unread []*Parameter, asked []string) {
	for _, name := range ps.asked {
		asked = append(asked, Snake(name))
	}
	return ps.sorted(func(key string) bool {
		for end := len(key); end > 0; end = strings.LastIndexByte(key[:end], '.') {
			if ps.asked[key[:end]] != "" {
				return false
			}
		}
		return ps.leaves[key].rank >= wiring.RankFile
	}), asked
}

// Names returns the names of the parameters, in no order.
func (ps *Set) Names() []string {
	var names []string
	for _, p := range ps.leaves {
		names = append(names, p.Name())
	}
	return names
}

// Check reports unknown references and cycles, also in unused parameters.
func (ps *Set) Check() problem.List {
	var problems problem.List
	done := map[string]bool{}
	var visit func(name string, n *tomlfile.Node, trail []string)
	visit = func(name string, n *tomlfile.Node, trail []string) {
		for _, child := range slices.Concat(n.Items, slices.Collect(maps.Values(n.Fields))) {
			visit(name, child, trail)
		}
		text, _ := n.Value.(string)
		for _, t := range tokenize(text) {
			target, err := ps.follow(t, n.Pos, trail)
			problems.Merge(err)
			if target != nil && !done[Fold(target.Name())] {
				visit(target.Name(), target.Value, append(slices.Clip(trail), target.Name()))
				done[Fold(target.Name())] = true
			}
		}
	}
	for _, p := range ps.All() {
		if !done[Fold(p.Name())] {
			visit(p.Name(), p.Value, []string{p.Name()})
			done[Fold(p.Name())] = true
		}
	}
	return problems
}
