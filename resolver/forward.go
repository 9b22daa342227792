package resolver

import (
	"errors"
	"fmt"
	"maps"
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/request"
	"github.com/wireloom/wireloom/resolver/internal/attribute"
)

// Forward answers with another action, "service:Method", within the same
// request. That action receives the attributes by name, and then the
// placeholders and defaults of the current route. The middleware of its own
// routes does not run, but the value resolvers that they agree to pin apply. A
// type that is a service, or that a route has from anywhere but the client, is
// never read from the body.
//
// The target is analysed when it is first forwarded to. A mistake there, or a
// forward to an action that the request has been through, is a 500.
func Forward(controller string, attributes map[string]any) http.Handler {
	return HandlerFunc(func(w http.ResponseWriter, r *http.Request) error {
		ans := answerOf(w, r)
		res := ans.resolver()
		target, err := res.forwardTarget(ans.action, r, controller, slices.Sorted(maps.Keys(attributes)))
		if err == nil {
			err = target.checkPassed(attributes)
		}
		if err != nil {
			return fmt.Errorf("forward to %q: %w", controller, err)
		}
		if ans.action != nil {
			ans.forwarded = append(slices.Clip(ans.forwarded), ans.action)
		}
		if err := checkLoop(ans.forwarded, target); err != nil {
			return err
		}
		ans.action = target
		r = withPassed(ans.into(r), attributes)
		if scopes, ok := res.config.Services.(request.Scopes); ok {
			var end func()
			r, end = scopes.EnsureScope(r)
			defer end()
		}
		out := layer(w)
		out.action = target
		target.ServeHTTP(out, r)
		return nil
	})
}

// withPassed returns a copy of r with the attributes of a forward.
func withPassed(r *http.Request, attributes map[string]any) *http.Request {
	r = r.Clone(r.Context()) // with path values of its own
	for name, value := range attributes {
		r = WithAttribute(r, name, value)
		if text, ok := attribute.Spell(value); ok {
			r.SetPathValue(name, text) // where value resolvers look for an id
		}
	}
	return r
}

func checkLoop(before []*Action, target *Action) error {
	if !slices.ContainsFunc(before, target.callsSameMethod) {
		return nil
	}
	var path strings.Builder
	for _, a := range before {
		path.WriteString(a.String() + " -> ")
	}
	return errors.New("forwards run in a loop: " + path.String() + target.String())
}

type forwardKey struct {
	from               *Route
	controller, passed string
}

// maxForwards bounds the analyses that are kept, since the names of attributes
// may come from clients.
const maxForwards = 1024

// forwardTarget returns the action to forward to, analysed on first use.
func (res *Resolver) forwardTarget(from *Action, r *http.Request, controller string, passed []string) (*Action, error) {
	key := forwardKey{controller: controller, passed: strings.Join(passed, "\x00")}
	if from != nil {
		key.from = &from.Route
	} else {
		key.from, _ = r.Context().Value(request.RouteKey{}).(*Route)
	}
	if target, ok := res.forwards.Load(key); ok {
		return target.(*Action), nil
	}
	var route Route
	if key.from != nil {
		route = *key.from
	}
	if from != nil {
		for _, name := range from.passed {
			if !slices.ContainsFunc(passed, func(own string) bool { return attribute.SameName(own, name) }) {
				passed = append(passed, name)
			}
		}
	}
	route.Controller, route.Methods, route.Arguments, route.Resolvers = controller, nil, nil, nil
	an := res.newAnalysis(route, passed)
	an.isForwardTarget = true
	target, err := an.run()
	if err != nil {
		return nil, err
	}
	count := res.forwardCount.Add(1)
	if count <= maxForwards {
		res.forwards.Store(key, target)
	}
	return target, nil
}

// routed returns the actions that routes lead to.
func (res *Resolver) routed() []*Action {
	res.mu.Lock()
	defer res.mu.Unlock()
	return res.actions
}

// guardBody keeps the client from supplying, to a forward's target, a type that
// the application has from elsewhere.
func (an *analysis) guardBody() {
	p := an.body
	if p == nil || p.pinned {
		return
	}
	an.bodyType = p.Type
	var other string
	if services, ok := an.res.config.Services.(inventory); ok {
		if id := services.InUse(p.Type); id != "" {
			other = "it is also the service " + gotype.ShortName(id)
		}
	}
	for _, a := range an.res.routed() {
		for i, arg := range a.Arguments {
			id := arg.Resolvers[0]
			if arg.Type == p.Type && id != "input" && (slices.Contains(a.pinned, i) || an.res.isRegistered(id)) {
				other = fmt.Sprintf("%s has it from the resolver %s", a, gotype.ShortName(id))
			}
		}
	}
	if other != "" {
		an.fail("%s would read %s from the request's body, but %s", an, p, other).
			With(an.declared(), "pass it as an attribute of the forward, or pin it to one resolver in every route of "+an.String())
	}
}

func (res *Resolver) isRegistered(id string) bool {
	return slices.ContainsFunc(res.valueResolvers, func(v valueResolver) bool { return v.registered && v.id == id })
}

// checkPassed catches an attribute that misses its argument, which the body
// would then fill.
func (a *Action) checkPassed(attributes map[string]any) error {
	for name, value := range attributes {
		if a.bodyType != nil && reflect.TypeOf(value) == a.bodyType &&
			!slices.ContainsFunc(a.Arguments, func(arg Argument) bool { return attribute.SameName(arg.Name, name) }) {
			return fmt.Errorf("%s would read its %s from the request's body, since no argument is known by the name of the attribute %q", a, a.bodyType, name)
		}
	}
	return nil
}
