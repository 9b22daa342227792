package resolver

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/resolver/internal/input"
	"github.com/wireloom/wireloom/resolver/internal/nullable"
)

// supplier stores one argument in dst, which is addressable and zero, or returns
// ErrSkip.
type supplier func(c *call, dst reflect.Value) error

// phase orders the work of a request, so that a bad placeholder or a refusal
// by a value resolver is answered before a body is read.
type phase int

const (
	phasePath phase = iota
	phaseValue
	phaseInput
	phaseErrors
)

// step fills one slot.
type step struct {
	slot   int
	phase  phase
	supply supplier
}

// plan chooses the resolvers of every argument, and lists the steps of a call.
func (an *analysis) plan() {
	an.pinByRoute()
	if an.isForwardTarget {
		an.inheritPins()
	}
	for _, p := range an.params {
		an.askByPriority(p)
	}
	an.pairOnlyScalar()
	if an.isForwardTarget {
		an.guardBody()
	}
	for _, p := range filter(an.params, (*parameter).isUnclaimed) {
		an.askLast(p)
	}
	an.checkFieldErrors()
	an.listSteps()
}

func (an *analysis) askByPriority(p *parameter) {
	for _, v := range an.res.valueResolvers {
		if p.pinned || v.guesses && !p.isUnclaimed() {
			continue
		}
		supported := an.ask(v, p)
		if supported && !v.registered {
			return // only a registered resolver passes an argument on
		}
	}
}

// askLast leaves an unclaimed argument absent, or takes a service, or fails.
func (an *analysis) askLast(p *parameter) {
	if an.needsNoPlaceholder(p) {
		p.add("default", an.attributeSupplier(p.Name, p))
		return
	}
	supported := an.ask(serviceResolver(), p)
	if !supported {
		an.failUnresolved(p)
	}
}

// ask adds v to the resolvers of p, if it supports p.
func (an *analysis) ask(v valueResolver, p *parameter) (supported bool) {
	supply := v.offer(an, p)
	if supply == nil {
		return false
	}
	p.add(v.id, supply)
	if v.registered {
		p.registered, an.seesRequest, an.mayHoldWriter = true, true, true
	}
	return true
}

func (an *analysis) listSteps() {
	for _, p := range an.params {
		an.steps = append(an.steps, step{p.index + 1, p.phase, an.chain(p)})
		if p.validated && p.Type.Kind() != reflect.Pointer || nullable.HoldsUnmarshaler(p.Type) {
			an.exposed = append(an.exposed, p.index+1)
		}
	}
	an.steps = append(an.steps, step{0, phaseValue, an.serviceSupplier(an.Controller)})
	slices.SortStableFunc(an.steps, func(a, b step) int { return cmp.Compare(a.phase, b.phase) })
}

// chain asks an argument's suppliers in turn.
func (an *analysis) chain(p *parameter) supplier {
	if len(p.suppliers) == 1 && !p.Optional && !p.registered && !p.pinned {
		return p.suppliers[0]
	}
	action := an.Action
	return func(c *call, dst reflect.Value) error {
		value := dst
		if p.Optional {
			value = nullable.Reach(dst, 1)
		}
		for _, supply := range p.suppliers {
			if err := supply(c, value); !errors.Is(err, ErrSkip) {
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

const nameHint = `parameter names are unknown: run "go generate", or list them in the route, as in arguments = ["owner", "repo"]`

// failUnresolved reports an argument that nothing supplies.
func (an *analysis) failUnresolved(p *parameter) {
	unresolved := an.fail("%s needs %s, which nothing supplies", an, p).Because(ErrUnresolved).With(an.declared())
	if p.noService != nil && p.noService.Error() != ErrNoService.Error() {
		unresolved.With(p.noService.Error())
	}
	advice, _ := an.adviceOnNames()
	known := slices.Concat(an.Route.Placeholders, an.passed, slices.Sorted(maps.Keys(an.Route.Defaults)))
	switch inner := gotype.Bare(p.Type); {
	case p.Name == "" && (p.isScalar() || p.variadic):
		unresolved.With(listing("the route has", known), cmp.Or(advice, nameHint))
	case p.isScalar():
		unresolved.With(cmp.Or(problem.DidYouMean(p.Name, known), listing("the route has", known)),
			"add the placeholder {"+p.Name+"} or a default, or read it from the query with an input struct: struct{ Field "+
				p.Type.String()+" `query:"+strconv.Quote(p.Name)+"` }")
	case inner.Name() == "Context" && inner.PkgPath() == "github.com/gin-gonic/gin":
		unresolved.With(`to serve a gin handler as it is, copy the recipe under "gin handlers" in Wireloom's docs/coming-from.md`)
		return
	case inner.Name() == "Context" && strings.HasPrefix(inner.PkgPath(), "github.com/labstack/echo"):
		unresolved.With(`leave an echo handler on its router, and name that in [kernel] fallback: see Wireloom's docs/coming-from.md`)
		return
	case inner.Kind() == reflect.Struct:
		unresolved.With("add a constructor or a value resolver for it, or tag its fields (query, json, form) to make it an input struct")
		if slices.ContainsFunc(reflect.VisibleFields(inner), func(f reflect.StructField) bool { return f.Tag.Get("uri")+f.Tag.Get("param") != "" }) {
			unresolved.With(`for a placeholder, the tag is path:"name", not uri or param`)
		}
	default:
		unresolved.With("add a constructor or a value resolver for it")
	}
	if p.Name == "" && !p.isScalar() && !p.variadic { // a value resolver may go by the name
		unresolved.With(advice)
	}
	if !p.variadic && input.CanBeBody(p.Type) {
		unresolved.With(fmt.Sprintf(`to read it from a JSON body, say so in the route: resolvers = { %s = "input" }`, cmp.Or(p.Name, "NAME")))
	}
	if p.Name != "" {
		unresolved.With(fmt.Sprintf(`if middleware sets it as an attribute, say so in the route: resolvers = { %s = "attribute" }`, p.Name))
	}
}
