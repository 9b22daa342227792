package autowire

import (
	"context"
	"fmt"
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/registry"
	"github.com/wireloom/wireloom/internal/tomlfile"
)

// face is the container as the kernel and the test kit see it.
type face struct{ core *core }

// locked gives the planner to one caller at a time.
func (f face) locked() (*planner, func()) {
	f.core.planning.Lock()
	return f.core.plan, f.core.planning.Unlock
}

func (f face) ByID(id, neededBy string) (registry.Handle, error) {
	p, unlock := f.locked()
	defer unlock()
	d, err := p.byID(id)
	if err != nil {
		return registry.Handle{}, err
	}
	return f.handle(p.root(p.nodeFor(d, d.typ)), neededBy), nil
}

func (f face) ByType(t reflect.Type, neededBy string) (registry.Handle, error) {
	p, unlock := f.locked()
	defer unlock()
	n := p.query("it", t, func(w *wirer) argument { return w.require(t) })
	if n.def.typ != nil {
		return f.handle(n, neededBy), nil
	}
	var problems problem.List
	for _, fault := range n.faults {
		problems = append(problems, fault.report(nil))
	}
	for _, e := range n.edges {
		e.to.addReason(neededBy)
	}
	return f.handle(n, neededBy), problems.Err()
}

func (f face) Users(t reflect.Type) []registry.Handle {
	p, unlock := f.locked()
	defer unlock()
	var users []registry.Handle
	for _, n := range p.order {
		if slices.ContainsFunc(n.edges, func(e edge) bool { return e.to.typ == t }) {
			users = append(users, f.handle(n, ""))
		}
	}
	return users
}

// handle plans n and returns its handle. The planner must be locked.
func (f face) handle(n *node, neededBy string) registry.Handle {
	c := f.core
	c.plan.wireNew()
	n.addReason(neededBy)
	service := n
	for service.inner != nil {
		service = service.inner
	}
	h := registry.Handle{ID: n.typ.String(), Type: n.typ, Shared: n.lifetime == singleton, Scoped: n.scoped, Methods: service.def.methods.All()}
	if n.def.typ != nil {
		h.ID = c.plan.handle(service.def)
	}
	h.Err = func() error {
		if !n.broken {
			return nil
		}
		p, unlock := f.locked()
		defer unlock()
		return p.errorOf(n)
	}
	h.Prepare = func() error {
		if err := h.Err(); err != nil {
			return err
		}
		return c.prepare(n)
	}
	h.Get = func(ctx context.Context, r *http.Request) (any, error) {
		if err := h.Err(); err != nil {
			return nil, err
		}
		return c.get(ctx, n, r)
	}
	return h
}

func (c *core) prepare(n *node) error {
	if n.lifetime == singleton {
		_, err := c.resolve(n, caller{})
		return err
	}
	for _, e := range n.edges {
		if !e.lazy {
			if err := c.prepare(e.to); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *core) get(ctx context.Context, n *node, r *http.Request) (any, error) {
	by := caller{request: r}
	if n.lifetime != singleton && ctx != nil {
		by.scope, _ = ctx.Value(scopeKey{c}).(*scope)
	}
	if by.request == nil && by.scope != nil {
		by.request = by.scope.request
	}
	if err := c.usable(by); err != nil {
		return nil, err
	}
	v, err := c.resolve(n, by)
	if err != nil {
		return nil, err
	}
	return v.Interface(), nil
}

func (f face) Begin(r *http.Request) (context.Context, func() error) {
	s := &scope{Context: r.Context(), core: f.core, request: r}
	return s, s.end
}

func (f face) Entries() []registry.Entry {
	p, unlock := f.locked()
	defer unlock()
	var entries []registry.Entry
	for _, d := range p.inForce(p.all, func(d *definition) bool { return d.section == nil }) {
		pkg, _ := splitID(d.id)
		entries = append(entries, registry.Entry{
			ID: d.name(), Package: pkg, Type: d.typ, Pos: d.pos(), Priority: d.Priority, Tags: d.Tags, Methods: d.methods.All(),
			Explicit: d.checked, Fallback: d.kind == registry.Fallback, Mock: p.replaced[d].typeOrNil(),
			Handle: func() string {
				_, unlock := f.locked()
				defer unlock()
				return p.handle(d)
			},
			Require: func(as reflect.Type, neededBy string) registry.Handle {
				_, unlock := f.locked()
				defer unlock()
				return f.handle(p.root(p.nodeFor(d, as)), neededBy)
			},
		})
	}
	return entries
}

func (d *definition) typeOrNil() reflect.Type {
	if d == nil {
		return nil
	}
	return d.typ
}

func (f face) RequireHooks() {
	p, unlock := f.locked()
	defer unlock()
	p.planHooks()
}

func (f face) StartBuilt(ctx context.Context) error { return f.core.startBuilt(ctx) }

func (f face) Problems(toServe bool) problem.List {
	p, unlock := f.locked()
	defer unlock()
	all := p.allProblems()
	if !toServe || !slices.ContainsFunc(all, isUnset) {
		return all
	}
	isCommand := func(reason string) bool { return strings.HasPrefix(reason, registry.CommandReason) }
	forCommands := reachedFrom(slices.DeleteFunc(slices.Clone(p.roots), func(n *node) bool { return !slices.ContainsFunc(n.reasons, isCommand) })...)
	serving := slices.DeleteFunc(slices.Clone(p.roots), func(n *node) bool {
		return forCommands[n] && !slices.ContainsFunc(n.reasons, func(reason string) bool { return !isCommand(reason) })
	})
	return slices.Concat(slices.DeleteFunc(all, isUnset), p.problemsOf(serving...), p.problems)
}

func isUnset(p *problem.Problem) bool { return p.Unset }

func (f face) Unmatched() problem.List {
	p, unlock := f.locked()
	defer unlock()
	var problems problem.List
	for _, b := range p.bindings.unmatched {
		asked := func(other *binding) bool { return other.name == b.name && other.Interface != nil }
		if !slices.ContainsFunc(p.bindings.unmatched, asked) {
			problems.Add(b.Pos, "bind %q: no constructor or action takes a type of this name", b.name).With("correct or remove the binding")
		}
	}
	return problems
}

func (f face) UnusedMocks() problem.List {
	p, unlock := f.locked()
	defer unlock()
	return p.unusedMocks()
}

func (f face) Expand(text string) (string, error) {
	p, unlock := f.locked()
	defer unlock()
	n := &tomlfile.Node{Value: text}
	defer delete(p.parameters.texts, n)
	e, err := p.parameters.expand(n, nil)
	if err != nil {
		return "", err
	}
	expanded, complete := e.text()
	if !complete {
		return "", fmt.Errorf("%s needs a service, which is built too late for this\nuse a parameter or an environment variable", join(e.external))
	}
	return expanded, nil
}

func (f face) Configs() []registry.Config { return f.core.plan.app.Configs }

func (f face) Settings() []registry.Setting {
	p, unlock := f.locked()
	defer unlock()
	return p.settings()
}

func (f face) Choices() []registry.Choice {
	p, unlock := f.locked()
	defer unlock()
	return p.choices()
}
