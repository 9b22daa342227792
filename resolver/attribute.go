package resolver

import (
	"context"
	"fmt"
	"maps"
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/resolver/internal/nullable"

	"github.com/wireloom/wireloom/internal/problem"
)

type attributeKey string

// WithAttribute returns a copy of r that carries a value by name, for
// middleware to pass on. Names ignore case and underscores.
//
// An attribute takes the place of a route's default, and fills a variadic
// argument, a pointer to a scalar, or any argument that the route pins to the
// resolver "attribute". It never takes the place of a placeholder.
func WithAttribute(r *http.Request, name string, value any) *http.Request {
	return r.WithContext(context.WithValue(r.Context(), attributeKey(fold(name)), value))
}

// Attribute returns what [WithAttribute] set, or nil.
func Attribute(r *http.Request, name string) any {
	return r.Context().Value(attributeKey(fold(name)))
}

func fold(name string) string { return strings.ToLower(strings.ReplaceAll(name, "_", "")) }

// find returns the index of name, or else of the name that differs only in
// case and underscores, or -1.
func (an *analysis) find(name string, names []string) int {
	if name == "" {
		return -1
	}
	if i := slices.Index(names, name); i >= 0 {
		return i
	}
	found := -1
	for i, candidate := range names {
		if fold(candidate) != fold(name) {
			continue
		}
		if found >= 0 {
			an.fail("%q could mean %q or %q", name, names[found], candidate).With("rename one of them")
		}
		found = i
	}
	return found
}

// defaultOf returns the route's default for a name.
func (an *analysis) defaultOf(name string) (any, bool) {
	names := slices.Sorted(maps.Keys(an.Route.Defaults))
	if i := an.find(name, names); i >= 0 {
		return an.Route.Defaults[names[i]], true
	}
	return nil, false
}

func (an *analysis) isVariadic(p *parameter) bool {
	return an.variadic && p.index == len(an.Arguments)-1
}

// fromAttribute supplies what a forward passed, a placeholder, or, if the route
// asks for it, an attribute.
func (an *analysis) fromAttribute(p *parameter) binder {
	if an.find(p.Name, an.given) >= 0 {
		return an.attribute(p.Name, p.Type, leave(p))
	}
	if i := an.find(p.Name, an.Route.Placeholders); i >= 0 && nullable.IsScalar(p.Type) {
		p.Placeholder, p.stage = an.Route.Placeholders[i], stagePath
		return an.placeholder(i, p.Type, leave(p))
	}
	switch {
	case !p.pinned:
		return nil
	case an.isVariadic(p), p.Type.Kind() == reflect.Pointer && nullable.IsScalar(p.Type):
		return an.attribute(p.Name, p.Type, leave(p))
	}
	return an.attribute(p.Name, p.Type, func(*call, reflect.Value) error { return ErrSkip })
}

// leave returns the binder for an absent value: an Optional stays empty, and
// anything else zero.
func leave(p *parameter) binder {
	if p.Optional {
		return func(*call, reflect.Value) error { return ErrSkip }
	}
	return func(*call, reflect.Value) error { return nil }
}

func (an *analysis) fromVariadic(p *parameter) binder {
	if !an.isVariadic(p) || p.Name == "" || an.find(p.Name, an.Route.Placeholders) >= 0 {
		return nil
	}
	return an.attribute(p.Name, p.Type, leave(p))
}

func (an *analysis) fromDefault(p *parameter) binder {
	value, ok := an.defaultOf(p.Name)
	if !ok {
		return nil
	}
	// A default that shares its name with an entity or a service is not meant for it.
	inner := gotype.Bare(p.Type)
	if !nullable.IsScalar(inner) && inner.Kind() != reflect.Slice && inner.Kind() != reflect.Map &&
		(value == nil || !reflect.TypeOf(value).AssignableTo(p.Type)) {
		return nil
	}
	return an.attribute(p.Name, p.Type, leave(p))
}

// placeholder reads the i-th placeholder, or its default when it is absent.
func (an *analysis) placeholder(i int, t reflect.Type, absent binder) binder {
	name, text := an.Route.Placeholders[i], nullable.ScalarOf(t)
	absent = an.orDefault(name, t, absent)
	return func(c *call, dst reflect.Value) error {
		if c.values[i] == "" {
			return absent(c, dst)
		}
		if err := text.CheckUTF8(c.values[i]); err != nil {
			return Errorf(http.StatusNotFound, "%s %w", name, err)
		}
		if err := text.Set(dst, c.values[i]); err != nil {
			return Errorf(http.StatusNotFound, "%s %w", name, err)
		}
		return nil
	}
}

// attribute reads a request attribute, or else the default of that name.
func (an *analysis) attribute(name string, t reflect.Type, absent binder) binder {
	var key any = attributeKey(fold(name))
	absent = an.orDefault(name, t, absent)
	return func(c *call, dst reflect.Value) error {
		value := c.r.Context().Value(key)
		if nullable.IsNil(value) {
			return absent(c, dst)
		}
		if err := convert(dst, value); err != nil {
			return fmt.Errorf("the attribute %q %w", name, err)
		}
		return nil
	}
}

// orDefault returns a binder of the route's default, or absent if there is none.
func (an *analysis) orDefault(name string, t reflect.Type, absent binder) binder {
	value, _ := an.defaultOf(name)
	if value == nil || value == "" && (t.Kind() != reflect.String || slices.Contains(an.Route.Placeholders, name)) {
		return absent
	}
	if err := convert(reflect.New(t).Elem(), value); err != nil {
		an.fail("the default %q %v", name, err).With(fmt.Sprintf("%s reads it as %s", an, t))
	}
	return func(_ *call, dst reflect.Value) error { return convert(dst, clone(value)) }
}

// pair joins the only scalar to the only placeholder, whatever their names.
func (an *analysis) pair(params []*parameter) {
	var scalars []*parameter
	shared := false // something else may be reading the placeholder
	for _, p := range params {
		if nullable.IsScalar(p.Type) && !p.byUser && p.Service == "" {
			scalars = append(scalars, p)
		}
		shared = shared || p.byUser && !nullable.IsScalar(p.Type) ||
			slices.ContainsFunc(p.Fields, func(f Field) bool { return f.In == "path" })
	}
	if len(scalars) != 1 || len(scalars[0].binders) > 0 || scalars[0].pinned || scalars[0].unsure {
		return
	}
	p := scalars[0]
	switch {
	case p.Name != "" && (p.Optional || p.Type.Kind() == reflect.Pointer):
		// It can do without: in List(page *int) on /users/{id}/posts, page is nil.
	case len(an.given) == 1 && (p.Name == "" || len(an.Route.Placeholders) == 0):
		p.add("attribute", an.attribute(an.given[0], p.Type, leave(p)))
	case len(an.given) > 0 || len(an.Route.Placeholders) != 1:
	case p.Name != "" && (shared || strings.HasPrefix(an.Route.Placeholders[0], "_")):
		// In Comments(a *Article, page int) on /articles/{id}, page is not the id.
	default:
		p.Placeholder, p.stage = an.Route.Placeholders[0], stagePath
		p.add("attribute", an.placeholder(0, p.Type, leave(p)))
	}
}

// absent lets a scalar that can be absent go without a placeholder, so that one
// action serves /posts and /posts/{page}.
func (an *analysis) absent(p *parameter, params []*parameter) bool {
	if !nullable.IsScalar(p.Type) || !p.Optional && p.Type.Kind() != reflect.Pointer {
		return false
	}
	unread := slices.DeleteFunc(slices.Clone(an.Route.Placeholders), func(name string) bool {
		return slices.ContainsFunc(params, func(q *parameter) bool { return q.Placeholder == name })
	})
	if p.Name == "" && len(unread)+len(an.given)+len(an.Route.Defaults) > 0 || len(problem.Near(p.Name, unread)) > 0 {
		return false
	}
	p.add("default", an.attribute(p.Name, p.Type, leave(p)))
	return true
}
