package routeloader

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/routeloader/internal/address"
)

// ErrNoRoute is the cause of an error about a name that no route has.
var ErrNoRoute = errors.New("no such route")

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
		return "", fmt.Errorf("%s%w", e.route.label(), err)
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
			return "", fmt.Errorf("%s%w", e.route.label(), err)
		}
	}
	switch {
	case site.Scheme == "" || site.Host == "":
		return "", fmt.Errorf("%san absolute URL needs a request or a configured base URL", e.route.label())
	case !address.IsHost(site.Host):
		return "", fmt.Errorf("%s%q is not a host name", e.route.label(), abridge(site.Host))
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
			return "", fmt.Errorf("%s%w", e.route.label(), err)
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
	texts, ok := e.host.match(address.Plain(host), nil)
	if !ok {
		return values
	}
	all := map[string]any{}
	maps.Copy(all, values)
	for i, text := range texts {
		if name := e.host.placeholders[i].name; all[name] == nil {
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

// texts returns the values to write for a pattern: all but the trailing ones
// that equal their defaults, and then all that there are.
func (p *pattern) texts(values map[string]any) (short, full []string, err error) {
	written := 0
	var missing []string
	texts := make([]string, len(p.placeholders))
	for i, ph := range p.placeholders {
		text, given, err := format(values[ph.name])
		if err != nil {
			return nil, nil, fmt.Errorf("the value of {%s} %w", ph.name, err)
		}
		if texts[i] = text; !given {
			texts[i] = ph.fallback
		}
		if i < p.required || texts[i] != ph.fallback {
			written = i + 1
		}
		if !given && !ph.hasDefault {
			missing = append(missing, "{"+ph.name+"}")
		}
	}
	if missing != nil {
		return nil, nil, errors.New("there is no value for " + strings.Join(missing, ", "))
	}
	return texts[:written], texts, nil
}

// spell writes the pattern with the given values, and checks that it matches
// back to them. With literalSlashes, a slash stays one where the requirement
// takes it.
func (p *pattern) spell(texts []string, literalSlashes bool) (address.Decoded, error) {
	var s address.Decoded
	for i, text := range texts {
		ph, shape := &p.placeholders[i], text
		if !literalSlashes || !ph.requirement.matches(text) {
			shape = strings.ReplaceAll(text, "/", address.EncodedSlash)
		}
		switch {
		case ph.requirement.matches(shape):
		case text == "":
			return s, fmt.Errorf("there is no value for {%s}", ph.name)
		default:
			return s, fmt.Errorf("the value %q of {%s} does not match %s", abridge(text), ph.name, cmp.Or(ph.explicit, ph.requirement.expr))
		}
		s = address.Decoded{Text: s.Text + ph.before + text, Shape: s.Shape + ph.before + shape}
	}
	end := p.tail
	if len(texts) < len(p.placeholders) {
		end = p.stem(len(texts))
	}
	s = address.Decoded{Text: s.Text + end, Shape: s.Shape + end}
	back, ok := p.match(s, nil)
	for ok && len(back) > len(texts) && back[len(back)-1] == p.placeholders[len(back)-1].fallback {
		back = back[:len(back)-1]
	}
	if !ok || !slices.Equal(back, texts) || !address.IsClean(s.Shape) {
		return s, fmt.Errorf("%q would not lead back to the values %q", abridge(s.Text), texts)
	}
	return s, nil
}

func (e *entry) hostName(values map[string]any) (string, error) {
	texts, _, err := e.host.texts(values)
	if err != nil {
		return "", err
	}
	host, err := e.host.spell(texts, true)
	return strings.ToLower(host.Text), err
}

// reference returns the escaped path, query and fragment.
func (e *entry) reference(values map[string]any) (string, error) {
	short, full, err := e.path.texts(values)
	if err != nil {
		return "", err
	}
	path, err := e.path.spell(short, true)
	// A value such as "a//b" survives only with its slashes escaped, and one
	// that could swallow the next only with the defaults after it written.
	for _, texts := range [][]string{short, full} {
		for _, literalSlashes := range []bool{true, false} {
			if err == nil {
				break
			}
			if other, otherErr := e.path.spell(texts, literalSlashes); otherErr == nil {
				path, err = other, nil
			}
		}
	}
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
		texts, err := formatAll(reflect.ValueOf(value))
		if err != nil {
			return "", fmt.Errorf("the value of %q %w", name, err)
		}
		if fallback, ok, _ := format(e.route.Defaults[name]); len(texts) > 0 && (!ok || len(texts) > 1 || texts[0] != fallback) {
			query[name] = texts
		}
	}
	fragment, _, _ := format(e.route.Defaults["_fragment"])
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
