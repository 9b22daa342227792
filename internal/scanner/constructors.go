package scanner

import (
	"cmp"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/wireloom/wireloom/internal/directive"
	"github.com/wireloom/wireloom/internal/outline"
)

// A candidate is a constructor, or a type with the directive struct.
type candidate struct {
	pkg     *packages.Package
	decl    *outline.Decl
	results []types.Type // the services, or dig.Out structs
	// yields says that a plainer constructor of one of its results takes its place.
	yields bool
}

func (c candidate) name() string { return c.pkg.Name + "." + c.decl.Name }

// functions returns the constructors of pkg.
func (s *scan) functions(pkg *packages.Package) []candidate {
	var found []candidate
	decls := s.outline(pkg).Decls
	for _, d := range decls {
		if d.Kind != outline.Constructor {
			continue
		}
		c := candidate{pkg: pkg, decl: d}
		fn, _ := s.types.load(pkg).Scope().Lookup(d.Name).(*types.Func)
		if fn == nil || !built(pkg, d.File) {
			s.notes.Add(d.Pos, "passed over %s: this build leaves its file out", c.name())
			continue
		}
		if d.File.Generated {
			s.notes.Add(d.Pos, "passed over %s: its file is generated", c.name())
			continue
		}
		s.checkDirectives(d, directive.Constructor{Params: d.Params})
		if reason := s.passOver(pkg, d, fn); reason != "" {
			s.refuse(c, reason)
			continue
		}
		s.checkVariants(c.name(), d, decls)
		c.results, c.yields = servicesOf(fn.Signature().Results())
		found = append(found, c)
	}
	return found
}

// structs returns the types of pkg that have the directive struct.
func (s *scan) structs(pkg *packages.Package) []candidate {
	var found []candidate
	for _, d := range s.outline(pkg).Decls {
		if d.Kind != outline.Type || d.File.Generated || !built(pkg, d.File) {
			continue
		}
		isService, isValue := directive.Struct(d.Texts())
		if !isService {
			s.checkPlace(d, directive.OnType)
			continue
		}
		c := candidate{pkg: pkg, decl: d}
		name, _ := s.types.load(pkg).Scope().Lookup(d.Name).(*types.TypeName)
		if name == nil || !name.Exported() {
			s.refuse(c, "it is not exported")
			continue
		}
		record, isStruct := name.Type().Underlying().(*types.Struct)
		named, _ := name.Type().(*types.Named)
		if !isStruct || named == nil || named.TypeParams().Len() > 0 || embeds(named, "go.uber.org/dig.In") || outFields(named) != nil {
			s.refuse(c, "it is no plain struct")
			continue
		}
		fields := directive.Constructor{OfStruct: true}
		for field := range record.Fields() {
			fields.Params = append(fields.Params, field.Name())
		}
		s.checkDirectives(d, fields)
		c.results = []types.Type{types.NewPointer(named)}
		if isValue {
			c.results[0] = named
		}
		found = append(found, c)
	}
	return found
}

func (s *scan) refuse(c candidate, reason string) {
	s.notes.Add(c.decl.Pos, "passed over %s: %s", c.name(), reason)
	if d := c.decl; len(d.Directives) > 0 && (!d.Ignored() || d.Kind == outline.Type) {
		s.problems.Add(d.Directives[0].Pos, "%s has directives, but is no service: %s", c.name(), reason).
			With("remove them, or register it by hand with autowire.Service")
	}
}

func (s *scan) checkDirectives(d *outline.Decl, parsed directive.Constructor) {
	for _, c := range d.Directives {
		if p := parsed.Add(c.Pos, c.Text); p != nil {
			s.problems = append(s.problems, p)
		}
	}
}

// take adds the candidates to the catalog, and returns the types of their services.
func (s *scan) take(candidates []candidate) (services []types.Type) {
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.decl.Name, b.decl.Name) })
	for _, c := range candidates {
		if c.yields && c.decl.Directives == nil && s.yields(c, candidates) {
			continue
		}
		s.notes.Add(c.decl.Pos, "took %s", c.name())
		entry := constructor{name: c.decl.Name, params: c.decl.Params, directives: c.decl.Texts()}
		for _, result := range c.results {
			parts := outFields(result)
			if parts == nil && len(c.results) > 1 {
				parts = []types.Type{result}
			}
			if parts == nil && (entry.directives != nil || s.wantsMethods(result, s.idsOf(c.pkg, c.decl))) {
				entry.methods = s.methods(result, true)
				s.addCalls(entry.methods, result, s.idsOf(c.pkg, c.decl))
			}
			for _, part := range parts {
				s.namedType(part, true, entry.directives != nil)
			}
			services = append(append(services, result), parts...)
		}
		if entry.methods != nil || s.named == nil { // its result has a say in the catalog
			s.watch(s.types.load(c.pkg), c.decl.Name)
		}
		pkg := s.entry(c.pkg.PkgPath, c.pkg.Name)
		pkg.constructors = append(pkg.constructors, entry)
	}
	return services
}

// yields passes over c if another constructor returns one of its services and no
// other. That one mostly wraps c, and taking both would make the type ambiguous.
func (s *scan) yields(c candidate, candidates []candidate) bool {
	for _, other := range candidates {
		if !other.yields && slices.ContainsFunc(c.results, func(t types.Type) bool { return types.Identical(t, other.results[0]) }) {
			s.warnings.Add(c.decl.Pos, "passed over %s: %s (%s) returns %s too", c.name(), other.name(), other.decl.Pos, typeString(other.results[0])).
				With("mark one of the two //wireloom:ignore")
			return true
		}
	}
	return s.asFormat1
}

func typeString(t types.Type) string { return types.TypeString(t, (*types.Package).Name) }

// checkVariants warns where another build would compile the catalog and yet
// hand a constructor's parameters the wrong names.
func (s *scan) checkVariants(name string, d *outline.Decl, decls []*outline.Decl) {
	for _, other := range decls {
		if other.Name == d.Name && !slices.Equal(other.Params, d.Params) {
			s.warnings.Add(other.Pos, "%s has other parameters in this file, and the catalog names those of %s", name, d.Pos).
				With("give both the same parameter names, or generate again for each build")
		}
	}
}

// noteLikelyConstructors names the functions that only their names keep out of
// the catalog: those that make a type which is no service.
func (s *scan) noteLikelyConstructors(taken []*packages.Package, services []types.Type) {
	provided := map[string]bool{}
	for _, t := range services {
		provided[qualifiedName(deref(t))] = true
	}
	for _, pkg := range taken {
		for _, f := range s.outline(pkg).Functions {
			_, name, _ := strings.Cut(f.Name, ".")
			fn, _ := s.types.load(pkg).Scope().Lookup(name).(*types.Func)
			switch result := strings.TrimPrefix(f.Result, "*"); {
			case f.Candidate || f.Generated || provided[result] || slices.Contains(f.Params, f.Result) || !strings.Contains(result, "."):
			case f.Unexported:
				s.notes.Add(f.Pos, "passed over %s, a likely constructor: it is not exported", f.Name)
			case fn != nil && s.passOver(pkg, new(outline.Decl), fn) == "":
				s.notes.Add(f.Pos, "passed over %s, a likely constructor: to take it, add -prefix %s", f.Name, firstWord.FindString(name))
			}
		}
	}
}

var firstWord = regexp.MustCompile(`^.\p{Ll}*`)
