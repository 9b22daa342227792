package resolver

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"

	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/resolver/internal/nullable"

	"github.com/wireloom/wireloom/internal/problem"
)

// binder stores one argument in dst, which is addressable and zero, or returns
// ErrSkip.
type binder func(c *call, dst reflect.Value) error

// source is a value resolver, built in or not.
type source struct {
	id       string
	priority int
	// offer returns how the source would supply p, or nil.
	offer func(an *analysis, p *parameter) binder
	// guesses marks a source that goes by an argument's shape alone. It must
	// not catch what another skipped: a missing user is not read from the body.
	guesses bool
	user    bool // a user's resolver may skip, and sees the request
}

func sources(registered []Registration) []source {
	all := []source{
		{id: "request", priority: 200, offer: (*analysis).fromRequest},
		{id: "attribute", priority: 100, offer: (*analysis).fromAttribute},
		{id: "input", priority: -50, offer: (*analysis).fromInput, guesses: true},
		{id: "variadic", priority: -100, offer: (*analysis).fromVariadic},
		{id: "default", priority: -150, offer: (*analysis).fromDefault},
	}
	for _, r := range registered {
		all = append(all, source{id: r.ID, priority: r.Priority, offer: r.offer, user: true})
	}
	slices.SortStableFunc(all, func(a, b source) int {
		return cmp.Or(cmp.Compare(b.priority, a.priority), cmp.Compare(a.id, b.id))
	})
	return all
}

// serviceSource is asked last of all, because asking for a type makes its
// constructor count.
func serviceSource() source { return source{id: "service", offer: (*analysis).fromService} }

func (r Registration) offer(an *analysis, p *parameter) binder {
	if !r.supports(an, p) {
		return nil
	}
	return func(c *call, dst reflect.Value) error {
		v, err := r.Resolver.Resolve(c.R, *p.Argument)
		switch {
		case err != nil:
			return err
		case nullable.IsNil(v):
			return ErrSkip
		case !reflect.TypeOf(v).AssignableTo(dst.Type()):
			return fmt.Errorf("the value resolver %s gave a %T for %s", shortID(r.ID), v, p)
		}
		dst.Set(reflect.ValueOf(v))
		return nil
	}
}

func (r Registration) supports(an *analysis, p *parameter) bool {
	defer func() {
		if v := recover(); v != nil {
			p.unsure = true
			an.fail("the value resolver %s panicked when asked about %s: %v", shortID(r.ID), p, v).Because(ErrUnresolved)
		}
	}()
	return r.Resolver.Supports(Argument{Name: p.Name, Type: p.Type, Optional: p.Optional, Route: p.Route})
}

// parameter is an argument under analysis.
type parameter struct {
	*Argument
	index     int
	pinned    bool
	unsure    bool // a resolver could not say whether it supports the argument
	binders   []binder
	byUser    bool
	stage     stage
	noService error // why the container has nothing for it
}

func (p *parameter) String() string {
	if p.Name == "" {
		return fmt.Sprintf("argument %d (%s)", p.index+1, p.Type)
	}
	return p.Name + " " + p.Type.String()
}

// stage orders the work of a request, so that a bad placeholder or a refusal
// by a value resolver is answered before a body is read.
type stage int

const (
	stagePath stage = iota
	stageValue
	stageInput
	stageErrors
)

// step fills one slot.
type step struct {
	slot  int
	stage stage
	bind  binder
}

// plan chooses the resolvers of every argument.
func (an *analysis) plan() {
	params := make([]*parameter, len(an.Arguments))
	for i := range params {
		params[i] = &parameter{Argument: &an.Arguments[i], index: i, stage: stageValue}
	}
	if an.pin(params); an.forward {
		an.inheritPins(params)
	}
	for _, p := range params {
		for _, s := range an.res.sources {
			if !p.pinned && (!s.guesses || len(p.binders) == 0 && !p.unsure) && an.ask(s, p) && !s.user {
				break
			}
		}
	}
	if an.pair(params); an.forward {
		an.guardBody()
	}
	for _, p := range params {
		if len(p.binders) == 0 && !p.pinned && !p.unsure && !an.absent(p, params) && !an.ask(serviceSource(), p) {
			an.unresolved(p)
		}
		an.steps = append(an.steps, step{p.index + 1, p.stage, an.chain(p)})
	}
	an.steps = append(an.steps, step{0, stageValue, an.serviceBinder(an.Controller)})
	slices.SortStableFunc(an.steps, func(a, b step) int { return cmp.Compare(a.stage, b.stage) })
	if an.takesErrors && !slices.ContainsFunc(params, func(p *parameter) bool { return p.stage == stageInput }) {
		an.fail("%s takes resolver.FieldErrors, but no input struct", an).With(an.declared())
	}
}

func (an *analysis) ask(s source, p *parameter) bool {
	bind := s.offer(an, p)
	if bind == nil {
		return false
	}
	p.add(s.id, bind)
	if s.user {
		p.byUser, an.seesRequest = true, true
	}
	return true
}

func (p *parameter) add(id string, bind binder) {
	p.binders, p.Resolvers = append(p.binders, bind), append(p.Resolvers, id)
}

// chain asks an argument's binders in turn.
func (an *analysis) chain(p *parameter) binder {
	if len(p.binders) == 1 && !p.Optional && !p.byUser && !p.pinned {
		return p.binders[0]
	}
	action := an.Action
	return func(c *call, dst reflect.Value) error {
		value := dst
		if p.Optional {
			value = nullable.Reach(dst, 1)
		}
		for _, bind := range p.binders {
			if err := bind(c, value); !errors.Is(err, ErrSkip) {
				return err
			}
		}
		if !p.Optional {
			return fmt.Errorf("%s needs %s, but %s had no value for this request: return an error from the resolver, or take a resolver.Optional",
				action, p, listing("the resolvers", p.Resolvers))
		}
		dst.SetZero()
		return nil
	}
}

// pin follows the route's choice of resolvers.
func (an *analysis) pin(params []*parameter) {
	var names []string
	for _, p := range params {
		names = append(names, p.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(an.Route.Resolvers)) {
		i := an.names.Find(name, names)
		if i < 0 {
			hint := problem.DidYouMean(name, names)
			if slices.Contains(names, "") {
				hint = nameHint
			}
			an.fail("resolvers names the argument %q, which %s does not have", name, an).With(hint)
			continue
		}
		an.pinTo(params[i], an.Route.Resolvers[name])
	}
}

func (an *analysis) pinTo(p *parameter, id string) {
	p.pinned, an.pinned = true, append(an.pinned, p.index)
	if s, ok := an.source(id); ok && !an.ask(s, p) && !p.unsure {
		failure := an.fail("%s is pinned to the value resolver %s, which does not support it", p, shortID(s.id)).With(an.declared())
		if s.user {
			failure.Err = ErrUnresolved
		}
	}
}

const nameHint = `parameter names are unknown: run "go generate", or list them in the route, as in arguments = ["owner", "repo"]`

// source finds a resolver by its id, by a tail of it, or by another id of the
// same service.
func (an *analysis) source(id string) (source, bool) {
	all := append(slices.Clone(an.res.sources), serviceSource())
	var ids []string
	var tails []source
	for _, s := range all {
		if s.id == id {
			return s, true
		}
		if cut := len(s.id) - len(id); cut > 0 && s.id[cut:] == id && (s.id[cut-1] == '.' || s.id[cut-1] == '/') {
			tails = append(tails, s)
		}
		ids = append(ids, shortID(s.id))
	}
	switch len(tails) {
	case 0:
		if service, err := an.res.config.Services.ByID(id, an.neededBy); err == nil {
			if i := slices.IndexFunc(all, func(s source) bool { return s.user && s.id == service.ID }); i >= 0 {
				return all[i], true
			}
		}
		an.fail("no value resolver has the id %q", id).With(cmp.Or(problem.DidYouMean(id, ids), listing("the resolvers are", ids)))
	case 1:
		return tails[0], true
	default:
		failure := an.fail("%d value resolvers have an id that ends in %q", len(tails), id)
		for _, s := range tails {
			failure.With("    " + s.id)
		}
	}
	return source{}, false
}

// unresolved reports an argument that nothing supplies.
func (an *analysis) unresolved(p *parameter) {
	failure := an.fail("%s needs %s, which nothing supplies", an, p).Because(ErrUnresolved).With(an.declared())
	if p.noService != nil && p.noService.Error() != ErrNoService.Error() {
		failure.With(p.noService.Error())
	}
	known := slices.Concat(an.Route.Placeholders, an.given, slices.Sorted(maps.Keys(an.Route.Defaults)))
	switch inner := gotype.Bare(p.Type); {
	case p.Name == "" && (nullable.IsScalar(p.Type) || an.isVariadic(p)):
		failure.With(listing("the route has", known), nameHint)
	case nullable.IsScalar(p.Type):
		failure.With(cmp.Or(problem.DidYouMean(p.Name, known), listing("the route has", known)),
			"add the placeholder {"+p.Name+"} or a default, or read it from the query with an input struct: struct{ Field "+
				p.Type.String()+" `query:"+strconv.Quote(p.Name)+"` }")
	case inner.Kind() == reflect.Struct:
		failure.With("add a constructor or a value resolver for it, or tag its fields (query, json, form) to make it an input struct")
	default:
		failure.With("add a constructor or a value resolver for it")
	}
	if p.Name != "" {
		failure.With(fmt.Sprintf(`if middleware sets it as an attribute, say so in the route: resolvers = { %s = "attribute" }`, p.Name))
	}
}
