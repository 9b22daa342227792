package match

import (
	"fmt"
	"maps"
	"regexp"
	"slices"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
	"github.com/wireloom/wireloom/routeloader/internal/pattern"
)

// Warnings returns what is legal but cannot be meant.
func (t *Table) Warnings() problem.List {
	l := linter{table: t, used: t.usedRequirements(), prover: pattern.Prover{}}
	for _, r := range t.Routes {
		l.checkRequirements(r)
		l.checkPlaceholders(r)
		l.checkDefaults(r)
		l.checkMethods(r)
		l.checkPathSpelling(r)
		l.checkHidden(r)
		l.checkOverrides(r)
	}
	return l.warnings
}

type linter struct {
	table    *Table
	used     map[*tomlfile.Node]bool
	prover   pattern.Prover
	warnings problem.List
}

func (l *linter) warn(name string, r *Route, pos problem.Pos, format string, args ...any) *problem.Problem {
	p := l.warnings.Add(pos, "%s%s", r.Label(), fmt.Sprintf(format, args...))
	p.Name = name
	return p.About(r.Name)
}

// usedRequirements returns those of imports that some route has a placeholder for.
func (t *Table) usedRequirements() map[*tomlfile.Node]bool {
	used := map[*tomlfile.Node]bool{}
	for _, r := range t.Routes {
		for _, name := range r.Placeholders {
			for _, n := range r.Source.Imported("requirements", name) {
				used[n] = true
			}
		}
	}
	return used
}

// checkRequirements lets an import's requirement pass if any of its routes uses it.
func (l *linter) checkRequirements(r *Route) {
	for _, name := range slices.Sorted(maps.Keys(r.Requirements)) {
		imported := r.Source.Imported("requirements", name)
		if slices.Contains(r.Placeholders, name) || len(imported) > 0 && l.used[imported[0]] {
			continue
		}
		fixes := []string{problem.DidYouMean(name, r.Placeholders), "remove it, or add {" + name + "} to the path"}
		if len(imported) > 0 {
			l.warnings.Add(imported[0].Pos, "the requirement %q is for no placeholder of the imported routes", name).
				With(fixes...).About(name).Name = "unused-requirement"
			continue
		}
		l.warn("unused-requirement", r, r.At("requirements", name), "the requirement %q is for no placeholder", name).With(fixes...)
	}
}

func (l *linter) checkPlaceholders(r *Route) {
	for i, name := range r.Placeholders {
		p := r.placeholder(i)
		if p.Explicit != "" && p.Default != "" && !p.Accepts(p.Default) {
			l.warn("conflicting-requirement", r, r.At("defaults", name), "the default %q of {%s} fails its requirement %s", p.Default, name, p.Explicit).
				With("change one of the two")
		}
		if p.HasInline && p.Inline != p.Explicit && !r.Source.IsBundles() {
			l.warn("conflicting-requirement", r, r.At("requirements", name), "{%s} has two requirements: %s wins over %s in the braces", name, p.Explicit, p.Inline).
				With("keep one")
		}
	}
}

// checkDefaults warns of a slip for a placeholder that is left without a value.
// Any other default may be meant for an action or a template.
func (l *linter) checkDefaults(r *Route) {
	valueless := slices.DeleteFunc(slices.Clone(r.Placeholders), func(name string) bool { return r.Defaults[name] != nil })
	for name := range r.Defaults {
		if hint := problem.DidYouMean(name, valueless); hint != "" && !slices.Contains(r.Placeholders, name) && len(name) > 2 {
			l.warn("misspelt-default", r, r.At("defaults", name), "the default %q is for no placeholder", name).With(hint)
		}
	}
}

// StandardMethods returns the methods that HTTP defines.
func StandardMethods() []string {
	return []string{"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "TRACE", "CONNECT", "QUERY"}
}

func (l *linter) checkMethods(r *Route) {
	standard := StandardMethods()
	for _, method := range r.Methods {
		if hint := problem.DidYouMean(method, standard); hint != "" && !slices.Contains(standard, method) {
			l.warn("unknown-method", r, r.At("methods"), "%s is not a standard method", method).With(hint)
		}
	}
}

var (
	escapeInPath = regexp.MustCompile(`%[0-9A-Fa-f]{2}`)
	otherSyntax  = regexp.MustCompile(`/(?::([A-Za-z_]\w*)|\*(\w*)$)`)
)

func (l *linter) checkPathSpelling(r *Route) {
	if escape := escapeInPath.FindString(r.Template); escape != "" {
		l.warn("path-syntax", r, r.PathAt(), "the path has the escape %s, but paths are matched decoded", escape).With("write the character itself")
	}
	if m := otherSyntax.FindStringSubmatch(r.Template); m != nil {
		fix := "for a placeholder write {" + m[1] + "}"
		if m[1] == "" {
			fix = "for the rest of a path write {rest<.*>}"
		}
		l.warn("path-syntax", r, r.PathAt(), "%q in the path is plain text", m[0][1:]).With(fix)
	}
}

func (l *linter) checkOverrides(r *Route) {
	for _, o := range r.Overrides() {
		l.warn("import-overrides", r, o.Lost, "its %s has no effect: the import %q sets another (%s)", o.Key, o.Import, o.Pos).
			With("remove one of the two, or move the route to a file that is imported without that key")
	}
}
