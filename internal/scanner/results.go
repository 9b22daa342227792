package scanner

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/wireloom/wireloom/internal/outline"
)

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
	case isError(result):
		return "it makes an error"
	case isPlain(result):
		return "it returns " + typeString(result) + ", a plain value"
	case embeds(result, "go.uber.org/dig.In") || outFields(result) == nil && outFields(deref(result)) != nil:
		return "it returns a dig.In struct, or a pointer to a dig.Out struct"
	}
	if services, _ := servicesOf(results); services == nil {
		return "its results are not distinct services, then optionally a cleanup, then optionally an error"
	}
	return ""
}

var errorType = types.Universe.Lookup("error").Type()

// servicesOf returns the results before a cleanup and an error, or nil unless
// all are services. wide is for several, or a cleanup that takes a context.
func servicesOf(results *types.Tuple) (services []types.Type, wide bool) {
	for result := range results.Variables() {
		services = append(services, result.Type())
	}
	if n := len(services); n > 1 && types.Identical(services[n-1], errorType) {
		services = services[:n-1]
	}
	if n := len(services); n > 1 && isCleanup(services[n-1]) {
		services, wide = services[:n-1], services[n-1].Underlying().(*types.Signature).Params().Len() > 0
	}
	for i, t := range services[1:] {
		repeated := slices.ContainsFunc(services[:i+1], func(other types.Type) bool { return types.Identical(t, other) })
		if repeated || isPlain(t) || isCleanup(t) || isError(t) || outFields(t) == nil && outFields(deref(t)) != nil {
			return nil, false
		}
	}
	return services, wide || len(services) > 1
}

func isError(t types.Type) bool {
	return types.Implements(t, errorType.Underlying().(*types.Interface))
}

func isCleanup(t types.Type) bool {
	fn, ok := t.Underlying().(*types.Signature)
	return ok && (fn.Params().Len() == 0 || fn.Params().Len() == 1 && qualifiedName(fn.Params().At(0).Type()) == "context.Context") &&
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
		return isCleanup(t) && t.Params().Len() == 0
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
