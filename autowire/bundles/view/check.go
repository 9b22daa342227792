package view

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"text/template/parse"

	"github.com/wireloom/wireloom/routeloader"
)

// checker checks the functions that templates call, and the routes, assets and
// messages that they name in quotes.
type checker struct {
	functions functions
	urls      *routeloader.URLGenerator
	assets    *assets
	catalog   *catalog
	// These are set while nothing is built, for what only the boot can tell.
	moreFunctions, unknownSettings bool
}

// check returns all that is wrong with the templates.
func (c checker) check(files *compiled) problems {
	found := slices.Clone(files.problems)
	for _, f := range files.library {
		report := func(at parse.Node, err error) {
			if err != nil {
				found.add(f.label, f.line(at), "%v", err)
			}
		}
		f.walk(func(n parse.Node) {
			if id, ok := n.(*parse.IdentifierNode); ok {
				report(id, c.function(id.Ident))
			}
		})
		for _, v := range f.invocations() {
			target := v.target()
			if target == nil {
				continue
			}
			switch v.function.Ident {
			case "path", "url":
				report(target, checkPairs(v))
				report(target, c.route(v))
			case "t":
				report(target, checkPairs(v))
				report(target, c.message(target.Text))
			case "asset":
				_, err := c.assets.url(target.Text, c.urls.Path)
				report(target, err)
			}
		}
	}
	return found
}

func (c checker) function(name string) error {
	if c.moreFunctions || c.functions[name] != nil {
		return nil
	}
	language := strings.Fields(languageFunctions)
	if slices.Contains(language, name) {
		return nil
	}
	return fmt.Errorf("there is no template function %q\n%s\nany service of type template.FuncMap adds more",
		name, choices("functions", name, slices.AppendSeq(language, maps.Keys(c.functions))))
}

func checkPairs(v invocation) error {
	if len(v.args)%2 == 0 && !v.mayPassMap() {
		return errors.New(pairsRule)
	}
	return nil
}

func (c checker) route(v invocation) error {
	given, known := v.values()
	values := map[string]any{localeKey: c.catalog.locales[0]}
	for name := range given {
		values[name] = 1
	}
	// The values are stand-ins, so only a missing one counts as a mistake.
	switch _, err := c.urls.Path(v.target().Text, values); {
	case errors.Is(err, routeloader.ErrNoRoute):
		return errors.New(strings.ReplaceAll(err.Error(), "\n    ", "\n"))
	case err != nil && known && strings.Contains(err.Error(), "there is no value for {"):
		return err
	}
	return nil
}

func (c checker) message(id string) error {
	if len(c.catalog.problems) > 0 { // a broken file may hold it
		return nil
	}
	for _, messages := range c.catalog.messages {
		if _, ok := messages[id]; ok && c.unknownSettings { // any locale may be the default
			return nil
		}
	}
	_, err := c.catalog.holder(c.catalog.locales[0], id)
	return err
}
