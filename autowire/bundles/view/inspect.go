package view

import (
	"errors"
	"html/template"
	"path"
	"reflect"
	"slices"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/routeloader"
)

// inspect finds what would fail newTranslator and newTemplates. It builds only
// the services of this package that those two then take, and ready functions.
func inspect(in *kernel.Inspection) error {
	c := in.Container
	all, errSources := autowire.Get[sources](c)
	files, errFiles := autowire.Get[*compiled](c)
	urls, errURLs := autowire.Get[*routeloader.URLGenerator](c)
	if err := errors.Join(errSources, errFiles, errURLs); err != nil {
		return err
	}
	services := c.Services()
	check := checker{urls: urls}
	unset := check.configure(c, services, all)

	found := slices.Clone(check.catalog.problems)
	given, more := readyFunctions(c, services)
	check.functions, check.moreFunctions = gatherFunctions(new(Templates).builtins(), given, &found), more
	found = append(found, check.check(files)...)
	if len(found) == 0 {
		warner{check, in, all, files}.run()
	}
	return errors.Join(unset, found.err())
}

// configure gets what depends on [view]. Where a variable is unset, or a value
// comes from one of the application's services, stand-ins let the rest be checked.
func (check *checker) configure(c *autowire.Container, services []autowire.ServiceInfo, all sources) (err error) {
	needsService := slices.ContainsFunc(services, func(s autowire.ServiceInfo) bool {
		return s.Bundle == bundleName && s.Origin == "section" &&
			slices.ContainsFunc(s.Needs, func(need autowire.Dependency) bool { return need.Service != "" })
	})
	if !needsService {
		check.catalog, err = autowire.Get[*catalog](c)
		if err == nil {
			check.assets, err = autowire.Get[*assets](c)
		}
	}
	if needsService || err != nil {
		standIn := settings{DefaultLocale: "en", AssetsURL: "/"}
		check.catalog, check.assets, check.unknownSettings = newCatalog(standIn, all), newAssets(standIn, all), true
	}
	return err
}

// readyFunctions returns the FuncMaps that take none of the application's code
// to get, by owner, and whether there are more.
func readyFunctions(c *autowire.Container, services []autowire.ServiceInfo) (given map[string]template.FuncMap, more bool) {
	byID := map[string]autowire.ServiceInfo{}
	for _, s := range services {
		byID[s.ID] = s
	}
	given, templates := map[string]template.FuncMap{}, byID[templatesID]
	for _, need := range templates.Needs {
		if need.Service == "" || need.Type != reflect.TypeOf(given).String() {
			continue
		}
		s := byID[need.Service]
		if s.Origin != "value" && !isOurs(s) {
			more = true
		} else if functions, err := autowire.GetByID[template.FuncMap](c, s.ID); err != nil {
			more = true // the boot reports that
		} else {
			given[owner{s.ID, s.Source}.String()] = functions
		}
	}
	return given, more || !templates.Used
}

// isOurs reports whether a bundle beside this one makes the FuncMap. Those
// build nothing until a function is called.
func isOurs(s autowire.ServiceInfo) bool {
	folder := path.Dir(reflect.TypeFor[settings]().PkgPath())
	return slices.Contains(s.Aliases, folder+"/"+s.Bundle+".FuncMap")
}
