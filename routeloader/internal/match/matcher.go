package match

import (
	"net/http"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/routeloader/internal/address"
)

// ConditionTest runs the condition of a route that a request fits in all else.
// It must not keep the values.
type ConditionTest func(route *Route, r *http.Request, values []string) (bool, error)

// Match answers a request in res, which is zero but for a buffer that the caller
// may put in Values. It sets fields one by one: to copy whole structs here would
// add a fifth to the time of a direct call.
func (t *Table) Match(r *http.Request, test ConditionTest, res *Result) {
	var m matcher
	m.table, m.request, m.test, m.values = t, r, test, res.Values
	path := pathOf(r)
	if !strings.HasPrefix(path.Shape, "/") {
		*res = NotFound()
		return
	}
	if !address.IsClean(path.Shape) {
		*res = m.redirectToCleanPath()
		return
	}
	route := m.scan(path)
	if route == nil {
		*res = m.refuse(path)
		return
	}
	res.Status, res.Route, res.Values, res.Present = http.StatusOK, route, m.values, m.present
}

// Rematch gives the result again for a request that route has taken, without
// running its condition. It fails if the request no longer fits.
func (t *Table) Rematch(route *Route, r *http.Request) (Result, bool) {
	m := matcher{table: t, request: r, test: func(*Route, *http.Request, []string) (bool, error) { return true, nil }}
	fits := m.fits(route, pathOf(r))
	return Result{Status: http.StatusOK, Route: route, Values: m.values, Present: m.present}, fits
}

func pathOf(r *http.Request) address.Decoded {
	if r.URL.Path == "" && r.Method != http.MethodConnect {
		return address.Plain("/")
	}
	return address.PathOf(r.URL)
}

// matcher is one request on its way through the table.
type matcher struct {
	table       *Table
	request     *http.Request
	test        ConditionTest
	knownOrigin address.Origin // found when first needed

	// What the last call of fits left:
	values  []string
	present int
	err     error
	// What the last scan met short of a route that fits:
	allow   []string // the methods of the routes that had only others
	schemes []string // those of the first route that had only others
}

func (m *matcher) origin() address.Origin {
	if m.knownOrigin.Scheme == "" {
		m.knownOrigin = m.table.Site.OriginOf(m.request)
	}
	return m.knownOrigin
}

func (m *matcher) isGetOrHead() bool {
	return m.request.Method == http.MethodGet || m.request.Method == http.MethodHead
}

// scan returns the first route that fits, or nil. It gives up at a condition
// that fails, and at a route that is owed a redirect for a trailing slash.
func (m *matcher) scan(path address.Decoded) *Route {
	otherMethods := make([]*Route, 0, 8)
	m.allow, m.schemes = nil, nil
	for _, i := range m.table.index.Candidates(path, make([]int32, 0, 16)) {
		route := m.table.Routes[i]
		fits := m.fits(route, path)
		switch {
		case !fits:
			toggled := m.err == nil && m.fitsToggled(route, path)
			if toggled || m.err != nil {
				m.schemes = nil
				return nil
			}
		case route.restricted && len(route.Schemes) > 0 && !slices.Contains(route.Schemes, m.origin().Scheme):
			if m.schemes == nil {
				m.schemes = route.Schemes
			}
		case !route.allows(m.request.Method):
			otherMethods = append(otherMethods, route)
		default:
			return route
		}
	}
	for _, route := range otherMethods {
		m.allow = append(m.allow, route.allowed...)
	}
	return nil
}

// fits tests all but the method and the scheme, and leaves the values in m.
func (m *matcher) fits(route *Route, path address.Decoded) (ok bool) {
	m.values = m.values[:0]
	if route.HostPattern != nil {
		m.values, ok = route.HostPattern.Match(address.Plain(m.origin().Host), m.values)
		if !ok {
			return false
		}
	}
	m.values, ok = route.PathPattern.Match(path, m.values)
	if !ok {
		return false
	}
	m.present = len(m.values)
	for i := m.present; i < len(route.Placeholders); i++ {
		m.values = append(m.values, route.placeholder(i).Default)
	}
	return !route.restricted || m.hasHeaders(route) && m.meetsCondition(route)
}

// fitsToggled reports whether a GET or HEAD fits but for a trailing slash.
func (m *matcher) fitsToggled(route *Route, path address.Decoded) bool {
	return !m.table.HasFallback && m.isGetOrHead() && route.PathPattern.MayMatchToggled(path) &&
		route.allows(m.request.Method) && m.fits(route, path.ToggleSlash())
}

func (m *matcher) hasHeaders(route *Route) bool {
	for name, want := range route.Headers {
		values := m.request.Header.Values(name)
		if len(values) == 0 || want != "" && !slices.Contains(values, want) {
			return false
		}
	}
	return true
}

func (m *matcher) meetsCondition(route *Route) (ok bool) {
	if route.Condition == "" {
		return true
	}
	ok, m.err = m.test(route, m.request, m.values)
	return ok
}
