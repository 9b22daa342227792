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
	"github.com/wireloom/wireloom/routeloader/internal/address"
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
	table atomic.Pointer[table]
}

// Path returns a route's path and query. It cannot name a host or a scheme: for
// a route that has its own, use Link or URL.
func (g *URLGenerator) Path(name string, values map[string]any) (string, error) {
	t, e, err := g.find(name)
	if err != nil {
		return "", err
	}
	path, err := e.reference(values)
	if err != nil {
		return "", fmt.Errorf("%s%w", e.route.Label(), err)
	}
	return t.site.BasePath + path, nil
}

// URL returns a route's absolute URL. The scheme and host are the route's own,
// else those of the base URL, else those of r, which may be nil. A request's
// host is the client's choice: set a base URL before you put links in mail.
func (g *URLGenerator) URL(r *http.Request, name string, values map[string]any) (string, error) {
	path, err := g.Path(name, values)
	if err != nil {
		return "", err
	}
	t, e, _ := g.find(name)
	site := t.site.Base
	if site.Scheme == "" && r != nil {
		site = t.site.OriginOf(r)
	}
	site = site.Over(e.route.Schemes)
	if e.host != nil {
		if site.Host, err = e.hostName(values); err != nil {
			return "", fmt.Errorf("%s%w", e.route.Label(), err)
		}
	}
	switch {
	case site.Scheme == "" || site.Host == "":
		return "", fmt.Errorf("%san absolute URL needs a request or a configured base URL", e.route.Label())
	case !address.IsHost(site.Host):
		return "", fmt.Errorf("%s%q is not a host name", e.route.Label(), pattern.Abridge(site.Host))
	}
	return site.String() + path, nil
}

// Link returns the address that leads from r to a route: its path, or its URL
// if it has a host or a scheme that r did not come by. Placeholders of the host
// keep their values from r unless they are given. r may be nil.
func (g *URLGenerator) Link(r *http.Request, name string, values map[string]any) (string, error) {
	t, e, err := g.find(name)
	if err != nil {
		return "", err
	}
	if e.host == nil && len(e.route.Schemes) == 0 {
		return g.Path(name, values)
	}
	var here address.Origin
	if r != nil {
		here = t.site.OriginOf(r)
	}
	there := here.Over(e.route.Schemes)
	if e.host != nil {
		values = e.withHostValues(here.Host, values)
		if there.Host, err = e.hostName(values); err != nil {
			return "", fmt.Errorf("%s%w", e.route.Label(), err)
		}
	}
	unplaced := r == nil && t.site.Base.Scheme == ""
	switch {
	case there == here, unplaced && there.Host == "":
		return g.Path(name, values)
	case unplaced && there.Scheme == "" && address.IsHost(there.Host):
		path, err := g.Path(name, values)
		if err != nil {
			return "", err
		}
		return "//" + there.Host + path, nil
	}
	return g.URL(r, name, values)
}

// withHostValues fills the gaps in values from a host that fits the route's.
func (e *entry) withHostValues(host string, values map[string]any) map[string]any {
	texts, ok := e.host.Match(address.Plain(host), nil)
	if !ok {
		return values
	}
	all := map[string]any{}
	maps.Copy(all, values)
	for i, text := range texts {
		if name := e.host.Placeholders[i].Name; all[name] == nil {
			all[name] = text
		}
	}
	return all
}

func (g *URLGenerator) find(name string) (*table, *entry, error) {
	t := g.table.Load()
	if t == nil {
		return nil, nil, fmt.Errorf("cannot build the URL of %q before the routes are loaded", name)
	}
	e := t.byName[name]
	if e == nil {
		return nil, nil, problem.New(problem.Pos{}, "there is no route %q", name).Because(ErrNoRoute).
			With(problem.DidYouMean(name, slices.Collect(maps.Keys(t.byName))))
	}
	return t, e, nil
}

func (e *entry) hostName(values map[string]any) (string, error) {
	host, err := e.host.Fill(values)
	return strings.ToLower(host.Text), err
}

// reference returns the escaped path, query and fragment.
func (e *entry) reference(values map[string]any) (string, error) {
	path, err := e.path.Fill(values)
	if err != nil {
		return "", err
	}
	rest, err := e.queryAndFragment(values)
	return path.Escaped() + rest, err
}

func (e *entry) queryAndFragment(values map[string]any) (string, error) {
	query := url.Values{}
	for name, value := range values {
		if slices.Contains(e.names, name) {
			continue
		}
		texts, err := pattern.FormatAll(value)
		if err != nil {
			return "", fmt.Errorf("the value of %q %w", name, err)
		}
		if fallback, ok, _ := pattern.Format(e.route.Defaults[name]); len(texts) > 0 && (!ok || len(texts) > 1 || texts[0] != fallback) {
			query[name] = texts
		}
	}
	fragment, _, _ := pattern.Format(e.route.Defaults["_fragment"])
	if given := query["_fragment"]; given != nil {
		fragment = given[0]
	}
	delete(query, "_fragment")
	rest := ""
	if len(query) > 0 {
		rest = "?" + query.Encode()
	}
	if fragment != "" {
		rest += "#" + address.Plain(fragment).Escaped()
	}
	return rest, nil
}
