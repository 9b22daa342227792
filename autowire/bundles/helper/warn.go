package helper

import (
	"fmt"
	"reflect"
	"regexp"
	"slices"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
)

// nearListMethod fits the ways in which HelperMethods is misspelt.
var nearListMethod = regexp.MustCompile(`(?i)^(get|list)?helpers?_?meth[a-z]{1,4}$`)

// warn reports the helpers that nothing can call, or that offer more than was meant.
func (g *gathering) warn(in *kernel.Inspection, s settings) {
	if len(g.members) == 0 {
		return
	}
	services := in.Container.Services()
	// A bundle may ship helpers and leave their place to the application.
	own := func(members []*member) []*member {
		return slices.DeleteFunc(slices.Clone(members), func(m *member) bool {
			return slices.ContainsFunc(services, func(s autowire.ServiceInfo) bool { return s.Bundle != "" && s.Source == m.source })
		})
	}
	taken := map[string]bool{}
	for _, broker := range s.Brokers {
		for _, set := range broker.Sets {
			taken[set] = true
		}
	}
	for set, members := range g.sets {
		if members = own(members); len(members) > 0 && !taken[set] {
			in.Warn("unused-helper-set", set, fmt.Errorf("%s: no broker takes the set %q, which %s is in\n"+
				"name it among a broker's sets in services.toml, such as:\n    [helper.brokers.%s]\n    sets = [%[2]q]", members[0].source, set, members[0].id, defaultBroker))
		}
	}
	for name, members := range g.brokers {
		id, members := "helper."+name, own(members)
		needed := slices.ContainsFunc(services, func(s autowire.ServiceInfo) bool { return s.ID == id && len(s.NeededBy) > 0 })
		if len(members) > 0 && !needed && name != defaultBroker && !slices.Contains(s.Templates, name) {
			in.Warn("unused-broker", id, fmt.Errorf("%s: nothing uses the broker %q, which %s is in\nbrokers: %s\n"+
				"correct the name, give a service the argument \"@%s\", or add %[2]q to [helper] templates", members[0].source, name, members[0].id, listed(g.brokers), id))
		}
	}
	for _, m := range g.members {
		for name, signature := range m.methods {
			if nearListMethod.MatchString(name) && signature == reflect.TypeFor[func() []string]() {
				in.Warn("misspelt-helper-methods", m.id, fmt.Errorf("%s: the helper %s offers all its methods, since %s is not read\nname it HelperMethods", m.source, m.id, name))
			}
		}
	}
}
