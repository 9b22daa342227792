package kernel

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/registry"
	"github.com/wireloom/wireloom/internal/tomlfile"
	"github.com/wireloom/wireloom/routeloader"
)

const routesFile = "routes.toml"

func sourceName(files fs.FS, name string) string { return tomlfile.NewSource(files).Name(name) }

// loadRoutes reads the route files and adds the routes from Go. The only
// constructors that it runs are those of custom loaders.
func (k *kernel) loadRoutes() ([]routeloader.Route, problem.List) {
	c := k.ownContainer()
	options := routeloader.LoadOptions{
		Environment: c.Environment(), Expand: k.host.Expand, Loader: k.customLoader,
		Bundles: map[string]fs.FS{}, Directives: k.directives(),
	}
	for _, b := range c.Bundles() {
		if b.Files != nil {
			options.Bundles[b.Name] = b.Files
		}
	}
	var routes []routeloader.Route
	var problems problem.List
	for _, config := range slices.SortedStableFunc(slices.Values(k.host.Configs()), func(a, b registry.Config) int { return a.Pos.Compare(b.Pos) }) {
		if config.Path != "" || config.Files == nil {
			continue
		}
		if _, err := fs.Stat(config.Files, routesFile); !errors.Is(err, fs.ErrNotExist) {
			loaded, err := routeloader.Load(config.Files, routesFile, options)
			routes = append(routes, loaded...)
			problems.Merge(err)
		}
	}
	for _, e := range k.entries() {
		if e.Type == reflect.TypeFor[routeList]() {
			list, err := instance[routeList](k.services.require(e, e.Type, "the router"), "a list of routes")
			if problems.Merge(err); err == nil {
				routes = append(routes, list()...)
			}
		}
	}
	return routes, problems
}

// ownContainer also works where the kernel did not make the container.
func (k *kernel) ownContainer() *autowire.Container {
	if k.container != nil {
		return k.container
	}
	h, _ := k.host.ByType(reflect.TypeFor[*autowire.Container](), "")
	c, _ := h.Get(context.Background(), nil)
	return c.(*autowire.Container)
}

// customLoader builds the service whose id is an import's type.
func (k *kernel) customLoader(id string) (routeloader.Loader, error) {
	service, err := k.services.ByID(id, "an import of routes")
	if err != nil {
		return nil, err
	}
	if !service.Type.Implements(reflect.TypeFor[routeloader.Loader]()) {
		return nil, fmt.Errorf("%s is no route loader\nit needs the method LoadRoutes(resource string) ([]routeloader.Route, error)", service.ID)
	}
	return instance[routeloader.Loader](service, "a route loader")
}

// directives returns the //wireloom:route comments on the services' methods.
func (k *kernel) directives() []routeloader.Directive {
	var directives []routeloader.Directive
	for _, e := range k.entries() {
		for _, method := range slices.Sorted(maps.Keys(e.Methods)) {
			for _, text := range e.Methods[method].Directives {
				if !strings.HasPrefix(text, "route") {
					continue
				}
				pos := methodPos(e, method)
				directives = append(directives, routeloader.Directive{
					Controller: e.Handle() + ":" + method, Package: e.Package, Text: text, File: pos.File, Line: pos.Line,
				})
			}
		}
	}
	slices.SortStableFunc(directives, func(a, b routeloader.Directive) int {
		return problem.Pos{File: a.File, Line: a.Line}.Compare(problem.Pos{File: b.File, Line: b.Line})
	})
	return directives
}

// methodPos returns the place of a method, or of its service if it has none.
func methodPos(e registry.Entry, method string) problem.Pos {
	return cmp.Or(problem.Method(e.Type, method), e.Pos)
}

// unloaded warns of the directives and bundles whose routes no import takes.
func (k *kernel) unloaded(routes []routeloader.Route) problem.List {
	sources, bundles := map[problem.Pos]bool{}, map[string]bool{}
	for _, r := range routes {
		first, _, _ := strings.Cut(r.File, "/")
		sources[problem.Pos{File: r.File, Line: r.Line}], bundles[first] = true, true
	}
	var warnings problem.List
	for _, d := range k.directives() {
		if pos := (problem.Pos{File: d.File, Line: d.Line}); !sources[pos] {
			warnings.Add(pos, "no import loads the route directive of %s", d.Controller).
				With("add to "+routesFile+":", "    [directives]", `    type = "directives"`, fmt.Sprintf("    resource = %q", d.Package))
		}
	}
	for _, b := range k.container.Bundles() {
		if b.Files == nil || bundles["@"+b.Name] {
			continue
		}
		if _, err := fs.Stat(b.Files, routesFile); err == nil {
			warnings.Add(problem.Pos{File: "@" + b.Name + "/" + routesFile}, "no import loads the routes of the bundle %q", b.Name).
				With("add to "+routesFile+":", "    [bundles]", `    resource = "@*/`+routesFile+`"`)
		}
	}
	return warnings
}

func (k *kernel) routerConfig() routeloader.Config {
	return routeloader.Config{URLs: k.urls, BaseURL: k.settings.BaseURL, TrustedProxies: k.settings.TrustedProxies}
}
