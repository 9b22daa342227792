package load

import (
	"maps"
	"reflect"

	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/wiring"
)

// catalog lends the names that discovery knows to services that are registered
// by hand.
type catalog struct {
	types    wiring.Types
	sparse   bool                  // some catalog was generated with -config
	unread   [][]wiring.Discovered // indexed only once someone asks
	byResult map[reflect.Type][]*wiring.Discovered
}

func (c *catalog) add(r *wiring.Registry) {
	if c.types == nil {
		c.types, c.byResult = wiring.Types{}, map[reflect.Type][]*wiring.Discovered{}
	}
	maps.Copy(c.types, r.Types)
	c.sparse = c.sparse || r.Sparse
	c.unread = append(c.unread, r.Discovered)
}

// returning returns the entries of the constructors that return t.
func (c *catalog) returning(t reflect.Type) []*wiring.Discovered {
	for _, entries := range c.unread {
		for i := range entries {
			if fn := reflect.TypeOf(entries[i].Func); fn.NumOut() > 0 {
				c.byResult[fn.Out(0)] = append(c.byResult[fn.Out(0)], &entries[i])
			}
		}
	}
	c.unread = nil
	return c.byResult[t]
}

// entryOf returns the entry of a declared function, or nil.
func (c *catalog) entryOf(fn reflect.Value) *wiring.Discovered {
	for _, entry := range c.returning(fn.Type().Out(0)) {
		if reflect.ValueOf(entry.Func).Pointer() == fn.Pointer() {
			return entry
		}
	}
	return nil
}

func (c *catalog) methodsOf(t reflect.Type) wiring.Methods {
	if methods := c.types.Methods(t); methods != nil {
		return func() map[string]wiring.Method { return methods }
	}
	for _, entry := range c.returning(t) {
		if entry.Methods != nil {
			return entry.Methods
		}
	}
	return nil
}

// AdviceOnNames says how to have the methods of d recorded, if -config may have
// kept them out of its catalog, and is else "".
func (r *Result) AdviceOnNames(d *definition.Definition) string {
	const regenerate = "run `go generate`; unless a file of the configuration names the method, first put //wireloom:methods above "
	switch named := gotype.Indirect(d.Type); {
	case d.Methods != nil || !r.catalog.sparse:
	case d.Sparse:
		return regenerate + d.Label + " (" + d.Pos().String() + ")"
	case named.Name() != "":
		return regenerate + "the type " + named.String()
	}
	return ""
}

// checkCatalogs fails the boot for a stale catalog, but only while developing:
// it reads the source.
func (l *loader) checkCatalogs() {
	if !l.Env.IsDevelopment() {
		return
	}
	for _, source := range l.Sources {
		l.Problems = append(l.Problems, source.Stale().AsCauses()...)
	}
}

// Excluded lists the catalog's constructors of t that discovery was told to leave out.
func (r *Result) Excluded(t reflect.Type) []*definition.Definition {
	var found []*definition.Definition
	for _, entry := range r.catalog.returning(t) {
		if d, err := r.FromCatalog(entry); err == nil && entry.Excluded {
			found = append(found, d)
		}
	}
	return found
}
