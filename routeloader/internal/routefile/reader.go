package routefile

import (
	"cmp"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
)

// reader turns a file's tree into declarations.
type reader struct {
	options  *Options
	problems *problem.List
	// dormant is set for another environment's tables: they are checked, but
	// their parameters need not exist and they declare nothing.
	dormant bool
}

func (r reader) file(root *tomlfile.Node) []*declaration {
	var declarations []*declaration
	for _, key := range root.Keys {
		n := root.Fields[key]
		environment, conditional := strings.CutPrefix(key, "when@")
		if !conditional || n.Fields == nil {
			declarations = r.group(declarations, key, n)
			continue
		}
		if environment == "" || strings.Contains(environment, ".") {
			r.problems.Add(n.Pos, "%q names no environment", key).With(`write ["when@dev".name]`)
			continue
		}
		when := r
		when.dormant = environment != r.options.Environment
		for _, name := range n.Keys {
			declarations = when.group(declarations, name, n.Fields[name])
		}
	}
	// The tree groups [a.x] with [a.y] even when [b] stands between them.
	slices.SortStableFunc(declarations, func(a, b *declaration) int { return cmp.Compare(a.Line, b.Line) })
	return declarations
}

// group appends the table called name, and the tables named below it.
func (r reader) group(declarations []*declaration, name string, n *tomlfile.Node) []*declaration {
	switch {
	case len(n.Items) > 0 && n.Items[0].Fields != nil:
		r.problems.Add(n.Pos, "[[%s]] is a list of tables, but each route is a table with a name of its own", name).
			With("write [post_show] in place of each [[" + name + "]], with the route's name between the brackets")
		return declarations
	case n.Fields == nil:
		r.problems.Add(n.Pos, "%q is %s outside any route", name, n.Kind()).
			With(`start each route with its name, as in [post_show], and import a file with resource = "file.toml" in such a table`)
		return declarations
	case strings.HasPrefix(name, "when@") || strings.Contains(name, ".when@"):
		r.problems.Add(n.Pos, "%q: an environment comes first in a table's name, and once", name).With(`write ["when@dev".name]`)
		return declarations
	}
	isRoute := slices.ContainsFunc(n.Keys, func(key string) bool { return n.Fields[key].Fields == nil })
	nested := func(key string) bool { return isNested(key, n.Fields[key], isRoute) }
	own := n
	if slices.ContainsFunc(n.Keys, nested) {
		own = &tomlfile.Node{Pos: n.Pos, Fields: map[string]*tomlfile.Node{}}
		for _, key := range n.Keys {
			if nested(key) {
				declarations = r.group(declarations, name+"."+key, n.Fields[key])
			} else {
				addField(own, key, n.Fields[key])
			}
		}
		if len(own.Keys) == 0 {
			return declarations
		}
	}
	d := r.declare(name, own)
	if d == nil || r.dormant {
		return declarations
	}
	return append(declarations, d)
}

// isNested tells [blog.show], a route, from [blog.defaults], a key of blog.
func isNested(key string, n *tomlfile.Node, parentIsRoute bool) bool {
	switch {
	case n.Fields == nil:
		return false
	case !parentIsRoute:
		return true
	case slices.Contains(tableKeys, key), len(problem.Near(key, tableKeys)) > 0 && n.Fields["controller"] == nil:
		return false
	}
	return slices.ContainsFunc(n.Keys, func(key string) bool {
		return key == "resource" || slices.Contains(routeOnlyKeys, key) || isNested(key, n.Fields[key], true)
	})
}

func addField(table *tomlfile.Node, key string, n *tomlfile.Node) {
	table.Keys, table.Fields[key] = append(table.Keys, key), n
}
