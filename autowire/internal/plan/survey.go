package plan

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/autowire/internal/parameter"
)

// A Survey is what the checks for warnings read, once all roots are planned.
type Survey struct {
	Services []Listed
	// Idle are the definitions that were registered or configured by hand, and
	// that another has overridden or, as a decorator, that wrap nothing planned.
	Idle []*definition.Definition
	// Excused are those that a mock keeps from being used, or that another
	// environment may use.
	Excused        map[*definition.Definition]bool
	Tags           []string // that something collects
	MentionedTypes []reflect.Type
}

// Survey describes the whole plan. texts are the strings in the files, for any
// environment.
func (p *Plan) Survey(texts []string) Survey {
	p.mu.Lock()
	defer p.mu.Unlock()
	planner := p.planner
	s := Survey{Services: planner.services(), Excused: planner.usedElsewhere(texts), Tags: planner.AskedTags(), MentionedTypes: planner.MentionedTypes()}
	for _, d := range planner.All() {
		if !d.Checked || !definition.Live(d) {
			continue
		}
		s.Excused[d] = s.Excused[d] || planner.spared[d]
		wrapsNothing := d.IsDecorator() && !slices.ContainsFunc(planner.order, func(n *Node) bool { return n.Def == d })
		if wrapsNothing || planner.Overridden(d) {
			s.Idle = append(s.Idle, d)
		}
	}
	return s
}

// usedElsewhere returns the services that a file names or that have lost to a
// binding, and all that they need.
func (p *planner) usedElsewhere(texts []string) map[*definition.Definition]bool {
	trial := newPlanner(p.Result)
	trial.unmocked, trial.quiet = true, true
	roots := slices.DeleteFunc(slices.Clone(p.All()), func(d *definition.Definition) bool { return !definition.Live(d) || !p.LostToBinding(d) })
	for _, text := range texts {
		id, _, _ := strings.Cut(strings.TrimLeft(text, "@?"), ":")
		roots = append(roots, p.LookUp(id))
	}
	for _, d := range roots {
		if d != nil && !d.IsDecorator() {
			trial.nodeFor(d, d.Type)
		}
	}
	trial.wireNew()
	used := map[*definition.Definition]bool{}
	for _, n := range trial.order {
		used[n.Def] = true
	}
	return used
}

// UnreadParameters returns those that no service reads, used or not, and that are
// not among mentioned. It also returns the names that are read.
func (p *Plan) UnreadParameters(mentioned []string) (unread []*parameter.Parameter, read []string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	parameters := p.planner.Parameters
	for _, name := range mentioned {
		parameters.Get(name)
	}
	unread, read = parameters.Unread()
	if len(unread) == 0 {
		return nil, read
	}
	// A service that is not in use here may be in another environment.
	trial := newPlanner(p.planner.Result)
	trial.unmocked, trial.quiet = true, true
	for _, d := range trial.All() {
		if p.planner.nodes[nodeKey{def: d}] == nil && definition.Live(d) {
			w := wirer{planner: trial, node: &Node{Def: d, Type: d.Type}}
			w.wire()
		}
	}
	return parameters.Unread()
}

// HowToSet returns the words that say where a setting goes, and the lines that
// give it to d.
func (p *Plan) HowToSet(d *definition.Definition, inTOML, inGo string) (where, lines string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return "add this " + p.planner.settingsPlace() + ":", strings.Join(p.planner.setting(d, inTOML, inGo), "\n")
}

// HowToBind returns the lines that say how to choose d for the interface t.
func (p *Plan) HowToBind(t reflect.Type, d *definition.Definition) []string {
	p.mu.Lock()
	defer p.mu.Unlock()
	if name := p.planner.bindKey(t); name != "" && len(p.Configs) > 0 {
		return []string{"to use it, add this to " + p.ServicesFile + ":", "    [bind]", fmt.Sprintf("    %q = %q", name, p.planner.IDOf(d))}
	}
	return []string{"to use it, add this option:", p.planner.line("autowire.Bind[%s, %s](),", t, d.Type)}
}
