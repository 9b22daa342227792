package routeloader

import (
	"cmp"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/routeloader/internal/address"
	"github.com/wireloom/wireloom/routeloader/internal/pattern"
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
	cache, reported := pattern.Cache{}, map[*importChain]bool{}
	for i := range routes {
		e, faults := compile(routes[i], cache)
		if len(faults) > 0 {
			problems = append(problems, faults...)
			continue
		}
		for _, name := range append([]string{e.route.Name}, e.route.Aliases...) {
			if first := t.byName[name]; first == nil {
				t.byName[name] = e
			} else if p := duplicate(name, &first.route, &e.route, reported); p != nil {
				problems = append(problems, p)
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

// duplicate reports a name's second use. Routes that came twice through two
// imports make one problem, at the later import.
func duplicate(name string, first, second *Route, reported map[*importChain]bool) *problem.Problem {
	if first.pos() == second.pos() && first.Name == second.Name {
		earlier, later := imports(first), imports(second)
		for i := range min(len(earlier), len(later)) {
			if earlier[i].declaration == later[i].declaration {
				continue
			}
			if reported[later[i]] {
				return nil
			}
			reported[later[i]] = true
			return problem.New(later[i].pos(), "%s%s is imported twice, so its route %q is declared twice", later[i].label(), second.File, name).
				With("first imported at "+earlier[i].pos().String(),
					`give one of the imports a name_prefix, such as name_prefix = "`+strings.ReplaceAll(later[i].Name, ".", "_")+`_"`)
		}
	}
	fix := "rename one"
	if first.via != nil || second.via != nil {
		fix += ", or give its import a name_prefix"
	}
	return problem.New(second.pos(), "%sthe name %q is already used by %s", second.label(), name, first).With(fix)
}

// imports returns the imports that led to r, the outermost first.
func imports(r *Route) []*importChain {
	var chain []*importChain
	for link := r.via; link != nil; link = link.outer {
		chain = append(chain, link)
	}
	slices.Reverse(chain)
	return chain
}
