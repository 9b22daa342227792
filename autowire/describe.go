package autowire

import (
	"maps"
	"reflect"
	"slices"

	"github.com/wireloom/wireloom/autowire/internal/argument"
	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/autowire/internal/plan"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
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
	listed := c.inner().Plan().Services()
	ids := make(map[*plan.Node]string, len(listed))
	for _, s := range listed {
		ids[s.Node] = s.ID
	}
	infos := make([]ServiceInfo, len(listed))
	for i, s := range listed {
		d := s.Def
		infos[i] = ServiceInfo{
			ID: s.ID, Type: typeText(s.Type, d), Source: d.Pos().String(), Origin: originOf(d), Bundle: d.Bundle, Lifetime: s.Lifetime,
			Aliases: s.Aliases,
			Used:    s.Used, Needs: c.needsOf(s.Node, ids), NeededBy: s.NeededBy,
		}
		for _, tag := range d.Tags {
			infos[i].Tags = append(infos[i].Tags, describeTag(tag))
		}
	}
	return infos
}

// needsOf describes the arguments of n, in parameter order.
func (c *Container) needsOf(n *plan.Node, ids map[*plan.Node]string) []Dependency {
	var needs []Dependency
	describe := func(arg argument.Argument) {
		switch arg := arg.(type) {
		case argument.Service:
			e := n.Edges[arg]
			needs = append(needs, Dependency{Name: e.Need.Name, Type: typeText(e.Need.Type, e.To.Def), Service: ids[e.To], Lazy: e.Lazy, Reason: e.Why})
		case argument.Explained:
			shown := c.Mask(arg.Shown) // a section may have passed a secret on
			needs = append(needs, Dependency{Name: arg.Need.Name, Type: arg.Need.Type.String(), Value: shown, Reason: arg.Reason})
		}
	}
	n.Walk(describe)
	return needs
}

// typeText spares the reader a struct that only carries d's results.
func typeText(t reflect.Type, d *definition.Definition) string {
	if d.Results.Several && t.Name() == "" {
		return "(" + problem.Count(len(d.Parts), "result") + ")"
	}
	return t.String()
}

func originOf(d *definition.Definition) string {
	switch {
	case d.Section != nil:
		return "section"
	case d.Kind == wiring.Constructed && d.Discovered:
		return "discovered"
	}
	return [...]string{
		wiring.Constructed: "registered", wiring.Given: "value", wiring.Decorator: "decorator",
		wiring.Mock: "mock", wiring.Fallback: "default", wiring.Factory: "factory", wiring.Struct: "registered",
	}[d.Kind]
}

func describeTag(tag wiring.Tag) string {
	text := tag.Name
	for _, key := range slices.Sorted(maps.Keys(tag.Attributes)) {
		text += " " + key + "=" + tag.Attributes[key]
	}
	return text
}
