package routeloader

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
	"github.com/wireloom/wireloom/routeloader/internal/address"
)

// declaration is one table: a route, an import or an alias.
type declaration struct {
	Route
	resource, loaderType, prefix, namePrefix string
	exclude                                  []string
	noSlashOnRoot                            bool
}

func (d *declaration) sets(key string) bool { return d.table != nil && d.table.Fields[key] != nil }
func (d *declaration) isImport() bool       { return d.sets("resource") }
func (d *declaration) isAlias() bool        { return d.sets("alias") && len(d.table.Keys) == 1 }

func (d *declaration) label() string {
	if d.isImport() {
		return fmt.Sprintf("import %q: ", d.Name)
	}
	return d.Route.label()
}

// The keys of a table, by where they may stand.
var (
	routeOnlyKeys  = []string{"path", "pattern", "alias"}
	importOnlyKeys = []string{"resource", "type", "exclude", "prefix", "name_prefix", "trailing_slash_on_root"}
	tableKeys      = []string{"defaults", "requirements", "headers", "resolvers"}
	allKeys        = slices.Concat(routeOnlyKeys, importOnlyKeys, tableKeys,
		[]string{"controller", "methods", "host", "schemes", "arguments", "middleware", "condition", "priority"})
)

// reader turns a file's tree into declarations.
type reader struct {
	options  *LoadOptions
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
	own := &tomlfile.Node{Pos: n.Pos, Fields: n.Fields}
	isRoute := slices.ContainsFunc(n.Keys, func(key string) bool { return n.Fields[key].Fields == nil })
	for _, key := range n.Keys {
		if field := n.Fields[key]; isNested(key, field, isRoute) {
			declarations = r.group(declarations, name+"."+key, field)
		} else {
			own.Keys = append(own.Keys, key)
		}
	}
	if len(own.Keys) < len(n.Keys) {
		if len(own.Keys) == 0 {
			return declarations
		}
		own.Fields = map[string]*tomlfile.Node{}
		for _, key := range own.Keys {
			own.Fields[key] = n.Fields[key]
		}
	}
	if d := r.table(name, own); d != nil && !r.dormant {
		declarations = append(declarations, d)
	}
	return declarations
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

// table reads one declaration. It returns nil if a value could not be read.
func (r reader) table(name string, n *tomlfile.Node) *declaration {
	d := &declaration{Route: Route{Name: name, File: n.Pos.File, Line: n.Pos.Line, table: n}}
	v := &values{reader: r, declaration: d}
	for _, key := range n.Keys {
		v.key = key
		switch field := n.Fields[key]; {
		case !slices.Contains(allKeys, key):
			v.unknown(field)
		case d.isImport() && slices.Contains(routeOnlyKeys, key):
			v.fail(field, "an import cannot have %q", key).With("prefix goes before the imported paths, and name_prefix before their names")
		case !d.isImport() && slices.Contains(importOnlyKeys, key):
			v.fail(field, "%q is a key of imports, and this table has no resource", key).With(`add resource = "file.toml", or remove ` + key)
		default:
			v.set(field)
		}
	}
	v.finish()
	if v.failed {
		return nil
	}
	return d
}

func (v *values) set(n *tomlfile.Node) {
	switch d := v.declaration; v.key {
	case "path", "pattern":
		d.Path = address.Rooted(v.text(n))
	case "alias":
		d.Aliases = v.list(n)
	case "controller":
		d.Controller = v.text(n)
	case "methods":
		d.Methods = v.list(n)
	case "host":
		d.Host = v.text(n)
	case "schemes":
		d.Schemes = v.list(n)
	case "defaults":
		d.Defaults = entries(v, n, "page = 1", v.plain)
	case "requirements":
		d.Requirements = entries(v, n, `id = '\d+'`, v.text)
	case "headers":
		d.Headers = entries(v, n, `X-Requested-With = "XMLHttpRequest"`, v.text)
	case "resolvers":
		d.Resolvers = entries(v, n, `user = "auth.UserResolver"`, v.text)
	case "arguments":
		d.Arguments = v.list(n)
	case "middleware":
		d.Middleware = v.list(n)
	case "condition":
		d.Condition = v.text(n)
	case "priority":
		d.Priority = int(typed[int64](v, n, "an integer"))
	case "resource":
		d.resource = v.text(n)
	case "type":
		d.loaderType = v.text(n)
	case "exclude":
		d.exclude = v.list(n)
	case "prefix":
		d.prefix = v.text(n)
	case "name_prefix":
		d.namePrefix = v.text(n)
	case "trailing_slash_on_root":
		d.noSlashOnRoot = !typed[bool](v, n, "true or false")
	}
}

func (v *values) unknown(n *tomlfile.Node) {
	near := problem.Near(v.key, allKeys)
	p := v.problems.Add(n.Pos, "%sunknown key %q", v.label(), v.key)
	switch v.key {
	case "env":
		p.With(`for one environment, name the table ["when@dev".` + v.Name + "]")
	case "locale", "format":
		p.With("write defaults = { _" + v.key + ` = "..." }`)
	case "name":
		p.With("a route's name is the name of its table")
	case "options", "utf8", "stateless":
		p.With("remove it: patterns are always UTF-8, and routing keeps no state")
	default:
		p.With(cmp.Or(problem.DidYouMean(v.key, allKeys), "the keys are "+strings.Join(slices.Sorted(slices.Values(allKeys)), ", ")))
	}
	// Without the key that was meant, the route would only raise false problems.
	v.failed = v.failed || !v.sets("path") || !v.sets("controller") || slices.Contains(near, "arguments") ||
		slices.ContainsFunc(near, func(key string) bool { return slices.Contains(tableKeys, key) })
}

// finish checks the keys against each other.
func (v *values) finish() {
	d, fields := v.declaration, v.declaration.table.Fields
	if legacy, ok := d.Defaults["_controller"]; ok {
		v.key = "defaults._controller"
		n := fields["defaults"].Fields["_controller"]
		delete(d.Defaults, "_controller")
		if d.sets("controller") {
			v.fail(n, "controller and defaults._controller are both set").With("keep controller")
		} else if d.Controller, ok = legacy.(string); !ok {
			v.text(n)
		}
	}
	switch {
	case v.failed:
	case d.sets("path") && d.sets("pattern"):
		v.fail(fields["pattern"], "path and pattern are both set").With("keep path")
	case d.isAlias() && len(d.Aliases) != 1:
		v.fail(fields["alias"], "a table with only an alias names one route").With(`write alias = "post_show"`)
	case d.isImport() && d.sets("exclude") && !slices.Contains([]string{"", "toml", "directives"}, d.loaderType):
		v.fail(fields["exclude"], "exclude applies to files and directives, not to the type %q", d.loaderType).With("remove it")
	case !d.isImport() && !d.isAlias() && d.Path == "":
		v.fail(d.table, "it has no path").With(`add path = "/...", or resource = "file.toml" to import routes`)
	}
}
