package routeloader

import (
	"net/http"
	"slices"
	"strings"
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
	origin  origin // found when first needed
	dry     bool
	assumed []string
	// What the last scan met short of a route that fits:
	schemes []string // those of the first route that had only other schemes
}

func (q *query) site() origin {
	if q.origin.scheme == "" {
		q.origin = q.table.origins.of(q.request)
	}
	return q.origin
}

func (q *query) run() {
	r := q.request
	path, _ := pathOf(r.URL)
	if path.shape == "" && r.Method != http.MethodConnect {
		path = plainSubject("/")
	}
	reads := r.Method == http.MethodGet || r.Method == http.MethodHead
	switch {
	case !strings.HasPrefix(path.shape, "/"):
		q.status = http.StatusNotFound
	case !isClean(path.shape):
		if q.status = http.StatusPermanentRedirect; reads {
			q.status = http.StatusMovedPermanently
		}
		q.location = q.target(cleanLocation(r.URL))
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
func (q *query) scan(path subject, reads bool) bool {
	var room [16]int32
	var refusedRoom [8]*entry
	refused := refusedRoom[:0]
	q.allow, q.schemes = nil, nil
	for _, i := range q.table.index.candidates(path.shape, room[:0]) {
		e := q.table.entries[i]
		if !q.fits(e, path) {
			nearly := reads && path.shape != "/" && e.slashed != strings.HasSuffix(path.shape, "/")
			if q.err != nil || nearly && e.allows(q.request.Method) && q.fitsToggled(e, path) {
				q.schemes = nil
				return false
			}
			continue
		}
		switch {
		case e.picky && len(e.route.Schemes) > 0 && !slices.Contains(e.route.Schemes, q.site().scheme):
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

// fitsToggled spares the allocation of a longer path where it cannot help.
func (q *query) fitsToggled(e *entry, path subject) bool {
	tail := e.path.tail
	if e.slashed && !strings.HasSuffix(path.shape, tail[:len(tail)-1]) {
		return false
	}
	return q.fits(e, path.toggleSlash()) || q.err != nil
}

// fits tests all but the method and the scheme, and leaves the values in q.
func (q *query) fits(e *entry, path subject) (ok bool) {
	q.values = q.values[:0]
	if e.host != nil {
		if q.values, ok = e.host.match(plainSubject(q.site().host), q.values); !ok {
			return false
		}
	}
	if q.values, ok = e.path.match(path, q.values); !ok {
		return false
	}
	for q.present = len(q.values); len(q.values) < len(e.names); {
		q.values = append(q.values, e.placeholder(len(q.values)).fallback)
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
func (q *query) redirect(path subject) bool {
	toggled := q.schemes == nil
	if toggled {
		if path.shape == "/" {
			return false
		}
		path = path.toggleSlash()
		if q.scan(path, true) {
			q.location = q.target(q.sentPath(true))
			return true
		}
	}
	if q.schemes == nil || q.err != nil {
		return false
	}
	q.origin = q.site().over(q.schemes)
	if !q.scan(path, true) {
		return false
	}
	site := q.origin
	if base := q.table.origins.base; base.scheme != "" {
		if site = base.over([]string{q.origin.scheme}); q.entry.host != nil {
			site.host = q.origin.host
		}
	}
	q.location = site.String() + q.target(q.sentPath(toggled))
	return isHost(site.host)
}

func (q *query) sentPath(toggled bool) string {
	path := plainSubject(cleanLocation(q.request.URL))
	if toggled {
		path = path.toggleSlash()
	}
	return path.text
}

// target returns a path of the site with the request's query.
func (q *query) target(path string) string {
	path = q.table.origins.basePath + path
	if query := q.request.URL.RawQuery; query != "" {
		path += "?" + percentEncode(query, func(c byte) bool { return isControl(c) || c == '#' })
	}
	return path
}
