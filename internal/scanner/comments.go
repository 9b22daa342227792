package scanner

import (
	"golang.org/x/tools/go/packages"

	"github.com/wireloom/wireloom/internal/directive"
	"github.com/wireloom/wireloom/internal/outline"
)

// checkComments reports the directives of pkg that are misspelled or that
// stand where nothing reads them.
func (s *scan) checkComments(pkg *packages.Package) {
	p := s.outline(pkg)
	s.checkClause(p)
	for _, file := range p.Files {
		if file.Generated || !built(pkg, file) {
			continue
		}
		for _, c := range file.Strays {
			fault := directive.Misspelled(c.Pos, c.Text)
			if text, ok := directive.Text(c.Text); ok && fault == nil {
				fault = directive.Check(c.Pos, text, directive.Elsewhere)
			}
			if fault != nil {
				s.problems = append(s.problems, fault)
			}
		}
	}
}

func (s *scan) checkClause(p *outline.Package) {
	for _, d := range p.Decls {
		if d.Kind == outline.Clause {
			s.checkPlace(d, directive.OnPackage)
		}
	}
}

func (s *scan) checkPlace(d *outline.Decl, place directive.Place) {
	for _, c := range d.Directives {
		if fault := directive.Check(c.Pos, c.Text, place); fault != nil {
			s.problems = append(s.problems, fault)
		}
	}
}

// checkRoutes reports the directives of methods that no service has.
func (s *scan) checkRoutes(pkg *packages.Package) {
	for _, d := range s.outline(pkg).Decls {
		if d.Kind != outline.Method || s.served[d] || d.File.Generated || !built(pkg, d.File) {
			continue
		}
		for _, c := range d.Directives {
			if fault := directive.Check(c.Pos, c.Text, directive.OnMethod); fault != nil {
				s.problems = append(s.problems, fault)
				continue
			}
			if verb, _ := directive.Split(c.Text); verb != "route" {
				if _, recorded := s.served[d]; !recorded { // else it reaches a service that is registered by hand
					s.problems.Add(c.Pos, "%s%s has no effect: the catalog does not hold %s.%s", directive.Prefix, verb, pkg.Name, d.Name).
						With("a constructor in the catalog must return " + d.Owner + ", or it must be an exported struct")
				}
				continue
			}
			s.problems.Add(c.Pos, "%s.%s has a route, but no service has this method", pkg.Name, d.Name).With(
				"a constructor in the catalog must return "+d.Owner+", as a pointer if the receiver is one, or a type that embeds it",
				"if the constructor returns an interface, put the directive on the interface's method",
				"for a service that is registered by hand, write the route in config/routes.toml")
		}
	}
}
