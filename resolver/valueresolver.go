package resolver

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"reflect"
	"slices"

	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/resolver/internal/nullable"
)

// ValueResolver supplies arguments of an application's own types.
type ValueResolver interface {
	// Supports is asked once for each argument, when an action is analysed.
	Supports(arg Argument) bool
	// Resolve returns a value of arg.Type, or [ErrSkip] to pass to the next
	// resolver. A nil value counts as ErrSkip.
	Resolve(r *http.Request, arg Argument) (any, error)
}

// Registration gives a value resolver its id, by which routes pin it, and its
// place: high priorities are asked first, and equal ones by id.
//
// The built-in resolvers are "request" (200), "attribute" (100), "input" (-50),
// "variadic" (-100), "default" (-150) and, last of all, "service". Neither
// "input" nor "service" takes an argument that a resolver before it supports,
// even when that resolver skips.
type Registration struct {
	ID       string
	Priority int
	Resolver ValueResolver
}

var (
	// ErrSkip passes an argument to the next value resolver.
	ErrSkip = errors.New("the value resolver has no value for this request")
	// ErrUnresolved is under each boot problem that one more value resolver
	// could mend: nothing supplies the argument.
	ErrUnresolved = errors.New("nothing supplies the argument")
)

// valueResolver is a built-in or a registered one, as analysis asks it.
type valueResolver struct {
	id       string
	priority int
	// offer returns how the resolver would supply p, or nil.
	offer func(an *analysis, p *parameter) supplier
	// guesses marks one that goes by an argument's type alone. It must not catch
	// what another skipped: a missing user is not read from the body.
	guesses    bool
	registered bool // it may skip, and sees the request
}

// byPriority puts the registered resolvers among the built-in ones.
func byPriority(registered []Registration) []valueResolver {
	all := []valueResolver{
		{id: "request", priority: 200, offer: (*analysis).offerRequest},
		{id: "attribute", priority: 100, offer: (*analysis).offerAttribute},
		{id: "input", priority: -50, offer: (*analysis).offerInput, guesses: true},
		{id: "variadic", priority: -100, offer: (*analysis).offerVariadic},
		{id: "default", priority: -150, offer: (*analysis).offerDefault},
	}
	for _, r := range registered {
		all = append(all, valueResolver{id: r.ID, priority: r.Priority, offer: r.offer, registered: true})
	}
	slices.SortStableFunc(all, func(a, b valueResolver) int {
		return cmp.Or(cmp.Compare(b.priority, a.priority), cmp.Compare(a.id, b.id))
	})
	return all
}

// serviceResolver is asked last of all, because asking for a type makes its
// constructor count.
func serviceResolver() valueResolver {
	return valueResolver{id: "service", offer: (*analysis).offerService}
}

func (r Registration) offer(an *analysis, p *parameter) supplier {
	if !r.supports(an, p) {
		return nil
	}
	action := an.Action
	return func(c *call, dst reflect.Value) error {
		arg := *p.Argument
		if _, watched := c.W.(watchedWriter); !watched {
			c.W = action.writer(c.W)
		}
		arg.Writer = c.W
		v, err := r.Resolver.Resolve(c.R, arg)
		switch {
		case err != nil:
			return err
		case nullable.IsNil(v):
			return ErrSkip
		case !reflect.TypeOf(v).AssignableTo(dst.Type()):
			return fmt.Errorf("the value resolver %s gave a %T for %s", gotype.ShortName(r.ID), v, p)
		}
		dst.Set(reflect.ValueOf(v))
		return nil
	}
}

func (r Registration) supports(an *analysis, p *parameter) bool {
	defer func() {
		if v := recover(); v != nil {
			p.unsure = true
			an.fail("the value resolver %s panicked when asked about %s: %v", gotype.ShortName(r.ID), p, v).Because(ErrUnresolved)
		}
	}()
	return r.Resolver.Supports(Argument{Name: p.Name, Type: p.Type, Optional: p.Optional, Route: p.Route})
}
