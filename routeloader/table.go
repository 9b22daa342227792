package routeloader

import (
	"cmp"
	"slices"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/routeloader/internal/address"
	"github.com/wireloom/wireloom/routeloader/internal/pattern"
	"github.com/wireloom/wireloom/routeloader/internal/routefile"
)

// table is the compiled routes, in the order in which they are tried.
type table struct {
	entries []*entry
	byName  map[string]*entry // aliases too
	index   pattern.Index
	site    address.Site
	widest  int // the most placeholders in a route
}

// newTable leaves out the routes that have problems.
func newTable(routes []Route) (*table, problem.List) {
	t := &table{byName: make(map[string]*entry, len(routes))}
	var problems problem.List
	cache, reported := pattern.Cache{}, routefile.Duplicates{}
	for i := range routes {
		e, faults := compile(internalRoute(routes[i]), cache)
		if len(faults) > 0 {
			problems = append(problems, faults...)
			continue
		}
		for _, name := range append([]string{e.route.Name}, e.route.Aliases...) {
			if first := t.byName[name]; first == nil {
				t.byName[name] = e
			} else {
				reported.Report(&problems, name, &first.route, &e.route)
			}
		}
		if t.byName[e.route.Name] == e {
			t.entries = append(t.entries, e)
		}
	}
	slices.SortStableFunc(t.entries, func(a, b *entry) int { return cmp.Compare(b.route.Priority, a.route.Priority) })
	for i, e := range t.entries {
		t.index.Add(&e.path, int32(i))
		t.widest = max(t.widest, len(e.names))
	}
	return t, problems
}
