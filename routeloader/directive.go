package routeloader

import (
	"cmp"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
)

// Directive is a //wireloom:route comment on an action.
type Directive struct {
	Controller string // "example.com/shop/blog.PostController:Show"
	Package    string // the import path; if empty, that of Controller's id
	Text       string // what follows "//wireloom:": "route GET /posts/{id} name=post_show"
	File       string
	Line       int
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

// defaultName turns blog.PostController:ShowAll into blog_post_show_all.
func (d Directive) defaultName() string {
	pkg, service, method := d.parts()
	var words []string
	for _, part := range []string{path.Base("/" + pkg), strings.TrimSuffix(service, "Controller"), method} {
		if part != "" && part != "/" {
			words = append(words, snakeCase(part))
		}
	}
	return strings.Join(words, "_")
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

// directives returns the routes that an import of the type "directives" takes,
// in the order of the source.
func (l *loader) directives(imp *declaration) ([]*declaration, error) {
	packages := map[string]bool{}
	for _, d := range l.options.Directives {
		pkg, _, _ := d.parts()
		packages[pkg] = true
	}
	var problems problem.List
	for _, namespace := range append([]string{imp.resource}, imp.exclude...) {
		everything := Directive{}.within(namespace)
		if !everything && !slices.ContainsFunc(l.options.Directives, func(d Directive) bool { return d.within(namespace) }) {
			problems.Add(problem.Pos{}, "no action in %q has a //wireloom:route directive", namespace).
				With(listing("there are directives in", slices.Sorted(maps.Keys(packages))), "if one is new, run go generate")
		}
	}
	chosen := slices.DeleteFunc(slices.Clone(l.options.Directives), func(d Directive) bool {
		return !d.within(imp.resource) || slices.ContainsFunc(imp.exclude, d.within)
	})
	slices.SortStableFunc(chosen, func(a, b Directive) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line))
	})
	var declarations []*declaration
	unnamed := map[string]int{}
	for _, directive := range chosen {
		name, table, err := directive.parse()
		if l.problems.MergeAt(table.Pos, "//wireloom:route: ", err); err != nil {
			continue
		}
		if name == "" {
			name = directive.defaultName()
			if unnamed[directive.Controller]++; unnamed[directive.Controller] > 1 {
				name += "_" + strconv.Itoa(unnamed[directive.Controller])
			}
		}
		if d := l.reader().table(name, table); d != nil {
			declarations = append(declarations, d)
		}
	}
	return declarations, problems.Err()
}

// parse returns the table that a file would hold for the directive.
func (d Directive) parse() (name string, table *tomlfile.Node, err error) {
	const usage = "write //wireloom:route GET /posts/{id} name=post_show"
	var nowhere problem.Pos
	pos := problem.Pos{File: d.File, Line: d.Line}
	table = &tomlfile.Node{Pos: pos, Fields: map[string]*tomlfile.Node{}}
	words, closed := splitWords(d.Text)
	if len(words) > 0 && words[0] == "route" {
		words = words[1:]
	}
	at := slices.IndexFunc(words, func(word string) bool { return strings.ContainsAny(word, "/{=") })
	if !closed {
		return "", table, problem.New(nowhere, "a quote is not closed").With(usage)
	}
	if at < 0 || words[at][strings.IndexAny(words[at], "/{=")] == '=' {
		return "", table, problem.New(nowhere, "it has no path").With(usage)
	}
	put(table, "controller", d.Controller)
	put(table, "path", words[at])
	if at > 0 {
		put(table, "methods", strings.Join(words[:at], ","))
	}
	for _, word := range words[at+1:] {
		key, text, ok := strings.Cut(word, "=")
		switch {
		case !ok || key == "":
			return "", table, problem.New(nowhere, "%q is not a key=value pair", word).With(usage)
		case key == "resource":
			return "", table, problem.New(nowhere, "a directive cannot import routes").With("move resource to a route file")
		case key == "name" && name == "":
			name = text
		case key == "name" || !put(table, key, text):
			return "", table, problem.New(nowhere, "%s is set twice", key).With("remove one")
		}
	}
	return name, table, nil
}

// put adds a key, such as "host" or "defaults.page", unless it is there.
func put(table *tomlfile.Node, key, text string) bool {
	n := &tomlfile.Node{Pos: table.Pos, Value: text}
	switch key {
	case "priority":
		if number, err := strconv.ParseInt(text, 10, 64); err == nil {
			n.Value = number
		}
	case "middleware", "arguments", "alias":
		n.Value = nil
		for item := range strings.SplitSeq(text, ",") {
			n.Items = append(n.Items, &tomlfile.Node{Pos: table.Pos, Value: item})
		}
	}
	if strings.HasPrefix(key, "defaults.") && (text == "true" || text == "false") {
		n.Value = text == "true"
	}
	if outer, inner, dotted := strings.Cut(key, "."); dotted {
		if table.Fields[outer] == nil {
			table.Keys = append(table.Keys, outer)
			table.Fields[outer] = &tomlfile.Node{Pos: table.Pos, Fields: map[string]*tomlfile.Node{}}
		}
		table, key = table.Fields[outer], inner
	}
	if table.Fields == nil || table.Fields[key] != nil {
		return false
	}
	table.Keys, table.Fields[key] = append(table.Keys, key), n
	return true
}

// splitWords splits at spaces outside double quotes, and drops the quotes.
func splitWords(text string) (words []string, closed bool) {
	quoted := false
	var word strings.Builder
	for _, r := range text + " " {
		switch {
		case r == '"':
			quoted = !quoted
		case quoted || !unicode.IsSpace(r):
			word.WriteRune(r)
		case word.Len() > 0:
			words = append(words, word.String())
			word.Reset()
		}
	}
	return words, !quoted
}
