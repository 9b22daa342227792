package scanner

import (
	"cmp"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/wireloom/wireloom/internal/directive"
	"github.com/wireloom/wireloom/internal/outline"
)

// constructors adds those of pkg to the catalog, and returns the types of their services.
func (s *scan) constructors(pkg *packages.Package) []types.Type {
	var found []constructor
	var services []types.Type
	decls := s.outline(pkg).Decls
	for _, d := range decls {
		if d.Kind != outline.Constructor {
			continue
		}
		name := pkg.Name + "." + d.Name
		fn, _ := s.types.load(pkg).Scope().Lookup(d.Name).(*types.Func)
		if fn == nil || !built(pkg, d.File) {
			s.notes.Add(d.Pos, "passed over %s: this build leaves its file out", name)
			continue
		}
		if d.File.Generated {
			s.notes.Add(d.Pos, "passed over %s: its file is generated", name)
			continue
		}
		directives := s.constructorDirectives(d)
		if reason := s.passOver(pkg, d, fn); reason != "" {
			s.notes.Add(d.Pos, "passed over %s: %s", name, reason)
			if len(d.Directives) > 0 && !d.Ignored() {
				s.problems.Add(d.Directives[0].Pos, "%s has directives, but is no service: %s", name, reason).
					With("remove them, or register it by hand with autowire.Service")
			}
			continue
		}
		s.notes.Add(d.Pos, "took %s", name)
		s.checkVariants(name, d, decls)
		result := fn.Signature().Results().At(0).Type()
		found = append(found, constructor{d.Name, d.Params, directives, s.methods(result, true)})
		services = append(services, result)
		for _, field := range outFields(result) {
			s.namedType(field, true)
			services = append(services, field)
		}
	}
	if len(found) > 0 {
		slices.SortFunc(found, func(a, b constructor) int { return cmp.Compare(a.name, b.name) })
		s.entry(pkg.PkgPath, pkg.Name).constructors = found
	}
	return services
}

func (s *scan) constructorDirectives(d *outline.Decl) []string {
	var texts []string
	parsed := directive.Constructor{Params: d.Params}
	for _, c := range d.Directives {
		if p := parsed.Add(c.Pos, c.Text); p != nil {
			s.problems = append(s.problems, p)
		}
		texts = append(texts, c.Text)
	}
	return texts
}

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

// passOver returns why fn is no service's constructor, or "".
func (s *scan) passOver(pkg *packages.Package, d *outline.Decl, fn *types.Func) string {
	signature := fn.Signature()
	results := signature.Results()
	switch {
	case d.Ignored():
		return "it has //wireloom:ignore"
	case signature.TypeParams().Len() > 0:
		return "it is generic"
	case pkg.PkgPath == s.output.path && s.types.users[fn]:
		return "it uses Catalog, so the catalog cannot refer to it"
	case results.Len() == 0:
		return "it returns nothing"
	}
	result := results.At(0).Type()
	if pkg.ExportFile == "" && isUnknown(result) {
		s.problems.Add(d.Pos, "cannot tell what %s.%s returns, since a package that it needs does not load", pkg.Name, d.Name).
			With("run `go mod tidy`, then generate again")
		return "its result is unknown"
	}
	switch {
	case isMock(signature) || outline.HasWord(d.Name, "NewMock"):
		return "it makes a mock"
	case types.Implements(result, errorType.Underlying().(*types.Interface)):
		return "it makes an error"
	case isPlain(result):
		return "it returns " + types.TypeString(result, (*types.Package).Name) + ", a plain value"
	case embeds(result, "go.uber.org/dig.In") || outFields(result) == nil && outFields(deref(result)) != nil:
		return "it returns a dig.In struct, or a pointer to a dig.Out struct"
	case !hasServiceResults(results):
		return "its results are not a service, then optionally a cleanup, then optionally an error"
	}
	return ""
}

var errorType = types.Universe.Lookup("error").Type()

func hasServiceResults(results *types.Tuple) bool {
	rest := slices.Collect(results.Variables())[1:]
	if len(rest) > 0 && isCleanup(rest[0].Type()) {
		rest = rest[1:]
	}
	return len(rest) == 0 || len(rest) == 1 && types.Identical(rest[0].Type(), errorType)
}

func isCleanup(t types.Type) bool {
	fn, ok := t.Underlying().(*types.Signature)
	return ok && fn.Params().Len() == 0 &&
		(fn.Results().Len() == 0 || fn.Results().Len() == 1 && types.Identical(fn.Results().At(0).Type(), errorType))
}

// isPlain reports whether t is data that no one means as a service. A named
// type of the user's own is never that, whatever it is made of.
func isPlain(t types.Type) bool {
	switch t := types.Unalias(t).(type) {
	case *types.Basic:
		return t.Kind() != types.Invalid
	case *types.Named:
		return slices.Contains([]string{"error", "time.Time", "time.Duration", "context.Context", "net/http.Request"}, qualifiedName(t))
	case *types.Interface:
		return t.Empty()
	case *types.Struct:
		return t.NumFields() == 0
	case *types.Signature:
		return isCleanup(t)
	case *types.Map:
		return isPlain(t.Key()) && isPlain(t.Elem())
	case interface{ Elem() types.Type }:
		return isPlain(t.Elem())
	}
	return false
}

// isUnknown reports whether t, or a type that gives it methods, failed to load.
func isUnknown(t types.Type) bool {
	unknown := false
	walkEmbedded(t, func(t types.Type) { unknown = unknown || t.Underlying() == types.Typ[types.Invalid] })
	return unknown
}

// isMock knows the mocks of gomock and testify, which mockery writes too.
func isMock(signature *types.Signature) bool {
	for param := range signature.Params().Variables() {
		if strings.HasSuffix(qualifiedName(deref(param.Type())), "/gomock.Controller") {
			return true
		}
	}
	return embeds(signature.Results().At(0).Type(), "github.com/stretchr/testify/mock.Mock")
}

// outFields returns the services of a dig.Out struct, or nil for any other type.
func outFields(t types.Type) []types.Type {
	fields, ok := t.Underlying().(*types.Struct)
	if !ok || !embeds(t, "go.uber.org/dig.Out") {
		return nil
	}
	var services []types.Type
	for field := range fields.Fields() {
		if embeds(field.Type(), "go.uber.org/dig.Out") {
			services = append(services, outFields(field.Type())...)
		} else if field.Exported() {
			services = append(services, field.Type())
		}
	}
	return services
}
