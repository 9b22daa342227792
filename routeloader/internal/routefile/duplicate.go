package routefile

import (
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
)

// Duplicates explains names that are used twice. It holds the imports that it
// has reported.
type Duplicates map[*Source]bool

// Report adds a problem for a name's second use. Routes that came twice through
// two imports make one problem, at the later import.
func (reported Duplicates) Report(problems *problem.List, name string, first, second *Route) {
	earlier, later := partingImports(first, second)
	switch {
	case later == nil:
		fix := "rename one"
		if first.Source.importer != second.Source.importer {
			fix += ", or give its import a name_prefix"
		}
		problems.Add(second.Pos(), "%sthe name %q is already used by %s", second.Label(), name, first).With(fix)
	case !reported[later]:
		reported[later] = true
		imp := later.declaration
		problems.Add(imp.Pos(), "%s%s is imported twice, so its route %q is declared twice", imp.label(), second.File, name).
			With("first imported at "+earlier.declaration.Pos().String(),
				"remove one of the imports, or leave the file out of it with exclude",
				`to keep both, give one a name_prefix, such as name_prefix = "`+strings.ReplaceAll(imp.Name, ".", "_")+`_"`)
	}
}

// partingImports returns the imports at which the ways to two copies of one
// route part, or nil if the routes are not such copies.
func partingImports(first, second *Route) (earlier, later *Source) {
	if first.Pos() != second.Pos() || first.Name != second.Name {
		return nil, nil
	}
	a, b := first.Source.imports(), second.Source.imports()
	for i := range min(len(a), len(b)) {
		if a[i].declaration != b[i].declaration {
			return a[i], b[i]
		}
	}
	return nil, nil
}
