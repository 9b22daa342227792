package routeloader

import (
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/request"
	"github.com/wireloom/wireloom/routeloader/internal/address"
	"github.com/wireloom/wireloom/routeloader/internal/match"
	"github.com/wireloom/wireloom/routeloader/internal/pattern"
	"github.com/wireloom/wireloom/routeloader/internal/routefile"
)

// ErrNoRoute is the cause of an error about a name that no route has.
var ErrNoRoute = routefile.ErrNoRoute

// URLGenerator builds the URLs of named routes. Make one with new, give it to
// the services that need it, and pass it in [Config]: it works once [New] has
// run. It is safe for concurrent use.
//
// Values fill the placeholders and must meet their requirements. Trailing
// values that equal their defaults are left out. Other values become the query,
// sorted by name, with a slice as a repeated name; nil is no value, and
// "_fragment" is the part after #. Give values unescaped.
type URLGenerator struct {
	table atomic.Pointer[match.Table]
}

// Path returns a route's path and query. It cannot name a host or a scheme: for
// a route that has its own, use Link or URL.
func (g *URLGenerator) Path(name string, values map[string]any) (string, error) {
	t, route, err := g.find(name)
	if err != nil {
		return "", err
	}
	path, err := route.PathPattern.Fill(values)
	if err != nil {
		return "", fmt.Errorf("%s%w", route.Label(), err)
	}
	query, fragment, err := queryAndFragment(route, values)
	if err != nil {
		return "", fmt.Errorf("%s%w", route.Label(), err)
	}
	return t.Site.BasePath + path.Escaped() + query + fragment, nil
}

// URL returns a route's absolute URL. The scheme and host are the route's own,
// else those of the base URL, else those of r, which may be nil. A request's
// host is the client's choice: set a base URL before you put links in mail.
func (g *URLGenerator) URL(r *http.Request, name string, values map[string]any) (string, error) {
	path, err := g.Path(name, values)
	if err != nil {
		return "", err
	}
	t, route, _ := g.find(name)
	origin := t.Site.Base
	if !t.Site.HasBase() && r != nil {
		origin = t.Site.OriginOf(r)
	}
	origin = origin.Over(route.Schemes)
	if route.HostPattern != nil {
		origin.Host, err = hostName(route, values)
		if err != nil {
			return "", err
		}
	}
	switch {
	case origin.Scheme == "" || origin.Host == "":
		return "", fmt.Errorf("%san absolute URL needs a request or a configured base URL", route.Label())
	case !address.IsHost(origin.Host):
		return "", fmt.Errorf("%s%q is not a host name", route.Label(), pattern.Abridge(origin.Host))
	}
	return origin.String() + path, nil
}

// Link returns the address that leads from r to a route: its path, or its URL
// if it has a host or a scheme that r did not come by. Placeholders of the host
// keep their values from r unless they are given. r may be nil.
func (g *URLGenerator) Link(r *http.Request, name string, values map[string]any) (string, error) {
	t, route, err := g.find(name)
	if err != nil {
		return "", err
	}
	if route.HostPattern == nil && len(route.Schemes) == 0 {
		return g.Path(name, values)
	}
	var here address.Origin
	if r != nil {
		here = t.Site.OriginOf(r)
	}
	there := here.Over(route.Schemes)
	if route.HostPattern != nil {
		values = withHostValues(route, here.Host, values)
		there.Host, err = hostName(route, values)
		if err != nil {
			return "", err
		}
	}
	noOrigin := r == nil && !t.Site.HasBase()
	switch {
	case there == here, noOrigin && there.Host == "":
		return g.Path(name, values)
	case noOrigin && there.Scheme == "" && address.IsHost(there.Host):
		path, err := g.Path(name, values)
		if err != nil {
			return "", err
		}
		return "//" + there.Host + path, nil
	}
	return g.URL(r, name, values)
}

// withHostValues fills the gaps in values from a host that fits the route's.
func withHostValues(route *match.Route, host string, values map[string]any) map[string]any {
	texts, ok := route.HostPattern.Match(address.Plain(host), nil)
	if !ok {
		return values
	}
	all := map[string]any{}
	maps.Copy(all, values)
	for i, text := range texts {
		if name := route.HostPattern.Placeholders[i].Name; all[name] == nil {
			all[name] = text
		}
	}
	return all
}

func (g *URLGenerator) find(name string) (*match.Table, *match.Route, error) {
	t := g.table.Load()
	if t == nil {
		return nil, nil, fmt.Errorf("cannot build the URL of %q before the routes are loaded", name)
	}
	route := t.ByName[name]
	if route == nil && t.ByName[request.AnyRoute] != nil {
		route = madeUpRoute(name)
	}
	if route == nil {
		return nil, nil, problem.New(problem.Pos{}, "there is no route %q", name).Because(ErrNoRoute).
			With(problem.DidYouMean(name, slices.Collect(maps.Keys(t.ByName))))
	}
	return t, route, nil
}

// madeUpRoute returns a route with the path /name, or nil for an empty name. A
// default holds the name, since that may be no pattern.
func madeUpRoute(name string) *match.Route {
	route := routefile.Route{Name: name, Path: "/{!_route}", Defaults: map[string]any{"_route": name}, Handler: http.NotFoundHandler()}
	t, _ := match.NewTable([]routefile.Route{route}, address.Site{})
	return t.ByName[name]
}

func hostName(route *match.Route, values map[string]any) (string, error) {
	host, err := route.HostPattern.Fill(values)
	if err != nil {
		return "", fmt.Errorf("%s%w", route.Label(), err)
	}
	return strings.ToLower(host.Text), nil
}

// queryAndFragment writes the values that fill no placeholder and differ from
// their defaults. Each part is empty, or starts with its "?" or "#".
func queryAndFragment(route *match.Route, values map[string]any) (query, fragment string, err error) {
	extra := url.Values{}
	for name, value := range values {
		if slices.Contains(route.Placeholders, name) {
			continue
		}
		texts, err := pattern.FormatAll(value)
		if err != nil {
			return "", "", fmt.Errorf("the value of %q %w", name, err)
		}
		defaultText, hasDefault, _ := pattern.Format(route.Defaults[name])
		isDefault := hasDefault && len(texts) == 1 && texts[0] == defaultText
		if len(texts) > 0 && !isDefault {
			extra[name] = texts
		}
	}
	fragment, _, _ = pattern.Format(route.Defaults["_fragment"])
	if extra.Has("_fragment") {
		fragment = extra.Get("_fragment")
		extra.Del("_fragment")
	}
	if len(extra) > 0 {
		query = "?" + extra.Encode()
	}
	if fragment != "" {
		fragment = "#" + address.Plain(fragment).Escaped()
	}
	return query, fragment, nil
}
