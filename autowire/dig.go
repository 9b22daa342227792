package autowire

import (
	"cmp"
	"reflect"
	"slices"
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
	nodes []*node
	keys  map[*node]digKey
	types map[reflect.Type]bool
	// err is the first failure, as we worded it. dig never sees it: the
	// remaining constructors are skipped.
	err error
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
	b := &batch{core: c, by: by, keys: map[*node]digKey{}, types: map[reflect.Type]bool{}}
	for _, n := range roots {
		b.add(n)
	}
	for i := 0; i < len(b.nodes); i++ {
		for _, e := range b.nodes[i].edges {
			if !e.lazy && e.to.lifetime == singleton && !e.to.cell.done.Load() {
				b.add(e.to)
			}
		}
	}
	// dig recurses, with large frames. Given the lowest services first, and
	// asked for one on every so many levels, it never goes deep.
	const levelsAtATime = 32
	slices.SortStableFunc(b.nodes, func(x, y *node) int { return cmp.Compare(x.height, y.height) })
	// We have looked for cycles already, and dig's search on every Provide is cubic.
	container := dig.New(dig.DeferAcyclicVerification())
	var wanted []digKey
	level := b.nodes[0].height
	for _, n := range b.nodes {
		if err := b.provide(container, n); err != nil {
			return err
		}
		if n.height >= level+levelsAtATime {
			wanted, level = append(wanted, b.keys[n]), n.height
		}
	}
	for _, n := range roots {
		wanted = append(wanted, b.keys[n])
	}
	in, _ := digParameters(wanted)
	err := container.Invoke(reflect.MakeFunc(reflect.FuncOf(in, nil, false), func([]reflect.Value) []reflect.Value { return nil }).Interface())
	return cmp.Or(b.err, err)
}

// provide registers n. Its parameters are those of its needs that are in the batch.
func (b *batch) provide(container *dig.Container, n *node) error {
	slots, needs := make([]int, 0, len(n.edges)), make([]digKey, 0, 8)
	for slot, e := range n.edges {
		if key, ok := b.keys[e.to]; ok && !e.lazy {
			slots, needs = append(slots, slot), append(needs, key)
		}
	}
	key := b.keys[n]
	in, unpack := digParameters(needs)
	signature := signatureOf(in, key.typ, n.def.signature)
	constructor := reflect.MakeFunc(signature, func(args []reflect.Value) []reflect.Value {
		var v reflect.Value
		if b.err == nil {
			v, b.err = b.core.once(&n.cell, n, b.by, n.byEdge(slots, unpack(args)))
		}
		if b.err != nil {
			v = reflect.Zero(key.typ)
		}
		return resultPair(key.typ, v, nil)[:signature.NumOut()]
	})
	opts := make([]dig.ProvideOption, 0, 2)
	if key.name != "" {
		opts = append(opts, dig.Name(key.name))
	}
	if n.def.fn.IsValid() {
		opts = append(opts, dig.LocationForPC(n.def.fn.Pointer()))
	}
	return container.Provide(constructor.Interface(), opts...)
}

// signatureOf returns a function type for dig to call. A new one is costly, so
// it is the constructor's own, which may be nil, where that fits.
func signatureOf(in []reflect.Type, out reflect.Type, own reflect.Type) reflect.Type {
	fits := own != nil && !own.IsVariadic() && own.NumIn() == len(in) && own.Out(0) == out &&
		(own.NumOut() == 1 || own.NumOut() == 2 && own.Out(1) == errorType)
	for i := 0; fits && i < len(in); i++ {
		fits = own.In(i) == in[i]
	}
	if fits {
		return own
	}
	return reflect.FuncOf(in, []reflect.Type{out}, false)
}

// byEdge puts the values that dig has built in the places of their edges.
func (n *node) byEdge(slots []int, values []reflect.Value) []reflect.Value {
	given := values
	if len(values) < len(n.edges) {
		given = make([]reflect.Value, len(n.edges))
	}
	for i, v := range values {
		if v.Type() != n.edges[slots[i]].to.typ { // dig knows it as any
			v = v.Elem()
		}
		given[slots[i]] = v
	}
	return given
}

// add gives n its key, unless it has one.
func (b *batch) add(n *node) {
	if _, ok := b.keys[n]; ok {
		return
	}
	key := digKey{typ: n.typ}
	if meansMoreToDig(n.typ) {
		key.typ = reflect.TypeFor[any]()
	}
	if b.types[key.typ] {
		key.name = strconv.Itoa(len(b.keys))
	}
	b.types[key.typ], b.keys[n], b.nodes = true, key, append(b.nodes, n)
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
	return isIn(t) || isOut(t)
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
		values := make([]reflect.Value, args[0].NumField()-1)
		for i := range values {
			values[i] = args[0].Field(i + 1)
		}
		return values
	}
}
