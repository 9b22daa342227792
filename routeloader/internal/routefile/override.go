package routefile

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
)

// An Override is a key of a route that an import replaces with another value.
type Override struct {
	Key       string // "methods", "defaults.page"
	Import    string
	Pos, Lost problem.Pos // of the import's value, and of the one that it replaces
}

// IsBundles reports whether the route is a bundle's. An import is the only way
// to change one, so there it is meant.
func (s *Source) IsBundles() bool {
	return s.declaration != nil && strings.HasPrefix(s.declaration.File, "@")
}

// Overrides returns the values that the route, or an import on the way to it,
// has set in vain.
func (r *Route) Overrides() []Override {
	var overrides []Override
	inner := []*Source{&r.Source}
	for imp := r.Source.importer; imp != nil && !r.Source.IsBundles(); imp = imp.importer {
		values := imp.declaration.replaceable()
		for _, source := range inner {
			for key, own := range source.declaration.replaceable() {
				if value, ok := values[key]; ok && value != own {
					path := strings.SplitN(key, ".", 2)
					overrides = append(overrides, Override{key, imp.declaration.Name, imp.at(path...), source.at(path...)})
				}
			}
		}
		inner = append(inner, imp)
	}
	return overrides
}

// at returns the place of a key, or else of the declaration.
func (s *Source) at(keys ...string) problem.Pos {
	if n := s.node(keys...); n != nil {
		return n.Pos
	}
	return s.declaration.Pos()
}

var inlineDefault = regexp.MustCompile(`\{!?(\w+)(?:<.*?>)?\?([^}]+)\}`)

// replaceable spells each value of d that an import would replace.
func (d *declaration) replaceable() map[string]string {
	values := map[string]string{}
	for key, value := range map[string]string{
		"host": d.Host, "methods": wordSet(d.Methods), "schemes": wordSet(d.Schemes), "condition": d.Condition,
		"priority": strconv.Itoa(d.Priority), "arguments": strings.Join(d.Arguments, ","), "controller": d.Controller,
	} {
		if d.sets(key) {
			values[key] = value
		}
	}
	if d.table == nil {
		return values
	}
	for _, inline := range inlineDefault.FindAllStringSubmatch(d.Path, -1) {
		values["defaults."+inline[1]] = inline[2]
	}
	for name, value := range d.Defaults {
		values["defaults."+name] = fmt.Sprint(value)
	}
	for key, table := range map[string]map[string]string{"requirements": d.Requirements, "headers": d.Headers, "resolvers": d.Resolvers} {
		for name, value := range table {
			values[key+"."+name] = value
		}
	}
	return values
}

// wordSet spells methods or schemes so that the same ones are equal.
func wordSet(items []string) string {
	words := strings.FieldsFunc(strings.ToUpper(strings.Join(items, ",")), func(r rune) bool { return r == '|' || r == ',' || r == ' ' })
	slices.Sort(words)
	return strings.Join(slices.Compact(words), ",")
}
