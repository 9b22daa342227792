package session

import (
	"errors"
	"fmt"
	"slices"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
)

// inspect finds what would fail newCookieStore, and warns of what has no effect.
func inspect(in *kernel.Inspection) error {
	warnOfRoutes(in)
	var section, cookieStore autowire.ServiceInfo
	for _, s := range in.Container.Services() {
		if s.Bundle == bundleName && s.Origin == "section" {
			section = s
		} else if s.Bundle == bundleName && s.ID == storeID {
			cookieStore = s
		}
	}
	if slices.ContainsFunc(section.Needs, func(need autowire.Dependency) bool { return need.Service != "" }) {
		return nil // a value comes from one of the application's services, which only the boot builds
	}
	s, err := autowire.Get[settings](in.Container)
	if err != nil {
		return err
	}
	s.warnOfOrigins(in, section.Source)
	if cookieStore.ID == "" {
		s.warnOfSecret(in, section.Source)
	}
	if len(cookieStore.NeededBy) == 0 {
		return nil
	}
	var problems []error
	for _, weak := range s.weakSecrets(in.Container.Environment()) {
		problems = append(problems, fmt.Errorf("%s: %w", section.Source, weak))
	}
	return errors.Join(problems...)
}
