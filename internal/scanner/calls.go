package scanner

import (
	"bytes"
	"fmt"
	"go/build"
	"go/types"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/directive"
)

// A typedCall lets an action be called without reflection. It spells the
// method's types and not the method, so that a catalog still compiles after the
// method has changed, and the boot can say that it is stale.
type typedCall struct {
	shape    callShape
	types    []types.Type // the receiver, the parameters, and the value if one is returned
	packages []*types.Package
}

// callShape is what the calls that share one generic function have in common.
type callShape struct {
	params                     int // with the receiver
	returnsValue, returnsError bool
}

// addCalls gives a typed call to each routed method of t that can have one. ids
// are those that t may have besides its name.
func (s *scan) addCalls(methods map[string]method, t types.Type, ids []string) {
	if s.asFormat1 || types.IsInterface(t) {
		return
	}
	for selection := range types.NewMethodSet(t).Methods() {
		fn := selection.Obj().(*types.Func)
		m := methods[fn.Name()]
		hasRoute := slices.ContainsFunc(m.directives, func(text string) bool {
			verb, _ := directive.Split(text)
			return verb == "route"
		})
		if !hasRoute && (s.named == nil || !s.named.includes(s.named.actions[fn.Name()], t, ids)) || !s.isInEveryBuild(fn.Origin()) {
			continue
		}
		if m.call = s.callOf(t, fn.Signature()); m.call != nil {
			methods[fn.Name()] = m
		}
	}
}

// isInEveryBuild reports whether fn is in a scanned file without constraints, so
// that the types which it names are wherever the catalog is compiled.
func (s *scan) isInEveryBuild(fn *types.Func) bool {
	d := s.declaration(fn)
	if d == nil || !slices.Contains(s.roots, s.listed[fn.Pkg().Path()]) {
		return false
	}
	dir := s.listed[fn.Pkg().Path()].Dir
	source, err := os.ReadFile(filepath.Join(dir, d.File.Name))
	anywhere, _ := (&build.Context{}).MatchFile(dir, d.File.Name) // which goes by its name too
	return err == nil && anywhere && !bytes.Contains(source, []byte("//go:build"))
}

// callOf returns nil if the catalog cannot spell the call.
func (s *scan) callOf(receiver types.Type, sig *types.Signature) *typedCall {
	c := &typedCall{shape: callShape{params: 1 + sig.Params().Len()}, types: []types.Type{receiver}}
	for param := range sig.Params().Variables() {
		c.types = append(c.types, param.Type())
	}
	errorType, results := types.Universe.Lookup("error").Type(), slices.Collect(sig.Results().Variables())
	if n := len(results); n > 0 && types.Identical(results[n-1].Type(), errorType) {
		c.shape.returnsError, results = true, results[:n-1]
	}
	if len(results) == 1 && !types.AssignableTo(results[0].Type(), errorType) {
		c.shape.returnsValue, c.types, results = true, append(c.types, results[0].Type()), nil
	}
	_, nameTaken := s.output.declared[c.shape.name()]
	if len(results) > 0 || sig.Variadic() || nameTaken || !s.canSpell(c, c.types...) {
		return nil
	}
	return c
}

// canSpell reports whether the catalog can name the types, and notes their packages in c.
func (s *scan) canSpell(c *typedCall, list ...types.Type) bool {
	return !slices.ContainsFunc(list, func(t types.Type) bool {
		switch t := t.(type) {
		case *types.Basic:
			return t.Kind() == types.UnsafePointer || t.Kind() == types.Invalid
		case *types.Map:
			return !s.canSpell(c, t.Key(), t.Elem())
		case *types.Pointer, *types.Slice, *types.Array:
			return !s.canSpell(c, t.(interface{ Elem() types.Type }).Elem())
		case *types.Interface:
			return !t.Empty()
		case namedType:
			if pkg := t.Obj().Pkg(); pkg != nil {
				c.packages = append(c.packages, pkg)
				if !t.Obj().Exported() || !mayImport(s.output.path, pkg.Path()) {
					return true
				}
			}
			return !s.canSpell(c, slices.Collect(t.TypeArgs().Types())...)
		}
		return true
	})
}

// namedType is a defined type or an alias.
type namedType interface {
	Obj() *types.TypeName
	TypeArgs() *types.TypeList
}

// calls returns all of the catalog's, in a fixed order.
func (s *scan) calls() (calls []*typedCall) {
	add := func(methods map[string]method) {
		for _, name := range slices.Sorted(maps.Keys(methods)) {
			if c := methods[name].call; c != nil {
				calls = append(calls, c)
			}
		}
	}
	for _, pkg := range s.catalog {
		for _, c := range pkg.constructors {
			add(c.methods)
		}
		for _, name := range slices.Sorted(maps.Keys(pkg.types)) {
			add(pkg.types[name])
		}
	}
	return calls
}

// spell returns the instance of the shape's function.
func (c *typedCall) spell(importNames map[string]string) string {
	var arguments []string
	for _, t := range c.types {
		arguments = append(arguments, types.TypeString(t, func(pkg *types.Package) string { return importNames[pkg.Path()] }))
	}
	return c.shape.name() + "[" + strings.Join(arguments, ", ") + "]"
}

func (c callShape) name() string {
	name := fmt.Sprint("catalogCall", c.params)
	if c.returnsValue {
		name += "V"
	}
	if c.returnsError {
		name += "E"
	}
	return name
}

// source returns the shape's generic function.
func (c callShape) source() string {
	var params, arguments []string
	for i := range c.params {
		params, arguments = append(params, fmt.Sprint("T", i)), append(arguments, fmt.Sprintf("*p[%d].(*T%[1]d)", i))
	}
	typeParams, results, body := params, "", "%s; return nil, nil"
	switch {
	case c.returnsValue && c.returnsError:
		typeParams, results, body = append(params, "V"), " (V, error)", "return %s"
	case c.returnsValue:
		typeParams, results, body = append(params, "V"), " V", "return %s, nil"
	case c.returnsError:
		results, body = " error", "return nil, %s"
	}
	return fmt.Sprintf(`
func %s[%s any](method any) (func([]any) (any, error), bool) {
	f, ok := method.(func(%s)%s)
	return func(p []any) (any, error) { %s }, ok
}`, c.name(), strings.Join(typeParams, ", "), strings.Join(params, ", "), results, fmt.Sprintf(body, "f("+strings.Join(arguments, ", ")+")"))
}

// callShapes writes the generic functions that the calls are instances of.
func (w *writer) callShapes(calls []*typedCall) {
	sources := map[string]string{}
	for _, c := range calls {
		sources[c.shape.name()] = c.shape.source()
	}
	if len(sources) > 0 {
		w.line("\n// These call an action without reflection, while it has the types that are listed above.")
	}
	for _, name := range slices.Sorted(maps.Keys(sources)) {
		w.line("%s", sources[name])
	}
}
