package openapi

import (
	"encoding/json"
	"reflect"
	"regexp"
	"strconv"
	"strings"
)

// schemas holds the named types of a document. They get their names last, when
// it is known which names clash.
type schemas struct {
	components []*component
	byUse      map[use]*component

	nonNullLists bool
	refusesZero  func(reflect.StructField) bool
}

type use struct {
	t    reflect.Type
	mode mode
}

type component struct {
	use
	name   string
	schema object
}

// MarshalJSON writes a reference to the component.
func (c *component) MarshalJSON() ([]byte, error) {
	return json.Marshal("#/components/schemas/" + c.name)
}

func (s *schemas) reference(t reflect.Type, m mode) object {
	c := s.byUse[use{t, m}]
	if c == nil {
		if s.byUse == nil {
			s.byUse = map[use]*component{}
		}
		c = &component{use: use{t, m}}
		s.byUse[c.use], s.components = c, append(s.components, c)
		c.schema = s.structure(t, m)
	}
	return object{"$ref": c}
}

// named gives each component the shortest name that is its own: Post, then
// blog.Post, then its whole import path, then a number.
func (s *schemas) named() object {
	const levels = 3
	var counts [levels]map[string]int
	for level := range levels {
		counts[level] = map[string]int{}
		for _, c := range s.components {
			counts[level][s.nameAt(c, level)]++
		}
	}
	named := object{}
	for _, c := range s.components {
		base := s.nameAt(c, 0)
		for level := range levels {
			if name := s.nameAt(c, level); counts[level][name] == 1 {
				base = name
				break
			}
		}
		c.name = base
		for n := 2; named[c.name] != nil; n++ {
			c.name = base + "_" + strconv.Itoa(n)
		}
		named[c.name] = c.schema
	}
	return named
}

var (
	qualifiers = regexp.MustCompile(`[^\[\],* ]*\.|·\d+`)
	folders    = regexp.MustCompile(`[^\[\],* ]*/`)
	illegal    = regexp.MustCompile(`[^A-Za-z0-9.-]+`)
)

func (s *schemas) nameAt(c *component, level int) string {
	name := c.t.PkgPath() + "." + c.t.Name()
	switch level {
	case 0:
		name = qualifiers.ReplaceAllString(name, "")
	case 1:
		name = folders.ReplaceAllString(name, "")
	}
	name = strings.Trim(illegal.ReplaceAllString(strings.ReplaceAll(name, "[]", "List_"), "_"), "_")
	if name == "" { // it had no ASCII in it
		name = "Type"
	}
	for earlier := range c.mode {
		if s.byUse[use{c.t, earlier}] != nil {
			return name + [...]string{asInput: "Input", asText: "Query", asForm: "Form"}[c.mode]
		}
	}
	return name
}
