package scanner

import (
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/tools/go/packages"

	"github.com/wireloom/wireloom/internal/directive"
	"github.com/wireloom/wireloom/internal/outline"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
)

// references are the methods that the configuration calls, in any environment.
type references struct {
	byMethod map[string][]string // the ids as they are written
	actions  map[string][]string // those of byMethod that are routes' controllers
	known    []string            // the ids that the source declares
}

func (s *scan) readConfig(dirs []string) {
	for _, dir := range dirs {
		if rel, err := filepath.Rel(s.tree.Dir, dir); err == nil && filepath.IsAbs(dir) {
			dir = rel
		}
		s.config = append(s.config, filepath.ToSlash(filepath.Clean(dir)))
		s.named = &references{byMethod: map[string][]string{}, actions: map[string][]string{}}
	}
	slices.Sort(s.config)
	s.config = slices.Compact(s.config)
	for _, dir := range s.config {
		if s.checkFolder("-config", dir) {
			s.readConfigFolder(dir)
		}
	}
}

func (s *scan) readConfigFolder(dir string) {
	source := tomlfile.Source{FS: os.DirFS(filepath.Join(s.tree.Dir, dir)), Label: dir}
	files, err := source.Glob("", "**/*.toml")
	s.problems.Merge(err)
	if err == nil && len(files) == 0 {
		s.problems.Add(problem.Pos{}, "-config: the folder %s has no .toml file", dir).With("name the folder of routes.toml and services.toml")
	}
	for _, file := range files {
		root, err := source.Read(file)
		s.problems.Merge(err)
		if err == nil {
			s.named.add(root)
		}
	}
}

func (r *references) add(root *tomlfile.Node) {
	for _, m := range Mentions(root) {
		r.byMethod[m.Method] = append(r.byMethod[m.Method], m.Service)
		if m.IsAction {
			r.actions[m.Method] = append(r.actions[m.Method], m.Service)
		}
	}
}

// A Mention is a method that the configuration names.
type Mention struct {
	Service, Method string
	IsAction        bool
}

// Mentions returns every "service:Method" in a file, and the methods in its calls.
func Mentions(root *tomlfile.Node) []Mention { return appendMentions(nil, "", root) }

func appendMentions(all []Mention, key string, n *tomlfile.Node) []Mention {
	add := func(id, method string) {
		if token.IsIdentifier(method) || token.IsKeyword(method) {
			id, _, _ = strings.Cut(strings.TrimPrefix(id, "@"), "#")
			first, size := utf8.DecodeRuneInString(method)
			all = append(all, Mention{id, string(unicode.ToUpper(first)) + method[size:], key == "controller"})
		}
	}
	text, _ := n.Value.(string)
	if colon := strings.LastIndexByte(text, ':'); colon > 0 {
		add(strings.TrimSuffix(text[:colon], ":"), text[colon+1:])
	}
	if calls := n.Fields["calls"]; calls != nil {
		for _, call := range append([]*tomlfile.Node{calls}, calls.Items...) {
			if method := call.Fields["method"]; method != nil {
				name, _ := method.Value.(string)
				add(key, name)
			}
		}
	}
	for _, item := range n.Items {
		all = appendMentions(all, key, item)
	}
	for name, field := range n.Fields {
		if key == "autoconfigure" {
			name = "" // it stands for all that implement it
		}
		all = appendMentions(all, name, field)
	}
	return all
}

func (s *scan) learnIDs(taken []*packages.Package) {
	if s.named == nil {
		return
	}
	for _, pkg := range taken {
		for _, d := range s.outline(pkg).Decls {
			if d.Kind == outline.Constructor || d.Kind == outline.Type {
				s.named.known = append(s.named.known, s.idsOf(pkg, d)...)
			}
		}
	}
}

// idsOf returns the ids that the declaration of a constructor or a type gives.
func (s *scan) idsOf(pkg *packages.Package, d *outline.Decl) []string {
	name := d.Name
	if d.Kind == outline.Constructor {
		name = strings.TrimPrefix(name, outline.Prefix(name, s.tree.Prefixes))
	}
	ids := []string{pkg.PkgPath + "." + name, pkg.Name + "." + name}
	for _, text := range d.Texts() {
		if verb, id := directive.Split(text); verb == "name" {
			ids = append(ids, strings.Trim(id, "\"`"))
		}
	}
	return ids
}

// answers reports whether written is one of the ids, or a tail of one.
func answers(ids []string, written string) bool {
	return slices.ContainsFunc(ids, func(id string) bool {
		return id == written || strings.HasSuffix(id, "/"+written) || strings.HasSuffix(id, "."+written)
	})
}

// includes reports whether one of the written ids may stand for t, which may have
// these ids besides its name. An id that the source does not declare, such as an
// alias or that of a factory's product, could be any type's.
func (r *references) includes(written []string, t types.Type, ids []string) bool {
	if named, ok := types.Unalias(deref(t)).(*types.Named); ok && named.Obj().Pkg() != nil {
		pkg, name := named.Obj().Pkg(), named.Obj().Name()
		ids = append(slices.Clip(ids), pkg.Path()+"."+name, pkg.Name()+"."+name)
	}
	return slices.ContainsFunc(written, func(id string) bool { return answers(ids, id) || !answers(r.known, id) })
}

// wantsMethods reports whether the catalog is to hold those of t, which may have
// these ids besides its name.
func (s *scan) wantsMethods(t types.Type, ids []string) bool {
	if s.named == nil {
		return true
	}
	if named, ok := types.Unalias(deref(t)).(*types.Named); ok && named.Obj().Pkg() != nil {
		pkg, name := named.Obj().Pkg(), named.Obj().Name()
		if p := s.outlines[pkg.Path()]; p != nil && slices.ContainsFunc(p.Decls, func(d *outline.Decl) bool { return d.Name == name && d.Directives != nil }) {
			return true
		}
	}
	for selection := range types.NewMethodSet(t).Methods() {
		fn := selection.Obj().(*types.Func).Origin()
		if d := s.declaration(fn); d != nil && d.Directives != nil {
			return true
		}
		if written := s.named.byMethod[fn.Name()]; written != nil && s.named.includes(written, t, ids) {
			return true
		}
	}
	return false
}
