package view

import (
	"errors"
	"maps"
	"slices"
	"strings"
	"text/template/parse"

	"github.com/wireloom/wireloom/routeloader"
)

// checker checks the functions that a file calls, and the routes, assets and
// messages that it names in quotes.
type checker struct {
	templates *Templates
	catalog   *catalog
	file      *file
	found     *problems
}

func (c checker) fail(at parse.Node, format string, args ...any) {
	c.found.add(c.file.label, c.file.line(at), format, args...)
}

func (c checker) check() {
	for _, tree := range c.file.trees() {
		walk(tree.Root, func(n parse.Node) {
			switch n := n.(type) {
			case *parse.IdentifierNode:
				c.function(n)
			case *parse.PipeNode:
				c.pipeline(n)
			}
		})
	}
}

func (c checker) function(id *parse.IdentifierNode) {
	known, language := c.templates.functions, strings.Fields(languageFunctions)
	if known[id.Ident] == nil && !slices.Contains(language, id.Ident) {
		c.fail(id, "there is no template function %q\n%s\nany service of type template.FuncMap adds more",
			id.Ident, choices("functions", id.Ident, slices.AppendSeq(language, maps.Keys(known))))
	}
}

func (c checker) pipeline(pipe *parse.PipeNode) {
	for i, command := range pipe.Cmds {
		id, ok := command.Args[0].(*parse.IdentifierNode)
		args := slices.Clone(command.Args[1:])
		if i > 0 { // what comes down the pipe is the last argument
			var piped parse.Node = pipe.Cmds[i-1]
			if before := pipe.Cmds[i-1].Args; len(before) == 1 {
				piped = before[0]
			}
			args = append(args, piped)
		}
		if !ok || len(args) == 0 {
			continue
		}
		name, ok := args[0].(*parse.StringNode)
		if !ok {
			continue
		}
		switch id.Ident {
		case "path", "url":
			c.route(name, args[1:])
		case "t":
			c.message(name, args[1:])
		case "asset":
			if _, err := c.templates.assets.url(name.Text, c.templates.urls.Path); err != nil {
				c.fail(name, "%v", err)
			}
		}
	}
}

// names returns the names among a call's pairs, if they are all in quotes.
func (c checker) names(at parse.Node, pairs []parse.Node) (names []string, known bool) {
	if len(pairs) == 1 && pairs[0].Type() != parse.NodeString && pairs[0].Type() != parse.NodeNumber {
		return nil, false // it may be a map
	}
	if len(pairs)%2 != 0 {
		c.fail(at, pairsRule)
		return nil, false
	}
	for pair := range slices.Chunk(pairs, 2) {
		name, ok := pair[0].(*parse.StringNode)
		if !ok {
			return nil, false
		}
		names = append(names, name.Text)
	}
	return names, true
}

func (c checker) route(route *parse.StringNode, pairs []parse.Node) {
	names, known := c.names(route, pairs)
	values := map[string]any{localeKey: c.catalog.locales[0]}
	for _, name := range names {
		values[name] = 1
	}
	// The values are stand-ins, so only a missing one counts as a mistake.
	switch _, err := c.templates.urls.Path(route.Text, values); {
	case errors.Is(err, routeloader.ErrNoRoute):
		c.fail(route, "%s", strings.ReplaceAll(err.Error(), "\n    ", "\n"))
	case err != nil && known && strings.Contains(err.Error(), "there is no value for {"):
		c.fail(route, "%v", err)
	}
}

func (c checker) message(id *parse.StringNode, pairs []parse.Node) {
	c.names(id, pairs)
	if _, err := c.catalog.holder(c.catalog.locales[0], id.Text); err != nil {
		c.fail(id, "%v", err)
	}
}
