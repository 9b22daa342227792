package resolver

import (
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/resolver/internal/attribute"
	"github.com/wireloom/wireloom/resolver/internal/nullable"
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

// offerAttribute supplies what a forward passed, a placeholder, or, if the route
// asks for it, an attribute.
func (an *analysis) offerAttribute(p *parameter) supplier {
	if an.names.IsPassed(p.Name) {
		return an.attributeSupplier(p.Name, p)
	}
	if i := an.names.Find(p.Name, an.Route.Placeholders); i >= 0 && p.isScalar() {
		return an.placeholderSupplier(i, p)
	}
	switch {
	case !p.pinned:
		return nil
	case p.variadic, p.Type.Kind() == reflect.Pointer && p.isScalar():
		return an.attributeSupplier(p.Name, p)
	}
	return namedSupplier(an.names.Attribute(p.Name, p.Type), true)
}

func (an *analysis) offerVariadic(p *parameter) supplier {
	if !p.variadic || p.Name == "" || an.names.Find(p.Name, an.Route.Placeholders) >= 0 {
		return nil
	}
	return an.attributeSupplier(p.Name, p)
}

func (an *analysis) offerDefault(p *parameter) supplier {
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
	return an.attributeSupplier(p.Name, p)
}

// pairOnlyScalar joins the only scalar to the only placeholder, whatever their names.
func (an *analysis) pairOnlyScalar() {
	var scalars []*parameter
	shared := false // something else may be reading the placeholder
	for _, p := range an.params {
		if p.isScalar() && !p.registered && p.Service == "" {
			scalars = append(scalars, p)
		}
		shared = shared || p.registered && !p.isScalar() ||
			slices.ContainsFunc(p.Fields, func(f Field) bool { return f.In == "path" })
	}
	if len(scalars) != 1 || !scalars[0].isUnclaimed() {
		return
	}
	p := scalars[0]
	switch {
	case p.Name != "" && p.canBeAbsent():
		// It can do without: in List(page *int) on /users/{id}/posts, page is nil.
	case len(an.passed) == 1 && (p.Name == "" || len(an.Route.Placeholders) == 0):
		p.add("attribute", an.attributeSupplier(an.passed[0], p))
	case len(an.passed) > 0 || len(an.Route.Placeholders) != 1:
	case p.Name != "" && (shared || strings.HasPrefix(an.Route.Placeholders[0], "_")):
		// In Comments(a *Article, page int) on /articles/{id}, page is not the id.
	default:
		p.add("attribute", an.placeholderSupplier(0, p))
	}
}

// needsNoPlaceholder reports whether p is a scalar that can go without, so that
// one action serves /posts and /posts/{page}. One that may have been meant for
// a value of the route cannot.
func (an *analysis) needsNoPlaceholder(p *parameter) bool {
	if !p.isScalar() || !p.canBeAbsent() {
		return false
	}
	unread := filter(an.Route.Placeholders, func(name string) bool {
		return !slices.ContainsFunc(an.params, func(q *parameter) bool { return q.Placeholder == name })
	})
	unnamed := p.Name == "" && len(unread)+len(an.passed)+len(an.Route.Defaults) > 0
	misspelt := len(problem.Near(p.Name, unread)) > 0
	return !unnamed && !misspelt
}

func (an *analysis) placeholderSupplier(i int, p *parameter) supplier {
	p.Placeholder, p.phase = an.Route.Placeholders[i], phasePath
	return namedSupplier(an.names.Placeholder(i, p.Type), p.Optional)
}

func (an *analysis) attributeSupplier(name string, p *parameter) supplier {
	return namedSupplier(an.names.Attribute(name, p.Type), p.Optional)
}

// namedSupplier supplies a placeholder, an attribute or a default. Without one it
// skips, or else leaves the argument zero.
func namedSupplier(reader *attribute.Reader, skips bool) supplier {
	return func(c *call, dst reflect.Value) error {
		found, err := reader.Read(c.R, c.Placeholders, dst)
		if !found && skips {
			return ErrSkip
		}
		return err
	}
}
