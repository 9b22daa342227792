package routefile

import (
	"cmp"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/wireloom/wireloom/internal/problem"
)

// Directive is routeloader.Directive, whose comments explain the fields.
type Directive struct {
	Controller, Package, Text, File string
	Line                            int
}

// directives returns the routes that an import of the type "directives" takes,
// in the order of the source.
func (l *loader) directives(imp *declaration) ([]*declaration, error) {
	chosen := slices.DeleteFunc(slices.Clone(l.options.Directives), func(d Directive) bool {
		return !d.within(imp.resource) || slices.ContainsFunc(imp.exclude, d.within)
	})
	slices.SortStableFunc(chosen, func(a, b Directive) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line))
	})
	var declarations []*declaration
	unnamed := map[string]int{} // by controller
	for _, directive := range chosen {
		pos := problem.Pos{File: directive.File, Line: directive.Line}
		name, table, err := parseDirective(directive.Text, directive.Controller, pos)
		if err != nil {
			l.problems.MergeAt(pos, "//wireloom:route: ", err)
			continue
		}
		if name == "" {
			unnamed[directive.Controller]++
			name = directive.defaultName(unnamed[directive.Controller])
		}
		d := l.reader().declare(name, table)
		if d != nil {
			declarations = append(declarations, d)
		}
	}
	return declarations, checkNamespaces(l.options.Directives, append([]string{imp.resource}, imp.exclude...))
}

// checkNamespaces reports each namespace that holds no directive.
func checkNamespaces(directives []Directive, namespaces []string) error {
	packages := map[string]bool{}
	for _, d := range directives {
		pkg, _, _ := d.parts()
		packages[pkg] = true
	}
	var problems problem.List
	for _, namespace := range namespaces {
		everything := Directive{}.within(namespace)
		if !everything && !slices.ContainsFunc(directives, func(d Directive) bool { return d.within(namespace) }) {
			problems.Add(problem.Pos{}, "no action in %q has a //wireloom:route directive", namespace).
				With(listing("there are directives in", slices.Sorted(maps.Keys(packages))), "if one is new, run go generate")
		}
	}
	return problems.Err()
}

// parts returns the directive's package, short service name and method.
func (d Directive) parts() (pkg, service, method string) {
	id, method, _ := strings.Cut(d.Controller, ":")
	dot := strings.LastIndexByte(id, '.')
	return cmp.Or(d.Package, id[:max(dot, 0)]), id[dot+1:], strings.TrimPrefix(method, ":")
}

// within reports whether the directive lies in a namespace: a run of whole
// elements of its import path, one controller, or "*" for all.
func (d Directive) within(namespace string) bool {
	namespace = strings.Trim(strings.TrimSuffix(strings.TrimPrefix(namespace, "./"), "..."), "/*")
	pkg, service, _ := d.parts()
	return namespace == "" || strings.Contains("/"+pkg+"/", "/"+namespace+"/") ||
		strings.HasSuffix("/"+pkg+"."+service, "/"+namespace)
}

// defaultName turns blog.PostController:ShowAll into blog_post_show_all, and
// numbers the action's unnamed routes after the first.
func (d Directive) defaultName(number int) string {
	pkg, service, method := d.parts()
	var words []string
	for _, part := range []string{path.Base("/" + pkg), strings.TrimSuffix(service, "Controller"), method} {
		if part != "" && part != "/" {
			words = append(words, snakeCase(part))
		}
	}
	name := strings.Join(words, "_")
	if number > 1 {
		name += "_" + strconv.Itoa(number)
	}
	return name
}

func snakeCase(name string) string {
	var b strings.Builder
	runes := []rune(name)
	for i, r := range runes {
		endsAcronym := i+1 < len(runes) && unicode.IsLower(runes[i+1])
		if i > 0 && unicode.IsUpper(r) && (!unicode.IsUpper(runes[i-1]) || endsAcronym) {
			b.WriteByte('_')
		}
		b.WriteRune(unicode.ToLower(r))
	}
	return b.String()
}
