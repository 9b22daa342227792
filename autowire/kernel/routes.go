package kernel

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/autowire/kernel/internal/lint"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
	"github.com/wireloom/wireloom/internal/wiring"
	"github.com/wireloom/wireloom/routeloader"
)

func sourceName(files fs.FS, name string) string { return tomlfile.NewSource(files).Name(name) }

// loadRoutes reads the route files and adds the routes from Go. The only
// constructors that it runs are those of custom loaders.
func (k *kernel) loadRoutes(directives []routeloader.Directive) ([]routeloader.Route, problem.List) {
	options := routeloader.LoadOptions{
		Environment: k.plan.Env.Name, Expand: k.plan.Expand, Loader: k.customLoader,
		Bundles: map[string]fs.FS{}, Directives: directives,
	}
	for _, b := range k.plan.Bundles {
		if b.Files != nil {
			options.Bundles[b.Name] = b.Files
		}
	}
	var routes []routeloader.Route
	var problems problem.List
	for _, config := range slices.SortedStableFunc(slices.Values(k.plan.Configs), func(a, b wiring.Config) int { return a.Pos.Compare(b.Pos) }) {
		if config.Path != "" || config.Files == nil {
			continue
		}
		if _, err := fs.Stat(config.Files, lint.RoutesFile); !errors.Is(err, fs.ErrNotExist) {
			loaded, err := routeloader.Load(config.Files, lint.RoutesFile, options)
			routes = append(routes, loaded...)
			problems.Merge(err)
		}
	}
	for _, d := range k.plan.Definitions() {
		if d.Type == reflect.TypeFor[routeList]() {
			list, err := instance[routeList](k.services.require(d, d.Type, "the router"), "a list of routes")
			problems.Merge(err)
			if err == nil {
				routes = append(routes, list()...)
			}
		}
	}
	return routes, problems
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
	for _, d := range k.plan.Definitions() {
		methods := d.Methods.All()
		for _, method := range slices.Sorted(maps.Keys(methods)) {
			for _, text := range methods[method].Directives {
				if !strings.HasPrefix(text, "route") {
					continue
				}
				pos := d.MethodPos(method)
				pkg, _ := definition.SplitID(d.ID)
				directives = append(directives, routeloader.Directive{
					Controller: k.plan.IDOf(d) + ":" + method, Package: pkg, Text: text, File: pos.File, Line: pos.Line,
				})
			}
		}
	}
	slices.SortStableFunc(directives, func(a, b routeloader.Directive) int {
		return problem.Pos{File: a.File, Line: a.Line}.Compare(problem.Pos{File: b.File, Line: b.Line})
	})
	return directives
}

func (k *kernel) routerConfig() routeloader.Config {
	return routeloader.Config{URLs: k.urls, BaseURL: k.settings.BaseURL, TrustedProxies: k.settings.TrustedProxies}
}
