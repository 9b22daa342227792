package definition

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

type alias struct {
	wiring.Alias
	rank wiring.Rank
}

// AddAlias adds another id for a service, unless one of a higher rank has the name.
func (x *Index) AddAlias(a wiring.Alias, r wiring.Rank) error {
	known, ok := x.aliases[a.Name]
	if ok && known.rank == r && known.Target != a.Target {
		return problem.New(a.Pos, "the alias %q stands for both %q and %q", a.Name, known.Target, a.Target).
			With("the other is at " + known.Pos.String())
	}
	if !ok || r > known.rank {
		x.aliases[a.Name] = alias{a, r}
	}
	return nil
}

// Aliases returns the names of the aliases, in order.
func (x *Index) Aliases() []string { return slices.Sorted(maps.Keys(x.aliases)) }

// IsAlias reports whether id is the name of an alias.
func (x *Index) IsAlias(id string) bool {
	_, ok := x.aliases[id]
	return ok
}

// Named returns the definitions that were given a name, in force or not.
func (x *Index) Named(name string) []*Definition { return x.names[name] }

// CheckNames reports the aliases that lead nowhere, and the names that clash.
func (x *Index) CheckNames() problem.List {
	var problems problem.List
	for name, given := range x.aliases {
		if _, err := x.Find(name); err != nil {
			problems.MergeAt(given.Pos, "alias "+strconv.Quote(name)+": ", err)
		} else if named := Best(x.names[name], Live); len(named) > 0 && named[0].Rank >= given.rank && named[0].Bundle == "" {
			problems.Add(given.Pos, "%q is both an alias and the name of %s", name, named[0].Label).With("rename one of them")
		}
	}
	for name, all := range x.names {
		named := Best(all, func(d *Definition) bool { return Live(d) && d.DigName != name })
		if len(named) > 1 {
			problems.Add(named[0].Pos(), "%d services are named %q", len(named), name).With(x.List(named)...).With("rename all but one")
		}
	}
	return problems
}

// Matches returns the definitions that id could mean, without following aliases.
func (x *Index) Matches(id string) []*Definition {
	if named := Best(x.names[id], Live); len(named) > 0 {
		return named
	}
	id, number, numbered := strings.Cut(id, "#")
	var found []*Definition
	for _, same := range x.namesakes(id) {
		if !numbered {
			found = append(found, holdersOfID(same)...)
		} else if n, err := strconv.Atoi(number); err == nil && n >= 1 && n <= len(same) {
			found = append(found, inOrderOfSource(same)[n-1])
		}
	}
	slices.SortFunc(found, Compare)
	return Without(Without(found, (*Definition).IsDecorator), func(d *Definition) bool { return d.Kind == wiring.Fallback })
}

// namesakes returns the definitions that answer to id, by their full ids.
func (x *Index) namesakes(id string) map[string][]*Definition {
	for ; x.tailed < len(x.all); x.tailed++ {
		if d := x.all[x.tailed]; !d.copied { // a copy has only the id of its table
			_, tail := SplitID(d.ID)
			x.tails[tail] = append(x.tails[tail], d)
		}
	}
	_, tail := SplitID(id)
	sharing := map[string][]*Definition{}
	for _, d := range x.tails[tail] {
		if Live(d) && d.Answers(id) {
			sharing[d.ID] = append(sharing[d.ID], d)
		}
	}
	return sharing
}

// holdersOfID returns those of the definitions with one derived id that it means.
// The others are known by their names, or by "ID#2".
func holdersOfID(same []*Definition) []*Definition {
	same = Without(Without(same, (*Definition).IsDecorator), func(d *Definition) bool { return len(d.Names) > 0 })
	// An id that a constructor's name gave passes only to a service of its type.
	if i := slices.IndexFunc(same, func(d *Definition) bool { return d.Declared }); i >= 0 {
		same = Without(same, func(d *Definition) bool { return !d.Declared && d.Type != same[i].Type })
	}
	return Best(same, Live)
}

// inOrderOfSource sorts namesakes in a way that no setting changes.
func inOrderOfSource(same []*Definition) []*Definition {
	undeclared := func(d *Definition) string { return strconv.FormatBool(!d.Declared) }
	slices.SortStableFunc(same, func(a, b *Definition) int {
		return cmp.Or(cmp.Compare(undeclared(a), undeclared(b)), a.Pos().Compare(b.Pos()), cmp.Compare(a.Type.String(), b.Type.String()))
	})
	return same
}

// followAliases returns the id that an alias stands for, or id itself.
func (x *Index) followAliases(id string) (string, error) {
	var trail []string
	for {
		next, ok := x.aliases[id]
		if !ok {
			return id, nil
		}
		trail = append(trail, id)
		if slices.Contains(trail, next.Target) {
			return "", problem.New(problem.Pos{}, "the aliases form a cycle: %s -> %s", strings.Join(trail, " -> "), next.Target)
		}
		id = next.Target
	}
}

// LookUp is Find without the error, whose suggestions are costly.
func (x *Index) LookUp(id string) *Definition {
	id, _ = x.followAliases(id)
	if found := x.Matches(id); len(found) == 1 {
		return found[0]
	}
	return nil
}

// Find returns the definition with an id. Its error has no position.
func (x *Index) Find(id string) (*Definition, error) {
	id, err := x.followAliases(id)
	if err != nil {
		return nil, err
	}
	switch found := x.Matches(id); len(found) {
	case 0:
		return nil, x.Unknown(id, "")
	case 1:
		return found[0], nil
	default:
		return nil, problem.New(problem.Pos{}, "the id %q fits %d services", id, len(found)).
			With(x.List(found)...).With("use a longer id, or give one of them a name")
	}
}

// Service is Find for a use of the service, rather than a change to its
// definition: where the id is that of a type, it follows an override.
func (x *Index) Service(id string) (*Definition, error) {
	d, err := x.Find(id)
	switch {
	case err != nil:
		return nil, err
	case d.IsDecorator():
		return nil, problem.New(problem.Pos{}, "%s is a decorator, not a service", d.Short).With("name the service that it decorates")
	case x.Overridden(d) && d.Short == IdentityOf(d.Type).Short:
		if top := x.Providers(d.Type); len(top) == 1 && len(top[0].Names) == 0 {
			return top[0], nil
		}
	}
	return d, nil
}

// IDOf returns the shortest usual id that means d alone.
func (x *Index) IDOf(d *Definition) string {
	if x.LookUp(d.Name()) == d {
		return d.Name()
	}
	ids := []string{d.Short}
	for i := len(d.ID) - 1; i >= 0; i-- {
		if i == 0 || d.ID[i-1] == '/' {
			ids = append(ids, d.ID[i:])
		}
	}
	number := slices.Index(inOrderOfSource(x.namesakes(d.ID)[d.ID]), d) + 1
	for _, suffix := range [...]string{"", "#" + strconv.Itoa(number)} {
		for _, id := range ids {
			if x.LookUp(id+suffix) == d {
				return id + suffix
			}
		}
	}
	return d.Name() // it is a mock, or is not in force
}
