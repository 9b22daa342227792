package routeloader

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
	"github.com/wireloom/wireloom/routeloader/internal/address"
	"github.com/wireloom/wireloom/routeloader/internal/pattern"
	"github.com/wireloom/wireloom/routeloader/internal/routefile"
)

// Warnings returns what is legal but cannot be meant, by file and line: a route
// that earlier ones provably hide, a requirement for no placeholder, a default
// that fails its requirement, and the like.
func (rt *Router) Warnings() []error {
	l := linter{table: rt.table, used: map[*tomlfile.Node]bool{}, prover: pattern.Prover{}}
	for _, e := range l.entries {
		for _, name := range e.names {
			l.markUsed(&e.route, name)
		}
	}
	for i, e := range l.entries {
		l.checkRequirements(e)
		l.checkPlaceholders(e)
		l.checkSpelling(e)
		l.checkHidden(i)
	}
	return l.warnings.Sorted().Unwrap()
}

type linter struct {
	*table
	used     map[*tomlfile.Node]bool // requirements that some route has a placeholder for
	prover   pattern.Prover
	warnings problem.List
}

func (l *linter) warn(e *entry, pos problem.Pos, format string, args ...any) *problem.Problem {
	return l.warnings.Add(pos, "%s%s", e.route.Label(), fmt.Sprintf(format, args...))
}

func (l *linter) markUsed(r *routefile.Route, name string) {
	for _, n := range r.Source.Imported("requirements", name) {
		l.used[n] = true
	}
}

// checkRequirements lets an import's requirement pass if any of its routes uses it.
func (l *linter) checkRequirements(e *entry) {
	r := &e.route
	for _, name := range slices.Sorted(maps.Keys(r.Requirements)) {
		imported := r.Source.Imported("requirements", name)
		if slices.Contains(e.names, name) || len(imported) > 0 && l.used[imported[0]] {
			continue
		}
		fix := "remove it, or add {" + name + "} to the path"
		if len(imported) > 0 {
			l.warnings.Add(imported[0].Pos, "the requirement %q is for no placeholder of the imported routes", name).With(problem.DidYouMean(name, e.names), fix)
			continue
		}
		l.warn(e, r.At("requirements", name), "the requirement %q is for no placeholder", name).With(problem.DidYouMean(name, e.names), fix)
	}
}

func (l *linter) checkPlaceholders(e *entry) {
	r := &e.route
	for i, name := range e.names {
		p := e.placeholder(i)
		if p.Explicit != "" && p.HasDefault && p.Default != "" && !p.Accepts(p.Default) {
			l.warn(e, r.At("defaults", name), "the default %q of {%s} fails its requirement %s", p.Default, name, p.Explicit).
				With("change one of the two")
		}
		if p.HasInline && p.Inline != p.Explicit && len(r.Source.Imported("requirements", name)) == 0 {
			l.warn(e, r.At("requirements", name), "{%s} has two requirements: %s wins over %s in the braces", name, p.Explicit, p.Inline).
				With("keep one")
		}
	}
}

var (
	knownMethods = []string{"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "TRACE", "CONNECT", "QUERY"}
	escapeInPath = regexp.MustCompile(`%[0-9A-Fa-f]{2}`)
	otherSyntax  = regexp.MustCompile(`/(?::([A-Za-z_]\w*)|\*(\w*)$)`)
)

func (l *linter) checkSpelling(e *entry) {
	r := &e.route
	for _, method := range r.Methods {
		if hint := problem.DidYouMean(method, knownMethods); hint != "" && !slices.Contains(knownMethods, method) {
			l.warn(e, r.At("methods"), "%s is not a standard method", method).With(hint)
		}
	}
	if escape := escapeInPath.FindString(e.template); escape != "" {
		l.warn(e, r.At("path"), "the path has the escape %s, but paths are matched decoded", escape).With("write the character itself")
	}
	if m := otherSyntax.FindStringSubmatch(e.template); m != nil {
		fix := "for a placeholder write {" + m[1] + "}"
		if m[1] == "" {
			fix = "for the rest of a path write {rest<.*>}"
		}
		l.warn(e, r.At("path"), "%q in the path is plain text", m[0][1:]).With(fix)
	}
}

// checkHidden warns when each method of a route goes to an earlier route.
func (l *linter) checkHidden(at int) {
	e := l.entries[at]
	sample := e.path.Sample()
	var hiders []string
	open := slices.Clone(e.methods)
	for _, i := range l.index.Candidates(sample, nil) {
		earlier := l.entries[i]
		if int(i) >= at {
			break
		}
		shares := earlier.methods == nil || slices.ContainsFunc(open, earlier.allows)
		if !earlier.takesAllOf(e, l.prover) {
			continue
		}
		if _, fits := earlier.path.Match(sample, nil); !fits {
			l.checkSlash(earlier, e, sample)
			continue
		}
		if !shares || !l.prover.Covers(&earlier.path, &e.path) {
			continue
		}
		hiders = append(hiders, earlier.route.String())
		if open = slices.DeleteFunc(open, earlier.allows); len(open) == 0 {
			l.warn(e, e.route.Pos(), "it can never match: every request for it goes to %s", strings.Join(hiders, " or ")).
				With("move it before that, raise its priority, or narrow the earlier route with a requirement")
			return
		}
	}
}

// checkSlash warns of a route whose GET requests are all redirected to an
// earlier one that differs by the trailing slash.
func (l *linter) checkSlash(earlier, e *entry, sample address.Decoded) {
	if !earlier.allows("GET") || !e.allows("GET") || earlier.path.Slashed() == e.path.Slashed() || sample.Shape == "/" {
		return
	}
	if l.prover.CoversToggled(&earlier.path, &e.path) {
		l.warn(e, e.route.Pos(), "a GET for it is redirected to %s, which differs by the trailing slash", &earlier.route).
			With("remove one of the two, or change its path")
	}
}

// takesAllOf reports whether e asks no more of a request than other does, path
// and method aside.
func (e *entry) takesAllOf(other *entry, prover pattern.Prover) bool {
	a, b := &e.route, &other.route
	if a.Condition != "" || len(a.Schemes) == 1 && !slices.Equal(a.Schemes, b.Schemes) {
		return false
	}
	for name, want := range a.Headers {
		if got, ok := b.Headers[name]; !ok || want != "" && got != want {
			return false
		}
	}
	if e.host == nil || other.host == nil {
		return e.host == nil
	}
	_, fits := e.host.Match(other.host.Sample(), nil)
	return fits && prover.Covers(e.host, other.host)
}
