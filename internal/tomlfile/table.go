package tomlfile

import (
	"maps"
	"slices"

	"github.com/wireloom/wireloom/internal/problem"
)

// Merge lays top over base: tables key by key, anything else as a whole.
func Merge(base, top *Node) *Node {
	if base == nil || base.Fields == nil || top.Fields == nil {
		return top
	}
	merged := &Node{Pos: top.Pos, Fields: maps.Clone(base.Fields), Keys: slices.Clone(base.Keys)}
	for _, key := range top.Keys {
		if base.Fields[key] == nil {
			merged.Keys = append(merged.Keys, key)
		}
		merged.Fields[key] = Merge(base.Fields[key], top.Fields[key])
	}
	return merged
}

// CheckKeys reports the keys of a table that are not among known. Where it is
// plain which was meant, the table gets that key too, so that the slip raises no
// other problem.
func CheckKeys(problems *problem.List, table *Node, name string, known ...string) {
	for _, key := range table.Keys {
		if slices.Contains(known, key) {
			continue
		}
		problems.Add(table.Fields[key].Pos, "%s: unknown key %q", name, key).With(problem.NearOrAll(key, known, "known keys")).First = true
		if near := problem.Near(key, known); len(near) == 1 && table.Fields[near[0]] == nil {
			table.Fields[near[0]] = table.Fields[key]
		}
	}
}

// Flatten calls visit for each value under n that is no table with keys.
func Flatten(path []string, n *Node, visit func([]string, *Node)) {
	if len(n.Keys) == 0 && len(path) > 0 {
		visit(path, n)
	}
	for _, key := range n.Keys {
		Flatten(append(slices.Clip(path), key), n.Fields[key], visit)
	}
}
