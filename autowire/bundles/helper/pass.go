package helper

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
)

// A member is a helper that has not been built.
type member struct {
	definition autowire.Definition // valid only during the pass
	id, source string
	key        string // unique among the members, even where ids are not
	methods    map[string]reflect.Type
}

// gathering is the state of the pass.
type gathering struct {
	definitions   *autowire.Definitions
	members       []*member
	brokers, sets map[string][]*member
	problems      []error
}

// defineBrokers adds a service for each broker, and one for the templates.
func (s settings) defineBrokers(definitions *autowire.Definitions) error {
	g := &gathering{definitions: definitions, brokers: map[string][]*member{defaultBroker: nil}, sets: map[string][]*member{}}
	for i, d := range definitions.Tagged(tagName) {
		g.enrol(d, i)
	}
	g.addSets(s.Brokers)
	for _, name := range slices.Sorted(maps.Keys(g.brokers)) {
		methods, clashes := offered(g.brokers[name])
		for _, c := range clashes {
			g.reportClash(c, "the broker "+strconv.Quote(name))
		}
		g.define(newBroker, "helper."+name, g.brokers[name], contents{name, methods})
	}
	g.defineFuncMap(s.Templates)
	definitions.Add(kernel.Check(func(in *kernel.Inspection) error {
		g.warn(in, s)
		return nil
	}))
	return errors.Join(g.problems...)
}

func (g *gathering) fail(d autowire.Definition, format string, args ...any) {
	g.problems = append(g.problems, fmt.Errorf("%s: %s", d.Source(), fmt.Sprintf(format, args...)))
}

// failSection reports a problem at the line of [helper].
func (g *gathering) failSection(format string, args ...any) {
	for _, d := range g.definitions.All() {
		if d.Type() == reflect.TypeFor[settings]() {
			g.fail(d, "[helper]: "+format, args...)
		}
	}
}

// enrol puts a helper into the brokers and sets that its tags name.
func (g *gathering) enrol(d autowire.Definition, index int) {
	methods, err := methodsOf(d.Type())
	if err != nil {
		g.fail(d, "the helper %s %v", d.ID(), err)
	}
	m := &member{definition: d, id: d.ID(), source: d.Source(), key: strconv.Itoa(index), methods: methods}
	g.members = append(g.members, m)
	for _, attributes := range d.Tags(tagName) {
		if len(attributes) == 0 {
			attributes = map[string]string{"broker": defaultBroker}
		}
		for _, kind := range slices.Sorted(maps.Keys(attributes)) {
			name, groups := attributes[kind], map[string]map[string][]*member{"broker": g.brokers, "set": g.sets}[kind]
			if groups == nil {
				g.fail(d, "%s: the tag %q has no attribute %q\nit takes broker and set", d.ID(), tagName, kind)
			} else if err := checkName(kind, name); err != nil {
				g.fail(d, "%s: %v", d.ID(), err)
			} else {
				groups[name] = union(groups[name], m)
			}
		}
	}
}

func union(members []*member, more ...*member) []*member {
	for _, m := range more {
		if !slices.Contains(members, m) {
			members = append(members, m)
		}
	}
	return members
}

func (g *gathering) addSets(brokers map[string]brokerSettings) {
	for _, name := range slices.Sorted(maps.Keys(brokers)) {
		if err := checkName("broker", name); err != nil {
			g.failSection("%v", err)
			continue
		}
		members := g.brokers[name]
		for _, set := range brokers[name].Sets {
			if g.sets[set] == nil {
				g.failSection("the broker %q takes the set %q, which no helper is in\nsets: %s\n"+
					"put a helper in it: tags = [{ name = %q, set = %[2]q }]", name, set, listed(g.sets), tagName)
			}
			members = union(members, g.sets[set]...)
		}
		g.brokers[name] = members
	}
}

// defineFuncMap offers the methods of some brokers as one template.FuncMap.
func (g *gathering) defineFuncMap(brokers []string) {
	var members []*member
	for _, name := range brokers {
		if _, ok := g.brokers[name]; !ok {
			g.failSection("templates names the broker %q, which does not exist\nbrokers: %s", name, listed(g.brokers))
		}
		members = union(members, g.brokers[name]...)
	}
	methods, clashes := offered(members)
	for _, c := range clashes {
		reported := slices.ContainsFunc(brokers, func(name string) bool {
			return slices.Contains(g.brokers[name], c.first) && slices.Contains(g.brokers[name], c.second)
		})
		if !reported {
			g.reportClash(c, "the brokers that [helper] templates names")
		}
	}
	if len(members) > 0 {
		g.define(newFuncMap, "helper.FuncMap", members, contents{strings.Join(brokers, ", "), methods})
	}
}

// define adds a service that receives its helpers lazily, through a tag that
// is its own id.
func (g *gathering) define(constructor any, id string, members []*member, c contents) {
	for _, m := range members {
		m.definition.Apply(autowire.Tag(id, map[string]string{"key": m.key}))
	}
	g.definitions.Add(autowire.Service(constructor, autowire.Name(id), autowire.Arg("0", c), autowire.Arg("1", autowire.Tagged(id))))
}

// A clash is one name that two helpers offer.
type clash struct {
	name          string
	first, second *member
}

func offered(members []*member) (map[string]method, []clash) {
	methods, owners := map[string]method{}, map[string]*member{}
	var clashes []clash
	for _, m := range members {
		for _, name := range slices.Sorted(maps.Keys(m.methods)) {
			if first := owners[name]; first != nil {
				clashes = append(clashes, clash{name, first, m})
				continue
			}
			owners[name] = m
			methods[name] = method{name: name, helper: m.definition.ID(), key: m.key, signature: m.methods[name]}
		}
	}
	return methods, clashes
}

func (g *gathering) reportClash(c clash, where string) {
	first, second := c.first.definition, c.second.definition
	g.fail(second, "two helpers offer %q in %s\n    %s  %s\n    %s  %s\n"+
		"rename one method, leave it out of its helper's HelperMethods, or move a helper to another broker",
		c.name, where, first.ID(), first.Source(), second.ID(), second.Source())
}

func listed[T any](byName map[string]T) string {
	if len(byName) == 0 {
		return "none"
	}
	return strings.Join(slices.Sorted(maps.Keys(byName)), ", ")
}
