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
)

// Warnings returns what is legal but cannot be meant, by file and line: a route
// that earlier ones provably hide, a requirement for no placeholder, a default
// that fails its requirement, and the like.
func (rt *Router) Warnings() []error {
	l := linter{table: rt.table, used: map[*tomlfile.Node]bool{}, languages: languages{}}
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
	used      map[*tomlfile.Node]bool // requirements that some route has a placeholder for
	languages languages
	warnings  problem.List
}

func (l *linter) warn(e *entry, pos problem.Pos, format string, args ...any) *problem.Problem {
	return l.warnings.Add(pos, "%s%s", e.route.label(), fmt.Sprintf(format, args...))
}

func (l *linter) markUsed(r *Route, name string) {
	for link := r.via; link != nil; link = link.outer {
		l.used[descend(link.table, []string{"requirements", name})] = true
	}
}

// checkRequirements lets an import's requirement pass if any of its routes uses it.
func (l *linter) checkRequirements(e *entry) {
	r := &e.route
	for _, name := range slices.Sorted(maps.Keys(r.Requirements)) {
		n := r.node("requirements", name)
		if slices.Contains(e.names, name) || n != nil && l.used[n] {
			continue
		}
		fix := "remove it, or add {" + name + "} to the path"
		if n != nil && n != descend(r.table, []string{"requirements", name}) {
			l.warnings.Add(n.Pos, "the requirement %q is for no placeholder of the imported routes", name).With(problem.DidYouMean(name, e.names), fix)
			continue
		}
		l.warn(e, r.at("requirements", name), "the requirement %q is for no placeholder", name).With(problem.DidYouMean(name, e.names), fix)
	}
}

func (l *linter) checkPlaceholders(e *entry) {
	r := &e.route
	for i, name := range e.names {
		p := e.placeholder(i)
		if p.explicit != "" && p.hasDefault && p.fallback != "" && !p.requirement.matches(p.fallback) {
			l.warn(e, r.at("defaults", name), "the default %q of {%s} fails its requirement %s", p.fallback, name, p.explicit).
				With("change one of the two")
		}
		own := descend(r.table, []string{"requirements", name})
		if p.hasInline && p.inline != p.explicit && own == r.node("requirements", name) {
			l.warn(e, r.at("requirements", name), "{%s} has two requirements: %s wins over %s in the braces", name, p.explicit, p.inline).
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
			l.warn(e, r.at("methods"), "%s is not a standard method", method).With(hint)
		}
	}
	if escape := escapeInPath.FindString(e.template); escape != "" {
		l.warn(e, r.at("path"), "the path has the escape %s, but paths are matched decoded", escape).With("write the character itself")
	}
	if m := otherSyntax.FindStringSubmatch(e.template); m != nil {
		fix := "for a placeholder write {" + m[1] + "}"
		if m[1] == "" {
			fix = "for the rest of a path write {rest<.*>}"
		}
		l.warn(e, r.at("path"), "%q in the path is plain text", m[0][1:]).With(fix)
	}
}

// checkHidden warns when each method of a route goes to an earlier route.
func (l *linter) checkHidden(at int) {
	e := l.entries[at]
	sample := address.Plain(e.path.sample())
	var hiders []string
	open := slices.Clone(e.methods)
	for _, i := range l.index.candidates(sample.Shape, nil) {
		earlier := l.entries[i]
		if int(i) >= at {
			break
		}
		shares := earlier.methods == nil || slices.ContainsFunc(open, earlier.allows)
		if !earlier.takesAllOf(e, l.languages) {
			continue
		}
		if _, fits := earlier.path.match(sample, nil); !fits {
			l.checkSlash(earlier, e, sample)
			continue
		}
		if !shares || !l.languages.includes(earlier.path.expr(), e.path.expr()) {
			continue
		}
		hiders = append(hiders, earlier.route.String())
		if open = slices.DeleteFunc(open, earlier.allows); len(open) == 0 {
			l.warn(e, e.route.pos(), "it can never match: every request for it goes to %s", strings.Join(hiders, " or ")).
				With("move it before that, raise its priority, or narrow the earlier route with a requirement")
			return
		}
	}
}

// checkSlash warns of a route whose GET requests are all redirected to an
// earlier one that differs by the trailing slash.
func (l *linter) checkSlash(earlier, e *entry, sample address.Decoded) {
	if !earlier.allows("GET") || !e.allows("GET") || earlier.slashed == e.slashed || sample.Shape == "/" {
		return
	}
	outer, inner := earlier.path.expr(), e.path.expr()
	if e.slashed {
		outer += "/"
	} else {
		inner += "/"
	}
	if l.languages.includes(outer, inner) {
		l.warn(e, e.route.pos(), "a GET for it is redirected to %s, which differs by the trailing slash", &earlier.route).
			With("remove one of the two, or change its path")
	}
}

// takesAllOf reports whether e asks no more of a request than other does, path
// and method aside.
func (e *entry) takesAllOf(other *entry, languages languages) bool {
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
	_, fits := e.host.match(address.Plain(strings.ToLower(other.host.sample())), nil)
	return fits && languages.includes(e.host.expr(), other.host.expr())
}
