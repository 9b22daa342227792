package fxhost

import (
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.uber.org/fx"
	"go.uber.org/fx/fxevent"
)

// A port is a value that enters or leaves a module.
type port struct {
	key
	optional bool
	user     string // the label of a function that takes it
}

// results returns what the module provides to others, of the types if there are any.
func (o *outline) results(types []Result) []port {
	var ports []port
	for _, f := range o.providers {
		for _, s := range f.results {
			p := port{key: providedKey(s)}
			if !f.private && !slices.Contains(ports, p) && (len(types) == 0 || slices.Contains(types, Result{p.typ})) {
				ports = append(ports, p)
			}
		}
	}
	return ports
}

// providedKey is key for the result of a constructor, whose slice is one member
// of a group unless it is flattened.
func providedKey(s slot) key {
	k := s.key()
	if !s.hasFlag("flatten") {
		k.typ = s.typ
	}
	return k
}

// A search follows what fx would call, and notes what none of that provides.
type search struct {
	*outline
	seen  map[*function]bool
	open  map[*function]bool // the decorators on the way here, which fx passes by
	needs []port
}

// needs returns what the module lacks to run its invokes and to give the results.
func (o *outline) needs(results []port) []port {
	s := &search{outline: o, seen: map[*function]bool{}, open: map[*function]bool{}}
	for _, f := range o.invokes {
		s.call(f)
	}
	for _, result := range results {
		s.callProviders(result.key, nil)
		s.callDecorators(result.key, nil)
	}
	return s.needs
}

func (s *search) call(f *function) {
	if s.seen[f] {
		return
	}
	s.seen[f], s.open[f] = true, true
	defer delete(s.open, f)
	for _, param := range f.params {
		k := param.key()
		decorated := s.callDecorators(k, f.scope)
		if !param.hasFlag("soft") && (!decorated || k.group != "") {
			s.callProviders(k, f.scope)
		}
		if k.group != "" || len(s.providersOf(k, f.scope)) == 0 && !isBuiltIn(k) {
			s.need(port{k, param.isOptional(), f.label})
		}
	}
}

func (s *search) providersOf(k key, from *scope) []*function {
	return slices.DeleteFunc(slices.Clone(s.providers), func(f *function) bool {
		return f.private && !from.isWithin(f.scope) || !slices.ContainsFunc(f.results, func(r slot) bool { return providedKey(r) == k })
	})
}

func (s *search) callProviders(k key, from *scope) {
	for _, f := range s.providersOf(k, from) {
		s.call(f)
	}
}

// callDecorators reports whether there are any. It is then for them to ask for
// what they decorate: fx.Replace does not.
func (s *search) callDecorators(k key, from *scope) (found bool) {
	for _, f := range s.decorators {
		if !s.open[f] && from.isWithin(f.scope) && slices.ContainsFunc(f.results, func(r slot) bool { return r.key() == k }) {
			s.call(f)
			found = true
		}
	}
	return found
}

func (s *search) need(p port) {
	i := slices.IndexFunc(s.needs, func(other port) bool { return other.key == p.key })
	if i < 0 {
		s.needs = append(s.needs, p)
	} else if s.needs[i].optional && !p.optional {
		s.needs[i] = p
	}
}

// isBuiltIn reports whether every hosted application has k.
func isBuiltIn(k key) bool {
	return slices.Contains([]key{
		{typ: reflect.TypeFor[fx.Lifecycle]()}, {typ: reflect.TypeFor[fx.Shutdowner]()},
		{typ: reflect.TypeFor[fx.DotGraph]()}, {typ: reflect.TypeFor[fxevent.Logger]()},
	}, k)
}

// structOf returns a struct that embeds Marker and then has a field for each port.
func structOf[Marker fx.In | fx.Out](ports []port) reflect.Type {
	marker := reflect.TypeFor[Marker]()
	taking := marker == reflect.TypeFor[fx.In]()
	fields := []reflect.StructField{{Name: marker.Name(), Type: marker, Anonymous: true}}
	taken := map[string]bool{marker.Name(): true}
	for _, p := range ports {
		f := reflect.StructField{Name: p.fieldName(), Type: p.typ}
		for n := 2; taken[f.Name]; n++ {
			f.Name = p.fieldName() + strconv.Itoa(n)
		}
		taken[f.Name] = true
		var tag string
		switch {
		case p.group == "":
			tag = fmt.Sprintf("name:%q", p.name)
		case taking:
			tag, f.Type = fmt.Sprintf("group:%q", p.group), reflect.SliceOf(p.typ)
		default:
			tag, f.Type = fmt.Sprintf("group:%q", p.group+",flatten"), reflect.SliceOf(p.typ)
		}
		if taking {
			tag += fmt.Sprintf(` optional:"%t" for:%q`, p.optional, p.user)
		}
		f.Tag = reflect.StructTag(tag)
		fields = append(fields, f)
	}
	return reflect.StructOf(fields)
}

// fieldName returns StorageDSN for a storage.DSN, which the parameter
// storage_dsn can then fill.
func (p port) fieldName() string {
	var name string
	for _, word := range regexp.MustCompile(`[A-Za-z][A-Za-z0-9]*`).FindAllString(p.typ.String(), 3) {
		name += strings.ToUpper(word[:1]) + word[1:]
	}
	if name == "" {
		return "Value"
	}
	return name
}
