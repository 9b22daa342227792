package routefile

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
	table *tomlfile.Node // nil for a route that a custom loader made

	resource, loaderType, prefix, namePrefix string
	exclude                                  []string
	noSlashOnRoot                            bool
}

func (d *declaration) sets(key string) bool { return d.table != nil && d.table.Fields[key] != nil }
func (d *declaration) isImport() bool       { return d.sets("resource") }
func (d *declaration) isAlias() bool        { return d.sets("alias") && len(d.table.Keys) == 1 }

// at returns the place of a key that d sets.
func (d *declaration) at(key string) problem.Pos { return d.table.Fields[key].Pos }

func (d *declaration) label() string {
	if d.isImport() {
		return fmt.Sprintf("import %q: ", d.Name)
	}
	return d.Label()
}

// The keys of a table, by where they may stand.
var (
	routeOnlyKeys  = []string{"path", "pattern", "alias", "mount"}
	importOnlyKeys = []string{"resource", "type", "exclude", "prefix", "name_prefix", "trailing_slash_on_root"}
	tableKeys      = []string{"defaults", "requirements", "headers", "resolvers"}
	allKeys        = slices.Concat(routeOnlyKeys, importOnlyKeys, tableKeys,
		[]string{"controller", "methods", "host", "schemes", "arguments", "middleware", "condition", "priority"})
)

// declare reads one table. It returns nil if a value could not be read.
func (r reader) declare(name string, n *tomlfile.Node) *declaration {
	d := &declaration{Route: Route{Name: name, File: n.Pos.File, Line: n.Pos.Line}, table: n}
	t := &tableReader{reader: r, declaration: d}
	for _, key := range n.Keys {
		t.key = key
		switch field := n.Fields[key]; {
		case !slices.Contains(allKeys, key):
			t.reportUnknown(field)
		case d.isImport() && slices.Contains(routeOnlyKeys, key):
			t.fail(field, "an import cannot have %q", key).With("prefix goes before the imported paths, and name_prefix before their names")
		case !d.isImport() && slices.Contains(importOnlyKeys, key):
			t.fail(field, "%q is a key of imports, and this table has no resource", key).With(`add resource = "file.toml", or remove ` + key)
		default:
			t.set(field)
		}
	}
	t.readLegacyController()
	t.checkKeysTogether()
	if t.failed {
		return nil
	}
	return d
}

// set stores the value of t.key.
func (t *tableReader) set(n *tomlfile.Node) {
	switch d := t.declaration; t.key {
	case "path", "pattern":
		d.Path = address.Rooted(t.text(n))
	case "alias":
		d.Aliases = t.list(n)
	case "controller":
		d.Controller = t.text(n)
	case "mount":
		d.Mount = t.text(n)
	case "methods":
		d.Methods = t.list(n)
	case "host":
		d.Host = t.text(n)
	case "schemes":
		d.Schemes = t.list(n)
	case "defaults":
		d.Defaults = tableOf(t, n, "page = 1", t.plain)
	case "requirements":
		d.Requirements = tableOf(t, n, `id = '\d+'`, t.text)
	case "headers":
		d.Headers = tableOf(t, n, `X-Requested-With = "XMLHttpRequest"`, t.text)
	case "resolvers":
		d.Resolvers = tableOf(t, n, `user = "auth.UserResolver"`, t.text)
	case "arguments":
		d.Arguments = t.list(n)
	case "middleware":
		d.Middleware = t.list(n)
	case "condition":
		d.Condition = t.text(n)
	case "priority":
		d.Priority = int(typed[int64](t, n, "an integer"))
	case "resource":
		d.resource = t.text(n)
	case "type":
		d.loaderType = t.text(n)
	case "exclude":
		d.exclude = t.list(n)
	case "prefix":
		d.prefix = t.text(n)
	case "name_prefix":
		d.namePrefix = t.text(n)
	case "trailing_slash_on_root":
		d.noSlashOnRoot = !typed[bool](t, n, "true or false")
	}
}

func (t *tableReader) reportUnknown(n *tomlfile.Node) {
	p := t.problems.Add(n.Pos, "%sunknown key %q", t.label(), t.key)
	switch t.key {
	case "env":
		p.With(`for one environment, name the table ["when@dev".` + t.Name + "]")
	case "locale", "format":
		p.With("write defaults = { _" + t.key + ` = "..." }`)
	case "name":
		p.With("a route's name is the name of its table")
	case "options", "utf8", "stateless":
		p.With("remove it: patterns are always UTF-8, and routing keeps no state")
	default:
		p.With(cmp.Or(problem.DidYouMean(t.key, allKeys), "the keys are "+strings.Join(slices.Sorted(slices.Values(allKeys)), ", ")))
	}
	// Without the key that was meant, the route would only raise false problems.
	affectsChecks := func(key string) bool { return key == "arguments" || slices.Contains(tableKeys, key) }
	if !t.sets("path") || !t.sets("controller") && !t.sets("mount") || slices.ContainsFunc(problem.Near(t.key, allKeys), affectsChecks) {
		t.failed = true
	}
}

// readLegacyController reads Symfony 2's defaults._controller.
func (t *tableReader) readLegacyController() {
	legacy, ok := t.Defaults["_controller"]
	if !ok {
		return
	}
	delete(t.Defaults, "_controller")
	t.key = "defaults._controller"
	n := t.table.Fields["defaults"].Fields["_controller"]
	switch controller, isText := legacy.(string); {
	case t.sets("controller"):
		t.fail(n, "controller and defaults._controller are both set").With("keep controller")
	case isText:
		t.Controller = controller
	default:
		typed[string](t, n, "a string") // reports it
	}
}

func (t *tableReader) checkKeysTogether() {
	d, fields := t.declaration, t.table.Fields
	switch {
	case t.failed:
	case d.sets("path") && d.sets("pattern"):
		t.fail(fields["pattern"], "path and pattern are both set").With("keep path")
	case d.isAlias() && len(d.Aliases) != 1:
		t.fail(fields["alias"], "a table with only an alias names one route").With(`write alias = "post_show"`)
	case d.isImport() && d.sets("exclude") && !slices.Contains([]string{"", "toml", "directives"}, d.loaderType):
		t.fail(fields["exclude"], "exclude applies to files and directives, not to the type %q", d.loaderType).With("remove it")
	case !d.isImport() && !d.isAlias() && d.Path == "":
		t.fail(d.table, "it has no path").With(`add path = "/...", or resource = "file.toml" to import routes`)
	}
}
