package resolver

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
)

// pinByRoute follows the route's choice of resolvers.
func (an *analysis) pinByRoute() {
	var names []string
	for _, p := range an.params {
		names = append(names, p.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(an.Route.Resolvers)) {
		i := an.names.Find(name, names)
		if i < 0 {
			hint := problem.DidYouMean(name, names)
			if slices.Contains(names, "") {
				advice, _ := an.adviceOnNames()
				hint = cmp.Or(advice, nameHint)
			}
			an.fail("resolvers names the argument %q, which %s does not have", name, an).With(hint)
			continue
		}
		an.pin(an.params[i], an.Route.Resolvers[name])
	}
}

// inheritPins pins the arguments of a forward's target as its own routes do,
// where they all have an argument from the same resolver.
func (an *analysis) inheritPins() {
	own := filter(an.res.routed(), an.callsSameMethod)
	for i, p := range an.params {
		at := slices.IndexFunc(own, func(a *Action) bool { return slices.Contains(a.pinned, i) })
		if at < 0 {
			continue
		}
		model := own[at].Arguments[i]
		if p.Name == "" {
			p.Name = model.Name
		}
		disputed := slices.ContainsFunc(own, func(a *Action) bool { return a.Arguments[i].Resolvers[0] != model.Resolvers[0] })
		if !disputed && !an.names.IsPassed(p.Name) {
			an.pin(p, model.Resolvers[0])
		}
	}
}

// pin makes one value resolver the only one of p.
func (an *analysis) pin(p *parameter, id string) {
	p.pinned, an.pinned = true, append(an.pinned, p.index)
	v, ok := an.findResolver(id)
	if !ok {
		return
	}
	supported := an.ask(v, p)
	if supported || p.unsure {
		return
	}
	unsupported := an.fail("%s is pinned to the value resolver %s, which does not support it", p, gotype.ShortName(v.id)).With(an.declared())
	if v.registered {
		unsupported.Because(ErrUnresolved)
	}
}

// findResolver finds a value resolver by its id, by a tail of it, or by another
// id of the same service.
func (an *analysis) findResolver(id string) (valueResolver, bool) {
	all := append(slices.Clone(an.res.valueResolvers), serviceResolver())
	var ids []string
	var tails []valueResolver
	for _, v := range all {
		if v.id == id {
			return v, true
		}
		if strings.HasSuffix(v.id, "."+id) || strings.HasSuffix(v.id, "/"+id) {
			tails = append(tails, v)
		}
		ids = append(ids, gotype.ShortName(v.id))
	}
	switch len(tails) {
	case 0:
		if service, err := an.res.config.Services.ByID(id, an.neededBy); err == nil {
			if i := slices.IndexFunc(all, func(v valueResolver) bool { return v.registered && v.id == service.ID }); i >= 0 {
				return all[i], true
			}
		}
		an.fail("no value resolver has the id %q", id).With(cmp.Or(problem.DidYouMean(id, ids), listing("the resolvers are", ids)))
	case 1:
		return tails[0], true
	default:
		ambiguous := an.fail("%d value resolvers have an id that ends in %q", len(tails), id)
		for _, v := range tails {
			ambiguous.With("    " + v.id)
		}
	}
	return valueResolver{}, false
}
