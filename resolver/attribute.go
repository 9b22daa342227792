package resolver

import (
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/resolver/internal/attribute"

	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/resolver/internal/nullable"

	"github.com/wireloom/wireloom/internal/problem"
)

// WithAttribute returns a copy of r that carries a value by name, for
// middleware to pass on. Names ignore case and underscores.
//
// An attribute takes the place of a route's default, and fills a variadic
// argument, a pointer to a scalar, or any argument that the route pins to the
// resolver "attribute". It never takes the place of a placeholder.
func WithAttribute(r *http.Request, name string, value any) *http.Request {
	return attribute.With(r, name, value)
}

// Attribute returns what [WithAttribute] set, or nil.
func Attribute(r *http.Request, name string) any { return attribute.Get(r, name) }

func (an *analysis) isVariadic(p *parameter) bool {
	return an.variadic && p.index == len(an.Arguments)-1
}

// fromAttribute supplies what a forward passed, a placeholder, or, if the route
// asks for it, an attribute.
func (an *analysis) fromAttribute(p *parameter) binder {
	if an.names.IsPassed(p.Name) {
		return readNamed(an.names.Attribute(p.Name, p.Type), p.Optional)
	}
	if i := an.names.Find(p.Name, an.Route.Placeholders); i >= 0 && nullable.IsScalar(p.Type) {
		p.Placeholder, p.stage = an.Route.Placeholders[i], stagePath
		return readNamed(an.names.Placeholder(i, p.Type), p.Optional)
	}
	switch {
	case !p.pinned:
		return nil
	case an.isVariadic(p), p.Type.Kind() == reflect.Pointer && nullable.IsScalar(p.Type):
		return readNamed(an.names.Attribute(p.Name, p.Type), p.Optional)
	}
	return readNamed(an.names.Attribute(p.Name, p.Type), true)
}

func (an *analysis) fromVariadic(p *parameter) binder {
	if !an.isVariadic(p) || p.Name == "" || an.names.Find(p.Name, an.Route.Placeholders) >= 0 {
		return nil
	}
	return readNamed(an.names.Attribute(p.Name, p.Type), p.Optional)
}

func (an *analysis) fromDefault(p *parameter) binder {
	value, ok := an.names.Default(p.Name)
	if !ok {
		return nil
	}
	// A default that shares its name with an entity or a service is not meant for it.
	inner := gotype.Bare(p.Type)
	if !nullable.IsScalar(inner) && inner.Kind() != reflect.Slice && inner.Kind() != reflect.Map &&
		(value == nil || !reflect.TypeOf(value).AssignableTo(p.Type)) {
		return nil
	}
	return readNamed(an.names.Attribute(p.Name, p.Type), p.Optional)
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
		p.add("attribute", readNamed(an.names.Attribute(an.given[0], p.Type), p.Optional))
	case len(an.given) > 0 || len(an.Route.Placeholders) != 1:
	case p.Name != "" && (shared || strings.HasPrefix(an.Route.Placeholders[0], "_")):
		// In Comments(a *Article, page int) on /articles/{id}, page is not the id.
	default:
		p.Placeholder, p.stage = an.Route.Placeholders[0], stagePath
		p.add("attribute", readNamed(an.names.Placeholder(0, p.Type), p.Optional))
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
	p.add("default", readNamed(an.names.Attribute(p.Name, p.Type), p.Optional))
	return true
}

// readNamed supplies a placeholder, an attribute or a default. Without one it
// skips, or else leaves the argument zero.
func readNamed(reader *attribute.Reader, skips bool) binder {
	return func(c *call, dst reflect.Value) error {
		found, err := reader.Read(c.R, c.Placeholders, dst)
		if !found && skips {
			return ErrSkip
		}
		return err
	}
}
