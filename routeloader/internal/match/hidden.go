package match

import (
	"slices"
	"strings"

	"github.com/wireloom/wireloom/routeloader/internal/address"
)

// checkHidden warns when each method of a route goes to an earlier route.
func (l *linter) checkHidden(r *Route) {
	sample := r.PathPattern.Sample()
	var hiders []string
	open := slices.Clone(r.allowed) // the methods that no earlier route has taken
	for _, i := range l.table.index.Candidates(sample, nil) {
		earlier := l.table.Routes[i]
		if earlier.Index >= r.Index {
			break
		}
		if !l.asksNoMore(earlier, r) {
			continue
		}
		if _, fits := earlier.PathPattern.Match(sample, nil); !fits {
			l.checkSlash(earlier, r, sample)
			continue
		}
		sharesMethod := earlier.allowed == nil || slices.ContainsFunc(open, earlier.allows)
		if !sharesMethod || !l.prover.Covers(&earlier.PathPattern, &r.PathPattern) {
			continue
		}
		hiders = append(hiders, earlier.String())
		open = slices.DeleteFunc(open, earlier.allows)
		if len(open) == 0 {
			l.warn("hidden-route", r, r.Pos(), "it can never match: every request for it goes to %s", strings.Join(hiders, " or ")).
				With("move it before that, raise its priority, or narrow the earlier route with a requirement")
			return
		}
	}
}

// checkSlash warns of a route whose GET requests are all redirected to an
// earlier one that differs by the trailing slash.
func (l *linter) checkSlash(earlier, r *Route, sample address.Decoded) {
	if l.table.HasFallback || !earlier.allows("GET") || !r.allows("GET") || earlier.PathPattern.Slashed() == r.PathPattern.Slashed() || sample.Shape == "/" {
		return
	}
	if l.prover.CoversToggled(&earlier.PathPattern, &r.PathPattern) {
		l.warn("hidden-route", r, r.Pos(), "a GET for it is redirected to %s, which differs by the trailing slash", earlier).
			With("remove one of the two, or change its path")
	}
}

// asksNoMore reports whether earlier asks no more of a request than r does, path
// and method aside.
func (l *linter) asksNoMore(earlier, r *Route) bool {
	if earlier.Condition != "" || len(earlier.Schemes) == 1 && !slices.Equal(earlier.Schemes, r.Schemes) {
		return false
	}
	for name, want := range earlier.Headers {
		if got, ok := r.Headers[name]; !ok || want != "" && got != want {
			return false
		}
	}
	if earlier.HostPattern == nil || r.HostPattern == nil {
		return earlier.HostPattern == nil
	}
	_, fits := earlier.HostPattern.Match(r.HostPattern.Sample(), nil)
	return fits && l.prover.Covers(earlier.HostPattern, r.HostPattern)
}
