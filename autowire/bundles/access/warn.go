package access

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
)

// warn reports a guard that guards nothing, and a checker with nobody to ask.
func warn(in *kernel.Inspection) error {
	var section, checker autowire.ServiceInfo
	var idle []string
	for _, s := range in.Container.Services() {
		switch {
		case s.Bundle != bundleName:
		case s.Origin == "section":
			section = s
		case s.Type == reflect.TypeFor[*Checker]().String():
			checker = s
		case s.Type == reflect.TypeFor[routeGuard]().String() && len(s.NeededBy) == 0:
			idle = append(idle, s.ID)
		}
	}
	for _, id := range idle {
		in.Warn("unused-guard", id, fmt.Errorf("%s: no route has the guard %s, so it protects nothing\n"+
			"remove it from guards, or add to a route or an import:\n    middleware = [%[2]q]", section.Source, id))
	}
	asked := slices.ContainsFunc(checker.NeededBy, func(id string) bool { return !slices.Contains(idle, id) })
	if asked && !slices.ContainsFunc(checker.Needs, func(need autowire.Dependency) bool { return need.Service != "" }) {
		in.Warn("no-voter", bundleName, fmt.Errorf("%s: no service is a voter, so all access is denied\n"+
			"give a service the method VoteOnAccess(ctx context.Context, attribute string, subject any) (bool, error)", section.Source))
	}
	return nil
}
