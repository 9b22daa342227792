package feed

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/routeloader"
)

// Settings is the table [feeds].
type Settings struct{ Entries map[string]Entry }

// An Entry is a table [feeds.entries.NAME].
type Entry struct {
	Title, Topic string
	Size         int
}

// Section declares [feeds], and gives each entry a controller and a route.
func Section() autowire.Option {
	return autowire.Section("feeds", Settings{}, func(settings Settings) autowire.Option {
		var options []autowire.Option
		for _, name := range slices.Sorted(maps.Keys(settings.Entries)) {
			id := "feed." + name
			options = append(options,
				autowire.Service(NewController, autowire.Name(id), autowire.Arg("entry", settings.Entries[name])),
				kernel.Routes(routeloader.Route{Name: id, Path: "/feeds/" + name, Methods: []string{"GET"}, Controller: id + ":Show"}))
		}
		return autowire.Options(options...)
	})
}

var plainName = regexp.MustCompile(`^[a-z0-9-]+$`)

// Validate is called at boot and by lint.
func (s Settings) Validate() error {
	var errs []error
	for _, name := range slices.Sorted(maps.Keys(s.Entries)) {
		if !plainName.MatchString(name) {
			errs = append(errs, fmt.Errorf("feed %q needs a name of lower-case letters, digits and hyphens", name))
		}
		if entry := s.Entries[name]; entry.Topic == "" || entry.Size < 1 {
			errs = append(errs, fmt.Errorf("feed %q needs a topic, and a size of 1 or more", name))
		}
	}
	return errors.Join(errs...)
}
