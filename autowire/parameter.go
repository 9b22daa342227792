package autowire

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
)

// environmentParameter holds the name of the environment.
const environmentParameter = "kernel.environment"

// parameters holds the named values, with nested tables flattened.
type parameters struct {
	env    *environment
	leaves map[string]*parameter // by folded name
	tables map[string]bool       // the folded names that have leaves below them
	texts  map[*tomlfile.Node]expansion
}

type parameter struct {
	path  []string
	value *tomlfile.Node
	rank  rank
	once  bool // set from Go, where no order says which of two wins
}

func (p *parameter) name() string { return strings.Join(p.path, ".") }

func newParameters(env *environment) *parameters {
	ps := &parameters{env: env, leaves: map[string]*parameter{}, tables: map[string]bool{}, texts: map[*tomlfile.Node]expansion{}}
	ps.put(environmentParameter, &parameter{path: strings.Split(environmentParameter, "."), value: &tomlfile.Node{Value: Literal(env.name)}})
	return ps
}

// flatten calls visit for each value under n that is no table with keys.
func flatten(path []string, n *tomlfile.Node, visit func([]string, *tomlfile.Node)) {
	if len(n.Keys) == 0 && len(path) > 0 {
		visit(path, n)
	}
	for _, key := range n.Keys {
		flatten(append(slices.Clip(path), key), n.Fields[key], visit)
	}
}

// setTable sets the parameters of one file, over those of earlier files.
func (ps *parameters) setTable(table *tomlfile.Node, r rank) error {
	var problems problem.List
	here := map[string]*parameter{}
	flatten(nil, table, func(path []string, value *tomlfile.Node) {
		p := &parameter{path: path, value: value, rank: r}
		key := fold(p.name())
		if other, ok := here[key]; ok {
			problems.Add(value.Pos, "the parameters %q and %q have the same name, since case and underscores are ignored", other.name(), p.name()).
				With("the other is at "+other.value.Pos.String(), "rename one of them")
		}
		here[key] = p
		ps.put(key, p)
	})
	return problems.Err()
}

// setOnce sets a parameter from Go.
func (ps *parameters) setOnce(name string, value *tomlfile.Node, r rank) error {
	var problems problem.List
	flatten([]string{name}, value, func(path []string, value *tomlfile.Node) {
		p := &parameter{path: path, value: value, rank: r, once: true}
		key := fold(p.name())
		if other := ps.leaves[key]; other != nil && other.once && other.rank == r && !reflect.DeepEqual(other.value.Plain(), value.Plain()) {
			problems.Add(value.Pos, "the parameter %q is set twice, to different values", p.name()).
				With("the other is at "+other.value.Pos.String(), "keep one, or move the default into services.toml, which Param overrides")
		}
		ps.put(key, p)
	})
	return problems.Err()
}

func (ps *parameters) put(key string, p *parameter) {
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

// get returns the parameter with a name, which may be a whole table, or nil.
func (ps *parameters) get(name string) *parameter {
	key := fold(name)
	if p := ps.leaves[key]; !ps.tables[key] || p != nil && p.value.Fields == nil {
		return p
	}
	var found *parameter
	for _, leaf := range ps.sorted(func(k string) bool { return k == key || strings.HasPrefix(k, key+".") }) {
		depth := 1
		for depth < len(leaf.path) && len(fold(strings.Join(leaf.path[:depth], "."))) < len(key) {
			depth++
		}
		rest, value := leaf.path[depth:], leaf.value
		if head := strings.Join(leaf.path[:depth], "."); fold(head) != key {
			// The name ends inside a key that holds dots, as after Param("mail.host", ...).
			rest = slices.Concat(strings.Split(head, ".")[strings.Count(key, ".")+1:], rest)
		}
		for _, field := range slices.Backward(rest) {
			value = &tomlfile.Node{Pos: value.Pos, Keys: []string{field}, Fields: map[string]*tomlfile.Node{field: value}}
		}
		if found == nil {
			found = &parameter{path: []string{name}}
		}
		found.value = merge(found.value, value)
	}
	return found
}

func (ps *parameters) sorted(keep func(key string) bool) []*parameter {
	var keys []string
	for key := range ps.leaves {
		if keep(key) {
			keys = append(keys, key)
		}
	}
	slices.Sort(keys)
	found := make([]*parameter, len(keys))
	for i, key := range keys {
		found[i] = ps.leaves[key]
	}
	return found
}

func (ps *parameters) all() []*parameter { return ps.sorted(func(string) bool { return true }) }

func (ps *parameters) names() []string {
	var names []string
	for _, p := range ps.leaves {
		names = append(names, p.name())
	}
	return names
}

// check reports unknown references and cycles, also in unused parameters.
func (ps *parameters) check() problem.List {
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
			if problems.Merge(err); target != nil && !done[fold(target.name())] {
				visit(target.name(), target.value, append(slices.Clip(trail), target.name()))
				done[fold(target.name())] = true
			}
		}
	}
	for _, p := range ps.all() {
		if !done[fold(p.name())] {
			visit(p.name(), p.value, []string{p.name()})
			done[fold(p.name())] = true
		}
	}
	return problems
}

// follow returns the parameter that a token refers to, or nil if it refers to
// none. The trail lists the parameters that are being expanded.
func (ps *parameters) follow(t token, pos problem.Pos, trail []string) (*parameter, error) {
	name := t.name
	if t.unclosed {
		return nil, problem.New(pos, "%%env( is not closed").With("write %env(NAME)%, or %% for a percent sign")
	}
	if t.source == "env" {
		v, err := parseVariable(t.text)
		if err != nil {
			return nil, placed(pos, "", err)
		}
		name = v.parameter
	}
	if name == "" {
		return nil, nil
	}
	p := ps.get(name)
	if p == nil {
		return nil, problem.New(pos, "there is no parameter %q", name).
			With(cmp.Or(problem.DidYouMean(name, ps.names()), "set it under [parameters], or write %% for a percent sign"))
	}
	if i := slices.IndexFunc(trail, func(seen string) bool { return fold(seen) == fold(name) }); i >= 0 {
		// Starting at the least name makes every way into the cycle report it alike.
		cycle := trail[i:]
		first := slices.Index(cycle, slices.Min(cycle))
		cycle = slices.Concat(cycle[first:], cycle[:first+1])
		return nil, problem.New(ps.get(cycle[0]).value.Pos, "the parameters form a cycle: %s", strings.Join(cycle, " -> "))
	}
	return p, nil
}

// nodeOf turns a configured Go value into the tree that a file would give.
func nodeOf(value any, pos problem.Pos) *tomlfile.Node {
	switch v := value.(type) {
	case *tomlfile.Node:
		return v
	case []any, []string, map[string]any, map[string]string:
		return treeOf(reflect.ValueOf(v), pos)
	}
	return &tomlfile.Node{Pos: pos, Value: value}
}

// treeOf returns the node for a slice or a map with string keys.
func treeOf(v reflect.Value, pos problem.Pos) *tomlfile.Node {
	n := &tomlfile.Node{Pos: pos}
	if v.Kind() == reflect.Slice {
		n.Items = make([]*tomlfile.Node, v.Len())
		for i := range n.Items {
			n.Items[i] = nodeOf(v.Index(i).Interface(), pos)
		}
		return n
	}
	n.Fields = map[string]*tomlfile.Node{}
	for key, item := range v.Seq2() {
		n.Fields[key.String()] = nodeOf(item.Interface(), pos)
	}
	n.Keys = slices.Sorted(maps.Keys(n.Fields))
	return n
}

// show spells a value as it was written, so that no secret of the environment
// is in it. Of a Go value that is no scalar it gives the type.
func show(n *tomlfile.Node) string {
	var parts []string
	for _, item := range n.Items {
		parts = append(parts, show(item))
	}
	for _, key := range n.Keys {
		parts = append(parts, key+" = "+show(n.Fields[key]))
	}
	switch v := reflect.ValueOf(n.Value); {
	case n.Items != nil:
		return "[" + join(parts) + "]"
	case n.Fields != nil:
		return "{" + join(parts) + "}"
	case v.Kind() == reflect.String:
		return quote(v.String())
	case !v.IsValid() || isParameterType(v.Type()):
		return fmt.Sprint(n.Value)
	default:
		return "a " + v.Type().String()
	}
}
