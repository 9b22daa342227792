package definition

import (
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/wireloom/wireloom/autowire/internal/argument"
	"github.com/wireloom/wireloom/internal/wiring"
)

// An Index holds the definitions and finds them by id, type and tag. Its
// look-ups fill caches, so it serves one caller at a time.
type Index struct {
	Sources []wiring.Source // of the catalogs

	all     []*Definition
	types   map[reflect.Type][]*Definition
	top     map[reflect.Type]wiring.Rank // the highest rank that provides a type with several definitions
	tails   map[string][]*Definition     // by the last part of the derived id
	tailed  int                          // how many of all are in tails, which is filled when it is needed
	names   map[string][]*Definition     // by given id
	aliases map[string]alias

	askedTags    map[string]bool
	noDetails    *details
	methodCount  int
	implementing map[reflect.Type][]*Definition
	byMethod     map[string][]*Definition  // built once many interfaces are asked for
	mentioned    map[string][]reflect.Type // see mentionedTypes
}

// NewIndex returns an index with room for size definitions.
func NewIndex(size int) *Index {
	return &Index{
		types: make(map[reflect.Type][]*Definition, size), top: map[reflect.Type]wiring.Rank{}, all: make([]*Definition, 0, size),
		tails: map[string][]*Definition{}, names: map[string][]*Definition{}, aliases: map[string]alias{},
		askedTags: map[string]bool{}, noDetails: &details{shared: true},
	}
}

// Add puts d into the index.
func (x *Index) Add(d *Definition) {
	x.all, x.methodCount = append(x.all, d), x.methodCount+d.Type.NumMethod()
	x.types[d.Type] = append(x.types[d.Type], d)
	if same := x.types[d.Type]; len(same) == 2 {
		x.retally(d.Type)
	} else if len(same) > 2 && d.ByType() {
		x.top[d.Type] = max(x.top[d.Type], d.Rank)
	}
	if d.DigName != "" {
		x.names[d.DigName] = append(x.names[d.DigName], d)
	}
	x.addNames(d)
	x.implementing, x.byMethod, x.mentioned = nil, nil, nil
}

// Configure replaces the settings of d.
func (x *Index) Configure(d *Definition, settings wiring.Settings) {
	d.edit().Settings = settings
	x.addNames(d)
}

func (x *Index) addNames(d *Definition) {
	for _, name := range d.Names {
		if !slices.Contains(x.names[name], d) {
			x.names[name] = append(x.names[name], d)
		}
	}
}

// Remove takes d and its fields out of force.
func (x *Index) Remove(d *Definition) {
	d.removed = true
	for _, field := range d.Parts {
		x.Remove(field)
	}
	x.retally(d.Type)
}

// MakeDecorator turns a service into a decorator of the type named by its
// constructor's parameter.
func (x *Index) MakeDecorator(d *Definition, typeName string) error {
	if d.Func.IsValid() {
		for i := range d.Signature.NumIn() {
			if t := d.Signature.In(i); IsNamed(t, typeName) && d.Type.AssignableTo(t) {
				d.Kind, d.edit().Inner = wiring.Decorator, i
				x.retally(d.Type)
				return nil
			}
		}
	}
	return fmt.Errorf("%s cannot decorate %s\nit must take a %[2]s and return one; decorates names a type, not a service", d.Label, typeName)
}

// retally follows a change in which definitions provide t.
func (x *Index) retally(t reflect.Type) {
	delete(x.top, t)
	for _, d := range x.types[t] {
		if d.ByType() {
			x.top[t] = max(x.top[t], d.Rank)
		}
	}
	x.implementing, x.byMethod = nil, nil
}

// Overridden reports whether a definition of higher rank has taken d's place.
// Many services may share an interface, a function type or a table such as
// template.FuncMap, so those never displace one another, and nor is a service
// displaced that was given a name.
func (x *Index) Overridden(d *Definition) bool {
	kind := d.Type.Kind()
	common := kind == reflect.Interface || kind == reflect.Func || kind == reflect.Map && argument.IsAny(d.Type.Elem())
	return d.ByType() && d.Rank < x.top[d.Type] && len(d.Names) == 0 && !common
}

// All returns every definition that was added, in force or not.
func (x *Index) All() []*Definition { return x.all }

// OfType returns those of All whose type is t.
func (x *Index) OfType(t reflect.Type) []*Definition { return x.types[t] }

// Providers returns the definitions of the highest rank that provide t.
func (x *Index) Providers(t reflect.Type) []*Definition {
	return Best(x.types[t], (*Definition).ByType)
}

// InForce returns the services that satisfy keep, in order.
func (x *Index) InForce(from []*Definition, keep func(*Definition) bool) []*Definition {
	var found []*Definition
	for _, d := range from {
		if keep(d) && !d.removed && !d.IsDecorator() && !d.Results.Several && !x.Overridden(d) {
			found = append(found, d)
		}
	}
	slices.SortFunc(found, Compare)
	return found
}

// Tagged returns the services with a tag.
func (x *Index) Tagged(name string) []*Definition {
	x.askedTags[name] = true
	return x.InForce(x.all, func(d *Definition) bool { return d.HasTag(name) })
}

// AskedTags returns the names that Tagged has been given.
func (x *Index) AskedTags() []string { return slices.Sorted(maps.Keys(x.askedTags)) }

// Implementers returns the services whose type implements the interface t.
func (x *Index) Implementers(t reflect.Type) []*Definition {
	found, ok := x.implementing[t]
	if !ok {
		found = x.InForce(x.mayImplement(t), func(d *Definition) bool {
			return d.Type.Implements(t) && d.ByType() && d.Section == nil && !d.isSecondForm(t)
		})
		if x.implementing == nil {
			x.implementing = map[reflect.Type][]*Definition{}
		}
		x.implementing[t] = found
	}
	return found
}

// mayImplement narrows the search to the services that have t's rarest method,
// which keeps planning linear. Listing methods is slow, so it waits until
// plain scans have cost about as much.
func (x *Index) mayImplement(t reflect.Type) []*Definition {
	const checksPerListedMethod = 400
	if len(x.implementing)*len(x.all) < checksPerListedMethod*x.methodCount {
		return x.all
	}
	if x.byMethod == nil {
		x.byMethod = map[string][]*Definition{}
		for _, d := range x.all {
			for m := range d.Type.Methods() {
				x.byMethod[m.Name] = append(x.byMethod[m.Name], d)
			}
		}
	}
	fewest := x.all
	for m := range t.Methods() {
		if having := x.byMethod[m.Name]; m.IsExported() && len(having) < len(fewest) {
			fewest = having
		}
	}
	return fewest
}

// BindsByImplementation reports whether a service can stand for t merely by
// having its methods.
func BindsByImplementation(t reflect.Type) bool {
	return t.Kind() == reflect.Interface && t.NumMethod() > 0 && !argument.IsStandard(t)
}

// Best returns the definitions of the highest rank among those that keep accepts.
func Best(from []*Definition, keep func(*Definition) bool) []*Definition {
	if len(from) == 1 && keep(from[0]) {
		return from[:1:1]
	}
	var found []*Definition
	for _, d := range from {
		switch {
		case !keep(d):
		case len(found) == 0 || d.Rank > found[0].Rank:
			found = append(found[:0], d)
		case d.Rank == found[0].Rank:
			found = append(found, d)
		}
	}
	slices.SortFunc(found, Compare)
	return found
}

// Without drops the definitions that drop accepts, unless that is all of them.
func Without(from []*Definition, drop func(*Definition) bool) []*Definition {
	if len(from) > 1 {
		if kept := slices.DeleteFunc(slices.Clone(from), drop); len(kept) > 0 {
			return kept
		}
	}
	return from
}
