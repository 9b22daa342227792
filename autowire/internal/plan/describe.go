package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/internal/wiring"
)

// Listed is a service with what only the whole plan knows of it.
type Listed struct {
	*Node
	ID       string // unique in the plan
	Used     bool   // if not, it is not wired
	HasUsers bool   // other services need it
	Aliases  []string
	NeededBy []string // ids and the reasons of roots, in order
}

// Services lists every service, by id.
func (p *Plan) Services() []Listed {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.planner.services()
}

func (p *planner) services() []Listed {
	nodes := slices.Clone(p.order)
	for _, d := range p.InForce(p.All(), func(d *definition.Definition) bool { return p.nodes[nodeKey{def: d}] == nil }) {
		nodes = append(nodes, &Node{Def: d, Type: d.Type, Lifetime: cmp.Or(d.Lifetime, wiring.Singleton)})
	}
	ids := p.uniqueIDs(nodes)
	aliases := map[*definition.Definition][]string{}
	for _, name := range p.Aliases() {
		d := p.LookUp(name)
		aliases[d] = append(aliases[d], name)
	}
	listed := make([]Listed, len(nodes))
	for i, n := range nodes {
		neededBy := slices.Clone(n.reasons)
		for _, user := range n.users {
			neededBy = append(neededBy, ids[user])
		}
		slices.Sort(neededBy)
		others := slices.DeleteFunc(slices.Concat([]string{n.Def.ID}, n.Def.Names, aliases[n.Def]), func(id string) bool {
			return id == ids[n] || strings.Contains(ids[n], "#") && id == n.Def.ID
		})
		listed[i] = Listed{n, ids[n], i < len(p.order), len(n.users) > 0, others, slices.Compact(neededBy)}
	}
	slices.SortFunc(listed, func(a, b Listed) int { return strings.Compare(a.ID, b.ID) })
	return listed
}

// uniqueIDs numbers the nodes that no id tells apart.
func (p *planner) uniqueIDs(nodes []*Node) map[*Node]string {
	ids, count := map[*Node]string{}, map[string]int{}
	for _, n := range slices.SortedStableFunc(slices.Values(nodes), func(a, b *Node) int { return definition.Compare(a.Def, b.Def) }) {
		var id string
		switch {
		case n.Inner != nil:
			id = n.Title()
		case n.Def.Kind == wiring.Mock:
			id = "mock " + n.Def.Short
		default:
			id = p.IDOf(n.Def)
		}
		count[id]++
		if count[id] > 1 {
			id = fmt.Sprintf("%s#%d", id, count[id])
		}
		ids[n] = id
	}
	return ids
}

// Choice is the service that a type resolves to, or the candidates for it.
type Choice struct {
	Type       string   `json:"type"`
	Service    string   `json:"service,omitempty"`
	Reason     string   `json:"reason"`
	Candidates []string `json:"candidates,omitempty"`
}

// Choices lists what each type that a definition mentions resolves to.
func (p *Plan) Choices() []Choice {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.planner.choices()
}

func (p *planner) choices() []Choice {
	var choices []Choice
	for _, t := range p.MentionedTypes() {
		c := p.choose(t, nil)
		choice := Choice{Type: t.String(), Reason: c.why}
		switch len(c.found) {
		case 0:
			continue
		case 1:
			choice.Service = p.IDOf(c.found[0])
		default:
			choice.Reason = "ambiguous until one is bound"
		}
		others := c.found
		if definition.BindsByImplementation(t) {
			others = p.Implementers(t)
		}
		for _, d := range others {
			if id := p.IDOf(d); id != choice.Service {
				choice.Candidates = append(choice.Candidates, id)
			}
		}
		choices = append(choices, choice)
	}
	slices.SortFunc(choices, func(a, b Choice) int {
		return cmp.Or(strings.Compare(strings.TrimLeft(a.Type, "*"), strings.TrimLeft(b.Type, "*")), strings.Compare(a.Service, b.Service))
	})
	return choices
}
