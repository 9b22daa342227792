package autowire

import (
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/registry"
)

// index holds the definitions and finds them by id, type and tag.
type index struct {
	all     []*definition
	types   map[reflect.Type][]*definition
	top     map[reflect.Type]rank    // the highest rank that provides a type with several definitions
	tails   map[string][]*definition // by the last part of the derived id
	tailed  int                      // how many of all are in tails, which is filled when it is needed
	names   map[string][]*definition // by given id
	aliases map[string]alias

	methodCount  int
	implementing map[reflect.Type][]*definition
	byMethod     map[string][]*definition // built once many interfaces are asked for
}

type alias struct {
	registry.Alias
	rank rank
}

func newIndex(size int) *index {
	return &index{
		types: make(map[reflect.Type][]*definition, size), top: map[reflect.Type]rank{}, all: make([]*definition, 0, size),
		tails: map[string][]*definition{}, names: map[string][]*definition{}, aliases: map[string]alias{},
	}
}

func (x *index) add(d *definition) {
	x.all, x.methodCount = append(x.all, d), x.methodCount+d.typ.NumMethod()
	x.types[d.typ] = append(x.types[d.typ], d)
	if same := x.types[d.typ]; len(same) == 2 {
		x.retally(d.typ)
	} else if len(same) > 2 && d.byType() {
		x.top[d.typ] = max(x.top[d.typ], d.rank)
	}
	if d.digName != "" {
		x.names[d.digName] = append(x.names[d.digName], d)
	}
	x.addNames(d)
	x.implementing, x.byMethod = nil, nil
}

// configure replaces the settings of d.
func (x *index) configure(d *definition, settings registry.Settings) {
	d.edit().Settings = settings
	x.addNames(d)
}

func (x *index) addNames(d *definition) {
	for _, name := range d.Names {
		if !slices.Contains(x.names[name], d) {
			x.names[name] = append(x.names[name], d)
		}
	}
}

func (x *index) remove(d *definition) {
	d.removed = true
	for _, field := range d.fields {
		x.remove(field)
	}
	x.retally(d.typ)
}

// retally follows a change in which definitions provide t.
func (x *index) retally(t reflect.Type) {
	delete(x.top, t)
	for _, d := range x.types[t] {
		if d.byType() {
			x.top[t] = max(x.top[t], d.rank)
		}
	}
	x.implementing, x.byMethod = nil, nil
}

// overridden reports whether a definition of higher rank has taken d's place.
// Many services may share an interface, a function type or a table such as
// template.FuncMap, so those never displace one another, and nor is a service
// displaced that was given a name.
func (x *index) overridden(d *definition) bool {
	kind := d.typ.Kind()
	common := kind == reflect.Interface || kind == reflect.Func || kind == reflect.Map && isAny(d.typ.Elem())
	return d.byType() && d.rank < x.top[d.typ] && len(d.Names) == 0 && !common
}

// inForce returns the services that satisfy keep, in order.
func (x *index) inForce(from []*definition, keep func(*definition) bool) []*definition {
	var found []*definition
	for _, d := range from {
		if keep(d) && !d.removed && d.kind != registry.Decorator && d.fields == nil && !x.overridden(d) {
			found = append(found, d)
		}
	}
	slices.SortFunc(found, compareDefinitions)
	return found
}

func (x *index) tagged(name string) []*definition {
	return x.inForce(x.all, func(d *definition) bool { return hasTag(d.Tags, name) })
}

// implementers returns the services whose type implements the interface t.
func (x *index) implementers(t reflect.Type) []*definition {
	found, ok := x.implementing[t]
	if !ok {
		found = x.inForce(x.mayImplement(t), func(d *definition) bool {
			return d.typ.Implements(t) && d.byType() && d.section == nil
		})
		if x.implementing == nil {
			x.implementing = map[reflect.Type][]*definition{}
		}
		x.implementing[t] = found
	}
	return found
}

// mayImplement narrows the search to the services that have t's rarest method,
// which keeps planning linear. Listing methods is slow, so it waits until
// plain scans have cost about as much.
func (x *index) mayImplement(t reflect.Type) []*definition {
	const checksPerListedMethod = 400
	if len(x.implementing)*len(x.all) < checksPerListedMethod*x.methodCount {
		return x.all
	}
	if x.byMethod == nil {
		x.byMethod = map[string][]*definition{}
		for _, d := range x.all {
			for m := range d.typ.Methods() {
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

// best returns the definitions of the highest rank among those that keep accepts.
func best(from []*definition, keep func(*definition) bool) []*definition {
	if len(from) == 1 && keep(from[0]) {
		return from[:1:1]
	}
	var found []*definition
	for _, d := range from {
		switch {
		case !keep(d):
		case len(found) == 0 || d.rank > found[0].rank:
			found = append(found[:0], d)
		case d.rank == found[0].rank:
			found = append(found, d)
		}
	}
	slices.SortFunc(found, compareDefinitions)
	return found
}

func live(d *definition) bool { return !d.removed }

// matches returns the definitions that id could mean, without following aliases.
func (x *index) matches(id string) []*definition {
	if named := best(x.names[id], live); len(named) > 0 {
		return named
	}
	for ; x.tailed < len(x.all); x.tailed++ {
		if d := x.all[x.tailed]; !d.copied { // a copy has only the id of its table
			_, tail := splitID(d.id)
			x.tails[tail] = append(x.tails[tail], d)
		}
	}
	_, tail := splitID(id)
	sharing := map[string][]*definition{}
	for _, d := range x.tails[tail] {
		if live(d) && d.answers(id) {
			sharing[d.id] = append(sharing[d.id], d)
		}
	}
	// Of those that share a derived id, one with a name is known by that name,
	// and a decorator does not stand in the way of what it decorates.
	isDecorator := func(d *definition) bool { return d.kind == registry.Decorator }
	var found []*definition
	for _, same := range sharing {
		same = without(without(same, isDecorator), func(d *definition) bool { return len(d.Names) > 0 })
		found = append(found, best(same, live)...)
	}
	slices.SortFunc(found, compareDefinitions)
	return without(without(found, isDecorator), func(d *definition) bool { return d.kind == registry.Fallback })
}

// without drops the definitions that drop accepts, unless that is all of them.
func without(from []*definition, drop func(*definition) bool) []*definition {
	if len(from) > 1 {
		if kept := slices.DeleteFunc(slices.Clone(from), drop); len(kept) > 0 {
			return kept
		}
	}
	return from
}

// followAliases returns the id that an alias stands for, or id itself.
func (x *index) followAliases(id string) (string, error) {
	var trail []string
	for {
		next, ok := x.aliases[id]
		if !ok {
			return id, nil
		}
		if trail = append(trail, id); slices.Contains(trail, next.Target) {
			return "", problem.New(problem.Pos{}, "the aliases form a cycle: %s -> %s", strings.Join(trail, " -> "), next.Target)
		}
		id = next.Target
	}
}

// lookUp is find without the error, whose suggestions are costly.
func (x *index) lookUp(id string) *definition {
	id, _ = x.followAliases(id)
	if found := x.matches(id); len(found) == 1 {
		return found[0]
	}
	return nil
}

// find returns the definition with an id. Its error has no position.
func (x *index) find(id string) (*definition, error) {
	id, err := x.followAliases(id)
	if err != nil {
		return nil, err
	}
	switch found := x.matches(id); len(found) {
	case 0:
		return nil, x.unknown(id)
	case 1:
		return found[0], nil
	default:
		return nil, problem.New(problem.Pos{}, "the id %q fits %d services", id, len(found)).
			With(x.list(found)...).With("use a longer id, or give one of them a name")
	}
}

// service is find for a use of the service, rather than a change to its
// definition: where the id is that of a type, it follows an override.
func (x *index) service(id string) (*definition, error) {
	d, err := x.find(id)
	switch {
	case err != nil:
		return nil, err
	case d.kind == registry.Decorator:
		return nil, problem.New(problem.Pos{}, "%s is a decorator, not a service", d.short).With("name the service that it decorates")
	case x.overridden(d) && d.short == identityOfType(d.typ).short:
		if top := best(x.types[d.typ], (*definition).byType); len(top) == 1 && len(top[0].Names) == 0 {
			return top[0], nil
		}
	}
	return d, nil
}

// handle returns the shortest usual id that means d alone.
func (x *index) handle(d *definition) string {
	for _, id := range [...]string{d.name(), d.short} {
		if found := x.matches(id); len(found) == 1 && found[0] == d {
			return id
		}
	}
	for i := len(d.id) - 1; i > 0; i-- {
		if d.id[i-1] == '/' && len(x.matches(d.id[i:])) == 1 {
			return d.id[i:]
		}
	}
	return d.id
}
