// Package plan decides what every service receives. Definitions come in; a
// graph of nodes goes out, as plain data, with its problems. The graph grows
// root by root, so a discovered service costs nothing until it is needed.
// Faults stay on their nodes, and a report is the faults that the roots reach.
//
// Read node.go first, then planner.go and wire.go. This file is what later
// stages call.
package plan

import (
	"reflect"
	"slices"
	"sync"

	"github.com/wireloom/wireloom/autowire/internal/argument"
	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/autowire/internal/load"
	"github.com/wireloom/wireloom/autowire/internal/parameter"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
	"github.com/wireloom/wireloom/internal/wiring"
)

// A Plan is safe for concurrent use. Asking it for a service plans all that
// the service needs; neededBy says in reports who asked.
type Plan struct {
	Env         *parameter.Environment
	Bundles     []wiring.Bundle
	BundleFiles []*tomlfile.Node
	Configs     []wiring.Config
	Sources     []wiring.Source
	Checks      []wiring.Check
	// ServicesFile is what messages call the application's.
	ServicesFile string
	// Unreadable is set when configuration could not be read. Problems then has
	// just the causes, since most of what seems to be missing is not.
	Unreadable bool

	mu      sync.Mutex // no constructor runs under it
	planner *planner
	inForce []*definition.Definition
}

// New plans the services that were registered or configured by hand, unless
// the plan is for a unit.
func New(loaded *load.Result) *Plan {
	planner := newPlanner(loaded)
	planner.applyMocks()
	if loaded.App.Unit != nil {
		planner.unit = newUnit(loaded.App.Unit)
	} else {
		planner.planExplicit()
	}
	return &Plan{
		Env: loaded.Env, Bundles: loaded.Bundles, BundleFiles: loaded.BundleFiles, Configs: loaded.App.Configs, Sources: loaded.Sources, Checks: loaded.Checks,
		ServicesFile: loaded.ServicesFile(), Unreadable: loaded.Unreadable, planner: planner,
	}
}

// Definitions returns the services in force, by priority and then id. The
// caller must not change the list.
func (p *Plan) Definitions() []*definition.Definition {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.inForce == nil {
		p.inForce = p.planner.InForce(p.planner.All(), func(d *definition.Definition) bool { return d.Section == nil })
	}
	return p.inForce
}

// Implementers returns those of Definitions that implement t in their own right.
// One that a mock without t's methods has replaced is left out.
func (p *Plan) Implementers(t reflect.Type) []*definition.Definition {
	var found []*definition.Definition
	for _, d := range p.Definitions() {
		if mock := p.MockOf(d); d.Implements(t) && (mock == nil || mock.Type.Implements(t)) {
			found = append(found, d)
		}
	}
	return found
}

// InUse returns the id of a service of type t that the application uses, or "".
func (p *Plan) InUse(t reflect.Type) string {
	for _, d := range p.Definitions() {
		if d.Type == t && (d.Checked || len(p.Users(t)) > 0) {
			return d.Name()
		}
	}
	return ""
}

// MockOf returns the mock that replaces d, or nil.
func (p *Plan) MockOf(d *definition.Definition) *definition.Definition {
	return p.planner.replaced[d] // it is complete once New returns
}

// IDOf returns the shortest id that means d alone.
func (p *Plan) IDOf(d *definition.Definition) string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.planner.IDOf(d)
}

// LookUp returns the definition with an id, or nil.
func (p *Plan) LookUp(id string) *definition.Definition {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.planner.LookUp(id)
}

// Find returns the service that RequireID would, and makes no root of it.
func (p *Plan) Find(id string) (*definition.Definition, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.planner.byID(id)
}

// AdviceOnNames says how to have the methods of a service recorded, or is "".
// withheld says that its own catalog has left them out.
func (p *Plan) AdviceOnNames(id string) (advice string, withheld bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if d := p.planner.LookUp(id); d != nil {
		advice = p.planner.AdviceOnNames(d)
		return advice, advice != "" && d.Sparse
	}
	return "", false
}

// UnknownController returns the problem with a controller's id, if no service
// has it.
func (p *Plan) UnknownController(id, method string) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.planner.IsAlias(id) || len(p.planner.Matches(id)) > 0 {
		return nil
	}
	return p.planner.Unknown(id, method)
}

// Require makes a root of d, as a value of type as.
func (p *Plan) Require(d *definition.Definition, as reflect.Type, neededBy string) *Node {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.planner.require(d, as, neededBy)
}

// RequireID makes a root of the service with an id. It fails only when there is
// none: what is wrong with its needs shows in Err and Problems.
func (p *Plan) RequireID(id, neededBy string) (*Node, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	d, err := p.planner.byID(id)
	if err != nil {
		return nil, err
	}
	return p.planner.require(d, d.Type, neededBy), nil
}

// RequireHooks makes roots of the services with OnStart or OnStop, and returns
// them with their problems.
func (p *Plan) RequireHooks() ([]*Node, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	roots := p.planner.planHooks()
	return roots, problemsOf(roots...).Err()
}

// ByType plans what a parameter of type t would receive, and makes no root of
// it. It fails only when that cannot be decided: what is wrong with the needs
// of the services shows in Err.
func (p *Plan) ByType(t reflect.Type, neededBy string) (*Node, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	n := p.planner.query("it", t, func(w *wirer) argument.Argument { return w.require(t) })
	n.addReason(neededBy)
	if !n.IsQuery() {
		return n, nil
	}
	var problems problem.List
	for _, f := range n.faults {
		problems = append(problems, f.report(nil))
	}
	for _, e := range n.Edges {
		e.To.addReason(neededBy)
	}
	return n, problems.Err()
}

// Query plans what Get asks for. It fails if that cannot be built.
func (p *Plan) Query(t reflect.Type) (*Node, error) {
	return p.answer(t, func(w *wirer) argument.Argument { return w.require(t) })
}

// QueryID is Query for GetByID.
func (p *Plan) QueryID(id string, t reflect.Type) (*Node, error) {
	return p.answer(t, func(w *wirer) argument.Argument { return w.Reference(id, t, problem.Pos{}, "GetByID") })
}

func (p *Plan) answer(t reflect.Type, with func(*wirer) argument.Argument) (*Node, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	n := p.planner.query("Get", t, with)
	return n, p.planner.errorOf(n)
}

// Users returns the planned services that take a t.
func (p *Plan) Users(t reflect.Type) []*Node {
	p.mu.Lock()
	defer p.mu.Unlock()
	var users []*Node
	for _, n := range p.planner.order {
		if slices.ContainsFunc(n.Edges, func(e Edge) bool { return e.To.Type == t }) {
			users = append(users, n)
		}
	}
	return users
}

// Expand replaces the %parameters% in text.
func (p *Plan) Expand(text string) (string, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.planner.Parameters.ExpandText(text)
}

// Settings lists the parameters and sections, with secrets left out.
func (p *Plan) Settings() []load.Setting {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.planner.Settings()
}
