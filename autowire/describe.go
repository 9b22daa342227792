package autowire

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/registry"
	"github.com/wireloom/wireloom/internal/tomlfile"
)

// ServiceInfo describes a service for debugging. It holds no value from the
// environment.
type ServiceInfo struct {
	ID      string   `json:"id"`                // unique in the container
	Aliases []string `json:"aliases,omitempty"` // its other ids, the full one first
	Type    string   `json:"type"`
	Source  string   `json:"source"` // file:line
	// Origin is "discovered", "registered", "value", "factory", "decorator",
	// "section", "mock", or "default" for one of the kernel's.
	Origin   string   `json:"origin"`
	Bundle   string   `json:"bundle,omitempty"` // that it comes from, if any
	Lifetime string   `json:"lifetime"`
	Tags     []string `json:"tags,omitempty"`
	// Used is false for a discovered service that no root needs. Such a
	// service is neither checked nor built, and its Needs are not known.
	Used     bool         `json:"used"`
	Needs    []Dependency `json:"needs,omitempty"`
	NeededBy []string     `json:"neededBy,omitempty"` // ids, routes and commands
}

// Dependency is what one parameter of a constructor receives, and why.
type Dependency struct {
	Name    string `json:"name,omitempty"`
	Type    string `json:"type"`
	Service string `json:"service,omitempty"` // an id, or else
	Value   string `json:"value,omitempty"`   // the value as it was written
	Lazy    bool   `json:"lazy,omitempty"`
	Reason  string `json:"reason"`
}

// Services describes every service as planned so far, by id. It builds nothing.
func (c *Container) Services() []ServiceInfo {
	c.core.planning.Lock()
	defer c.core.planning.Unlock()
	p := c.core.plan

	nodes := slices.Clone(p.order)
	for _, d := range p.inForce(p.all, func(d *definition) bool { return p.nodes[nodeKey{def: d}] == nil }) {
		nodes = append(nodes, &node{def: d, typ: d.typ, lifetime: cmp.Or(d.Lifetime, singleton)})
	}
	ids := p.uniqueIDs(nodes)
	aliases := map[*definition][]string{}
	for _, name := range slices.Sorted(maps.Keys(p.aliases)) {
		if d, err := p.find(name); err == nil {
			aliases[d] = append(aliases[d], name)
		}
	}
	infos := make([]ServiceInfo, len(nodes))
	for i, n := range nodes {
		d := n.def
		info := ServiceInfo{
			ID: ids[n], Type: n.typ.String(), Source: d.pos().String(), Origin: d.origin(), Bundle: d.bundle, Lifetime: n.lifetime,
			Used: i < len(p.order), NeededBy: slices.Clone(n.reasons),
		}
		info.Aliases = slices.DeleteFunc(slices.Concat([]string{d.id}, d.Names, aliases[d]), func(id string) bool { return id == info.ID })
		for _, tag := range d.Tags {
			info.Tags = append(info.Tags, describeTag(tag))
		}
		for _, e := range n.edges {
			info.Needs = append(info.Needs, Dependency{Name: e.need.name, Type: e.need.typ.String(), Service: ids[e.to], Lazy: e.lazy, Reason: e.why})
		}
		for _, constant := range n.constants {
			constant.Value = p.env.mask(constant.Value) // a section may have passed one on
			info.Needs = append(info.Needs, constant)
		}
		for _, user := range n.users {
			info.NeededBy = append(info.NeededBy, ids[user])
		}
		slices.Sort(info.NeededBy)
		info.NeededBy = slices.Compact(info.NeededBy)
		infos[i] = info
	}
	slices.SortFunc(infos, func(a, b ServiceInfo) int { return strings.Compare(a.ID, b.ID) })
	return infos
}

// uniqueIDs numbers the nodes that no id tells apart.
func (p *planner) uniqueIDs(nodes []*node) map[*node]string {
	ids, count := map[*node]string{}, map[string]int{}
	for _, n := range slices.SortedStableFunc(slices.Values(nodes), func(a, b *node) int { return compareDefinitions(a.def, b.def) }) {
		var id string
		switch {
		case n.inner != nil:
			id = n.title()
		case n.def.kind == registry.Mock:
			id = "mock " + n.def.short
		default:
			id = p.handle(n.def)
		}
		if count[id]++; count[id] > 1 {
			id = fmt.Sprintf("%s#%d", id, count[id])
		}
		ids[n] = id
	}
	return ids
}

func (d *definition) origin() string {
	switch {
	case d.section != nil:
		return "section"
	case d.kind == registry.Constructed && d.discovered:
		return "discovered"
	}
	return [...]string{
		registry.Constructed: "registered", registry.Given: "value", registry.Decorator: "decorator",
		registry.Mock: "mock", registry.Fallback: "default", registry.Factory: "factory",
	}[d.kind]
}

func describeTag(tag registry.Tag) string {
	text := tag.Name
	for _, key := range slices.Sorted(maps.Keys(tag.Attributes)) {
		text += " " + key + "=" + tag.Attributes[key]
	}
	return text
}

// settings lists the parameters, and the keys of the sections with their defaults.
func (b *blueprint) settings() []registry.Setting {
	var settings []registry.Setting
	for _, p := range b.parameters.all() {
		settings = append(settings, registry.Setting{Section: "parameters", Name: p.name(), Value: b.env.mask(show(p.value)), Source: p.value.Pos.String()})
	}
	for _, s := range b.sections {
		flatten(nil, merge(tableOf(s.Defaults), s.table), func(path []string, value *tomlfile.Node) {
			settings = append(settings, registry.Setting{
				Section: s.Name, Name: strings.Join(path, "."), Value: show(value), Source: cmp.Or(value.Pos.String(), "default"), Pos: value.Pos,
			})
		})
	}
	return settings
}

// tableOf returns the table that would decode into the struct v.
func tableOf(v reflect.Value) *tomlfile.Node {
	table := &tomlfile.Node{Fields: map[string]*tomlfile.Node{}}
	for f, field := range v.Fields() {
		key, inline := keyOf(f)
		switch {
		case inline:
			table = merge(table, tableOf(field))
			continue
		case key == "":
			continue
		case isRecord(f.Type):
			table.Fields[key] = tableOf(field)
		case isCollection(f.Type):
			table.Fields[key] = treeOf(field, table.Pos)
		default:
			table.Fields[key] = nodeOf(field.Interface(), table.Pos)
		}
		table.Keys = append(table.Keys, key)
	}
	return table
}

// choices lists what each type that a definition mentions resolves to.
func (p *planner) choices() []registry.Choice {
	var choices []registry.Choice
	p.bindings.known = nil
	for _, types := range p.knownTypes() {
		for _, t := range types {
			c := p.choose(t, nil)
			choice := registry.Choice{Type: t.String(), Reason: c.why}
			switch len(c.found) {
			case 0:
				continue
			case 1:
				choice.Service = p.handle(c.found[0])
			default:
				choice.Reason = "ambiguous until one is bound"
			}
			others := c.found
			if bindsByImplementation(t) {
				others = p.implementers(t)
			}
			for _, d := range others {
				if id := p.handle(d); id != choice.Service {
					choice.Candidates = append(choice.Candidates, id)
				}
			}
			choices = append(choices, choice)
		}
	}
	slices.SortFunc(choices, func(a, b registry.Choice) int {
		return cmp.Or(strings.Compare(strings.TrimLeft(a.Type, "*"), strings.TrimLeft(b.Type, "*")), strings.Compare(a.Service, b.Service))
	})
	return choices
}
