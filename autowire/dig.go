package autowire

import (
	"cmp"
	"reflect"
	"strconv"

	"go.uber.org/dig"
)

// A batch hands dig the singletons that one call needs and that are not built
// yet. dig has no locks and cannot be entered again from a constructor, so each
// batch has a dig container of its own; the nodes' cells see to it that a
// service is built once, whichever batch gets there first.
type batch struct {
	core  *core
	by    caller
	dig   *dig.Container
	keys  map[*node]digKey
	types map[reflect.Type]bool
	err   error // the first failure, as we worded it
}

// digKey is what dig knows a service by. Most need no name, which is cheaper.
type digKey struct {
	typ  reflect.Type
	name string
}

// buildSingletons builds the roots, and stops at the first failure.
func (c *core) buildSingletons(roots []*node, by caller) error {
	by.scope, by.request = nil, nil // a singleton never sees a request
	if by.goroutine == 0 {
		by.goroutine = goroutineID()
	}
	// We have looked for cycles already, and dig's search on every Provide is cubic.
	b := &batch{core: c, by: by, dig: dig.New(dig.DeferAcyclicVerification()), keys: map[*node]digKey{}, types: map[reflect.Type]bool{}}
	wanted := make([]digKey, len(roots))
	for i, n := range roots {
		wanted[i] = b.provide(n)
	}
	if b.err != nil {
		return b.err
	}
	in, _ := digParameters(wanted)
	err := b.dig.Invoke(reflect.MakeFunc(reflect.FuncOf(in, nil, false), func([]reflect.Value) []reflect.Value { return nil }).Interface())
	return cmp.Or(b.err, err)
}

// provide registers n, after the unbuilt singletons that it needs.
func (b *batch) provide(n *node) digKey {
	if key, ok := b.keys[n]; ok {
		return key
	}
	var slots []int
	var needs []digKey
	for slot, e := range n.edges {
		if !e.lazy && e.to.lifetime == singleton && !e.to.cell.done.Load() {
			slots, needs = append(slots, slot), append(needs, b.provide(e.to))
		}
	}
	key := b.keyFor(n)
	in, unpack := digParameters(needs)
	constructor := reflect.MakeFunc(reflect.FuncOf(in, []reflect.Type{key.typ, errorType}, false), func(args []reflect.Value) []reflect.Value {
		given := make([]reflect.Value, len(n.edges))
		for i, v := range unpack(args) {
			if needs[i].typ != n.edges[slots[i]].to.typ {
				v = v.Elem()
			}
			given[slots[i]] = v
		}
		v, err := b.core.once(&n.cell, n, b.by, given)
		b.err = cmp.Or(b.err, err)
		return resultPair(key.typ, v, err)
	})
	opts := make([]dig.ProvideOption, 0, 2)
	if key.name != "" {
		opts = append(opts, dig.Name(key.name))
	}
	if n.def.fn.IsValid() {
		opts = append(opts, dig.LocationForPC(n.def.fn.Pointer()))
	}
	b.err = cmp.Or(b.err, b.dig.Provide(constructor.Interface(), opts...))
	return key
}

func (b *batch) keyFor(n *node) digKey {
	key := digKey{typ: n.typ}
	if meansMoreToDig(n.typ) {
		key.typ = reflect.TypeFor[any]()
	}
	if b.types[key.typ] {
		key.name = strconv.Itoa(len(b.keys))
	}
	b.types[key.typ], b.keys[n] = true, key
	return key
}

// meansMoreToDig reports whether dig would take t for an error or for a list
// of services, rather than for a service.
func meansMoreToDig(t reflect.Type) bool {
	if t.Implements(errorType) {
		return true
	}
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct {
		return false
	}
	for i := range t.NumField() {
		if f := t.Field(i); f.Anonymous && (f.Type == reflect.TypeFor[dig.In]() || f.Type == reflect.TypeFor[dig.Out]() || isIn(f.Type) || isOut(f.Type)) {
			return true
		}
	}
	return false
}

// digParameters returns the parameters that ask dig for keys, and the function
// that finds the values in the arguments.
func digParameters(keys []digKey) ([]reflect.Type, func([]reflect.Value) []reflect.Value) {
	const maxParameters = 100 // reflect.FuncOf allows 128
	in := make([]reflect.Type, len(keys))
	plain := len(keys) <= maxParameters
	for i, key := range keys {
		in[i], plain = key.typ, plain && key.name == ""
	}
	if plain {
		return in, func(args []reflect.Value) []reflect.Value { return args }
	}
	fields := []reflect.StructField{{Name: "In", Type: reflect.TypeFor[dig.In](), Anonymous: true}}
	for i, key := range keys {
		fields = append(fields, reflect.StructField{Name: "F" + strconv.Itoa(i), Type: key.typ, Tag: reflect.StructTag(`name:"` + key.name + `"`)})
	}
	return []reflect.Type{reflect.StructOf(fields)}, func(args []reflect.Value) []reflect.Value {
		values := make([]reflect.Value, len(keys))
		for i := range values {
			values[i] = args[0].Field(i + 1)
		}
		return values
	}
}
