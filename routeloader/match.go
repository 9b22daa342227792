package routeloader

import (
	"net/http"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/routeloader/internal/address"
)

// Match is how a router answers a request.
type Match struct {
	// Status is 200 when a route fits. Otherwise it is the router's own answer:
	// 301 or 308, 204 for OPTIONS, 404 or 405.
	Status int
	// Route is the route that fits, or that a redirect leads to; else nil.
	Route *Route
	// Values holds the placeholders' values, with defaults filled in.
	Values   map[string]string
	Location string   // of a redirect
	Allow    []string // the methods, sorted, with 204 and 405
	// Assumed lists the conditions that Router.Match took to be true.
	Assumed []string
}

// Match tells how the router would answer a request. It is the matcher that
// serves, but it runs no condition: it takes each to be true, and says so.
func (rt *Router) Match(r *http.Request) Match {
	q := query{table: rt.table, request: r, dry: true}
	q.run()
	m := q.match()
	m.Assumed = q.assumed
	return m
}

// result is a Match in the form that costs nothing to make.
type result struct {
	verdict
	reasons
}

// verdict is all there is to the result for a request that a route takes.
type verdict struct {
	status  int
	entry   *entry
	values  []string // by entry.names, defaults filled in
	present int      // how many of the values the request gave
}

// reasons is what the router says to any other request.
type reasons struct {
	location string
	allow    []string
	err      error // a condition's failure, with status 500
}

func (res result) match() Match {
	m := Match{Status: res.status, Location: res.location, Allow: slices.Clone(res.allow)}
	if res.entry != nil {
		route := res.entry.public()
		m.Route = &route
	}
	if res.status == http.StatusOK {
		m.Values = res.entry.named(res.values, res.present)
	}
	return m
}

// query is one request on its way through the table. The caller may lend it
// room in values.
type query struct {
	result
	table   *table
	request *http.Request
	origin  address.Origin // found when first needed
	dry     bool
	assumed []string
	// What the last scan met short of a route that fits:
	schemes []string // those of the first route that had only other schemes
}

func (q *query) site() address.Origin {
	if q.origin.Scheme == "" {
		q.origin = q.table.site.OriginOf(q.request)
	}
	return q.origin
}

func (q *query) run() {
	r := q.request
	path := address.PathOf(r.URL)
	if path.Shape == "" && r.Method != http.MethodConnect {
		path = address.Plain("/")
	}
	reads := r.Method == http.MethodGet || r.Method == http.MethodHead
	switch {
	case !strings.HasPrefix(path.Shape, "/"):
		q.status = http.StatusNotFound
	case !address.IsClean(path.Shape):
		if q.status = http.StatusPermanentRedirect; reads {
			q.status = http.StatusMovedPermanently
		}
		q.location = q.table.site.Location(r.URL, false)
	case q.scan(path, reads):
		q.status = http.StatusOK
	case q.err == nil && q.allow != nil:
		q.refuse()
	case q.err == nil && reads && q.redirect(path):
		q.status = http.StatusMovedPermanently
	case q.err != nil:
		q.verdict, q.reasons = verdict{status: http.StatusInternalServerError}, reasons{err: q.err}
	default:
		q.verdict, q.reasons = verdict{status: http.StatusNotFound}, reasons{}
	}
}

func (q *query) refuse() {
	if q.status = http.StatusMethodNotAllowed; q.request.Method == http.MethodOptions {
		q.status, q.allow = http.StatusNoContent, append(q.allow, http.MethodOptions)
	}
	slices.Sort(q.allow)
	q.allow = slices.Compact(q.allow)
}

// scan looks for the first route that fits. For a GET or HEAD, it stops at one
// that fits but for a trailing slash.
func (q *query) scan(path address.Decoded, reads bool) bool {
	var room [16]int32
	var refusedRoom [8]*entry
	refused := refusedRoom[:0]
	q.allow, q.schemes = nil, nil
	for _, i := range q.table.index.Candidates(path, room[:0]) {
		e := q.table.entries[i]
		if !q.fits(e, path) {
			nearly := reads && e.path.MayMatchToggled(path)
			if q.err != nil || nearly && e.allows(q.request.Method) && (q.fits(e, path.ToggleSlash()) || q.err != nil) {
				q.schemes = nil
				return false
			}
			continue
		}
		switch {
		case e.picky && len(e.route.Schemes) > 0 && !slices.Contains(e.route.Schemes, q.site().Scheme):
			if q.schemes == nil {
				q.schemes = e.route.Schemes
			}
		case e.allows(q.request.Method):
			q.entry = e
			return true
		default:
			refused = append(refused, e)
		}
	}
	for _, e := range refused {
		q.allow = append(q.allow, e.methods...)
	}
	return false
}

// fits tests all but the method and the scheme, and leaves the values in q.
func (q *query) fits(e *entry, path address.Decoded) (ok bool) {
	q.values = q.values[:0]
	if e.host != nil {
		if q.values, ok = e.host.Match(address.Plain(q.site().Host), q.values); !ok {
			return false
		}
	}
	if q.values, ok = e.path.Match(path, q.values); !ok {
		return false
	}
	for q.present = len(q.values); len(q.values) < len(e.names); {
		q.values = append(q.values, e.placeholder(len(q.values)).Default)
	}
	return !e.picky || q.hasHeaders(e) && q.meetsCondition(e)
}

func (q *query) hasHeaders(e *entry) bool {
	for name, want := range e.route.Headers {
		values := q.request.Header.Values(name)
		if len(values) == 0 || want != "" && !slices.Contains(values, want) {
			return false
		}
	}
	return true
}

func (q *query) meetsCondition(e *entry) (ok bool) {
	switch {
	case e.route.Condition == "":
		return true
	case q.dry:
		if !slices.Contains(q.assumed, e.route.Condition) {
			q.assumed = append(q.assumed, e.route.Condition)
		}
		return true
	}
	r := q.request.Clone(q.request.Context())
	e.annotate(r, q.values)
	ok, q.err = e.test(r)
	return ok
}

// redirect looks for the route that a GET or HEAD fits with the other trailing
// slash, another scheme, or both.
func (q *query) redirect(path address.Decoded) bool {
	toggled := q.schemes == nil
	if toggled {
		if path.Shape == "/" {
			return false
		}
		path = path.ToggleSlash()
		if q.scan(path, true) {
			q.location = q.table.site.Location(q.request.URL, true)
			return true
		}
	}
	if q.schemes == nil || q.err != nil {
		return false
	}
	q.origin = q.site().Over(q.schemes)
	if !q.scan(path, true) {
		return false
	}
	site := q.origin
	if base := q.table.site.Base; base.Scheme != "" {
		if site = base.Over([]string{q.origin.Scheme}); q.entry.host != nil {
			site.Host = q.origin.Host
		}
	}
	q.location = site.String() + q.table.site.Location(q.request.URL, toggled)
	return address.IsHost(site.Host)
}
