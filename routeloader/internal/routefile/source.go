package routefile

import (
	"slices"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
)

// Source is a declaration and the imports that led to it. It lets later stages
// point at the line that gave a route a key. It is zero for a route written in Go.
type Source struct {
	declaration *declaration
	importer    *Source // nil in the first file
}

// node returns the declaration's own text for a key, or for one item of a key.
func (s *Source) node(keys ...string) *tomlfile.Node {
	if s.declaration == nil {
		return nil
	}
	n := s.declaration.table
	for _, key := range keys {
		if n != nil {
			n = n.Fields[key]
		}
	}
	return n
}

// imports returns the imports that led to the declaration, the outermost first.
func (s *Source) imports() []*Source {
	var chain []*Source
	for imp := s.importer; imp != nil; imp = imp.importer {
		chain = append(chain, imp)
	}
	slices.Reverse(chain)
	return chain
}

// Imported returns the texts that imports have for a key, or for one item of a
// key. The first is that of the outermost, and the one that counts.
func (s *Source) Imported(keys ...string) []*tomlfile.Node {
	var nodes []*tomlfile.Node
	for imp := s.importer; imp != nil; imp = imp.importer {
		if n := imp.node(keys...); n != nil {
			nodes = slices.Insert(nodes, 0, n)
		}
	}
	return nodes
}

// At returns the place that gave the route a key, or else that of the route.
func (r *Route) At(keys ...string) problem.Pos {
	if imported := r.Source.Imported(keys...); len(imported) > 0 {
		return imported[0].Pos
	}
	return r.ownAt(keys...)
}

func (r *Route) ownAt(keys ...string) problem.Pos {
	if n := r.Source.node(keys...); n != nil {
		return n.Pos
	}
	return r.Pos()
}

// PathAt returns the place of the path, under either of its keys.
func (r *Route) PathAt() problem.Pos {
	if r.Source.node("pattern") != nil {
		return r.At("pattern")
	}
	return r.At("path")
}

// MiddlewareAt finds which of the lists that were joined names id.
func (r *Route) MiddlewareAt(id string) problem.Pos {
	for imp := r.Source.importer; imp != nil; imp = imp.importer {
		if slices.Contains(imp.declaration.Middleware, id) {
			return imp.declaration.at("middleware")
		}
	}
	return r.ownAt("middleware")
}
