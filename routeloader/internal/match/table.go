// Package match decides which route takes a request.
//
// Declared routes come in, and a [Table] of checked, compiled routes goes out,
// which gives a [Result] for each request and warns of routes that cannot be
// meant. It knows no service and writes no response. Read table.go first; then
// compile.go for the boot, or matcher.go for a request.
package match

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/routeloader/internal/address"
	"github.com/wireloom/wireloom/routeloader/internal/pattern"
	"github.com/wireloom/wireloom/routeloader/internal/routefile"
)

// Table is the compiled routes of a site.
type Table struct {
	Routes           []*Route          // in the order in which they are tried
	ByName           map[string]*Route // aliases too
	Site             address.Site
	MostPlaceholders int  // in one route, which is the size of a buffer for Match
	HasFallback      bool // every refusal is a 404, for something else to answer
	index            pattern.Index
}

// NewTable compiles the routes in place, and leaves out those that have problems.
func NewTable(routes []routefile.Route, site address.Site) (*Table, problem.List) {
	t := &Table{Routes: make([]*Route, 0, len(routes)), ByName: make(map[string]*Route, len(routes)), Site: site}
	var problems problem.List
	cache, duplicates := pattern.Cache{}, routefile.Duplicates{}
	for i := range routes {
		r, faults := compile(&routes[i], cache)
		if len(faults) > 0 {
			problems = append(problems, faults...)
			continue
		}
		for _, name := range append([]string{r.Name}, r.Aliases...) {
			if first := t.ByName[name]; first != nil {
				duplicates.Report(&problems, name, first.Route, r.Route)
			} else {
				t.ByName[name] = r
			}
		}
		if t.ByName[r.Name] == r {
			t.Routes = append(t.Routes, r)
		}
	}
	slices.SortStableFunc(t.Routes, func(a, b *Route) int { return cmp.Compare(b.Priority, a.Priority) })
	for i, r := range t.Routes {
		r.Index = i
		t.index.Add(&r.PathPattern, int32(i))
		t.MostPlaceholders = max(t.MostPlaceholders, len(r.Placeholders))
	}
	return t, problems
}

// Route is a route, compiled. What matching reads comes first.
type Route struct {
	PathPattern  pattern.Pattern
	HostPattern  *pattern.Pattern // nil for any host
	allowed      []string         // the methods, with HEAD beside GET; nil for all
	restricted   bool             // it has headers, schemes or a condition
	Placeholders []string         // the names of the host's, then of the path's
	Index        int              // in Table.Routes
	Template     string           // "/posts/{id}"
	*routefile.Route
}

// placeholder returns the one called r.Placeholders[i].
func (r *Route) placeholder(i int) *pattern.Placeholder {
	if inHost := len(r.Placeholders) - len(r.PathPattern.Placeholders); i >= inHost {
		return &r.PathPattern.Placeholders[i-inHost]
	}
	return &r.HostPattern.Placeholders[i]
}

func (r *Route) allows(method string) bool {
	return r.allowed == nil || slices.Contains(r.allowed, method)
}

// SplitCondition returns the parts of the condition "service:Method". One is
// empty unless it has that form.
func (r *Route) SplitCondition() (service, method string) {
	service, method, _ = strings.Cut(r.Condition, ":")
	method = strings.TrimPrefix(method, ":")
	if method == "" || strings.TrimLeftFunc(method, pattern.IsNameRune) != "" {
		return service, ""
	}
	first, size := utf8.DecodeRuneInString(method)
	return strings.TrimPrefix(service, "@"), string(unicode.ToUpper(first)) + method[size:]
}
