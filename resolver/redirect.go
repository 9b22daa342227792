package resolver

import (
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
)

// Redirect sends the client to url: with 302 after a GET or HEAD, and 303 after
// anything else. A [Response] around it chooses another status.
//
// The url is used as it is, so check one that came from the client.
func Redirect(url string) http.Handler {
	return HandlerFunc(func(w http.ResponseWriter, r *http.Request) error {
		redirect(w, r, url)
		return nil
	})
}

// RedirectToRoute is [Redirect] to the path of a named route. Values that are
// not its placeholders go into the query.
func RedirectToRoute(name string, values map[string]any) http.Handler {
	return HandlerFunc(func(w http.ResponseWriter, r *http.Request) error {
		urls := scopeOf(w, r).resolver().config.URLs
		if urls == nil {
			return fmt.Errorf("redirect to route %q: the resolver has no Config.URLs", name)
		}
		path, err := urls.Path(name, values)
		if err != nil {
			return fmt.Errorf("redirect to route %q: %w", name, err)
		}
		redirect(w, r, path)
		return nil
	})
}

func redirect(w http.ResponseWriter, r *http.Request, url string) {
	status := http.StatusSeeOther
	if isRead(r.Method) {
		status = http.StatusFound
	}
	http.Redirect(w, r, url, status)
}

func isRead(method string) bool { return method == http.MethodGet || method == http.MethodHead }

// Forward answers with another action, "service:Method", within the same
// request. That action receives the attributes by name, and then the
// placeholders and defaults of the current route. The middleware of its own
// routes does not run.
//
// The target is analysed when it is first forwarded to. A mistake there, or a
// forward to an action that the request has been through, is a 500.
func Forward(controller string, attributes map[string]any) http.Handler {
	return HandlerFunc(func(w http.ResponseWriter, r *http.Request) error {
		s := scopeOf(w, r)
		target, err := s.resolver().target(s.action, controller, slices.Sorted(maps.Keys(attributes)))
		if err != nil {
			return fmt.Errorf("forward to %q: %w", controller, err)
		}
		if s.action != nil {
			s.forwarded = append(slices.Clip(s.forwarded), s.action)
		}
		if err := checkLoop(s.forwarded, target); err != nil {
			return err
		}
		s.action = target
		r = s.into(r)
		r = r.Clone(r.Context()) // with path values of its own
		for name, value := range attributes {
			r = WithAttribute(r, name, value)
			if text, ok := spell(value); ok {
				r.SetPathValue(name, text) // where value resolvers look for an id
			}
		}
		out := layer(w)
		out.action = target
		target.ServeHTTP(out, r)
		return nil
	})
}

func checkLoop(before []*Action, target *Action) error {
	if !slices.ContainsFunc(before, func(a *Action) bool {
		return a.Controller.ID == target.Controller.ID && a.Method == target.Method
	}) {
		return nil
	}
	var path strings.Builder
	for _, a := range before {
		path.WriteString(a.String() + " -> ")
	}
	return errors.New("forwards run in a loop: " + path.String() + target.String())
}

type forwardKey struct {
	from              *Action
	controller, given string
}

// maxForwards bounds the analyses that are kept, since the names of attributes
// may come from clients.
const maxForwards = 1024

func (res *Resolver) target(from *Action, controller string, given []string) (*Action, error) {
	key := forwardKey{from, controller, strings.Join(given, "\x00")}
	if target, ok := res.forwards.Load(key); ok {
		return target.(*Action), nil
	}
	var route Route
	if from != nil {
		route = from.Route
		for _, name := range from.given {
			if !slices.ContainsFunc(given, func(g string) bool { return fold(g) == fold(name) }) {
				given = append(given, name)
			}
		}
	}
	route.Controller, route.Methods, route.Arguments, route.Resolvers = controller, nil, nil, nil
	target, err := res.analyse(route, given)
	if err == nil && res.forwardCount.Add(1) <= maxForwards {
		res.forwards.Store(key, target)
	}
	return target, err
}
