package build

import (
	"cmp"
	"reflect"
	"slices"
	"strconv"

	"go.uber.org/dig"

	"github.com/wireloom/wireloom/autowire/internal/argument"
	"github.com/wireloom/wireloom/autowire/internal/plan"
)

// A batch hands dig the singletons that one call needs and that are not built
// yet. dig has no locks and cannot be entered again from a constructor, so each
// batch has a dig container of its own; the cells see to it that a
// service is built once, whichever batch gets there first.
type batch struct {
	builder *builder
	by      caller
	nodes   []*plan.Node
	keys    map[*plan.Node]digKey
	types   map[reflect.Type]bool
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
func (b *builder) buildSingletons(roots []*plan.Node, by caller) error {
	by.scope, by.request = nil, nil // a singleton never sees a request
	if by.goroutine == 0 {
		by.goroutine = goroutineID()
	}
	bt := &batch{builder: b, by: by, keys: map[*plan.Node]digKey{}, types: map[reflect.Type]bool{}}
	for _, n := range roots {
		bt.add(n)
	}
	for i := 0; i < len(bt.nodes); i++ {
		for _, e := range bt.nodes[i].Edges {
			if !e.Lazy && e.To.Shared() && !b.cellOf(e.To).done.Load() {
				bt.add(e.To)
			}
		}
	}
	// dig recurses, with large frames. Given the lowest services first, and
	// asked for one on every so many levels, it never goes deep.
	const levelsAtATime = 32
	slices.SortStableFunc(bt.nodes, func(x, y *plan.Node) int { return cmp.Compare(x.Height, y.Height) })
	// We have looked for cycles already, and dig's search on every Provide is cubic.
	container := dig.New(dig.DeferAcyclicVerification())
	var wanted []digKey
	level := bt.nodes[0].Height
	for _, n := range bt.nodes {
		if err := bt.provide(container, n); err != nil {
			return err
		}
		if n.Height >= level+levelsAtATime {
			wanted, level = append(wanted, bt.keys[n]), n.Height
		}
	}
	for _, n := range roots {
		wanted = append(wanted, bt.keys[n])
	}
	in, _ := digParameters(wanted)
	err := container.Invoke(reflect.MakeFunc(reflect.FuncOf(in, nil, false), func([]reflect.Value) []reflect.Value { return nil }).Interface())
	return cmp.Or(bt.err, err)
}

// provide registers n. Its parameters are those of its needs that are in the batch.
func (bt *batch) provide(container *dig.Container, n *plan.Node) error {
	slots, needs := make([]int, 0, len(n.Edges)), make([]digKey, 0, 8)
	for slot, e := range n.Edges {
		if key, ok := bt.keys[e.To]; ok && !e.Lazy {
			slots, needs = append(slots, slot), append(needs, key)
		}
	}
	key := bt.keys[n]
	in, unpack := digParameters(needs)
	signature := signatureOf(in, key.typ, n.Def.Signature)
	constructor := reflect.MakeFunc(signature, func(args []reflect.Value) []reflect.Value {
		var v reflect.Value
		if bt.err == nil {
			v, bt.err = bt.builder.once(bt.builder.cellOf(n), n, bt.by, byEdge(n, slots, unpack(args)))
		}
		if returnedNil(bt.err, n) {
			bt.err = nil // it is for each of its users to say whether that matters
		}
		if !v.IsValid() {
			v = reflect.Zero(key.typ)
		}
		return resultPair(key.typ, v, nil)[:signature.NumOut()]
	})
	opts := make([]dig.ProvideOption, 0, 2)
	if key.name != "" {
		opts = append(opts, dig.Name(key.name))
	}
	if n.Def.Func.IsValid() {
		opts = append(opts, dig.LocationForPC(n.Def.Func.Pointer()))
	}
	return container.Provide(constructor.Interface(), opts...)
}

// signatureOf returns a function type for dig to call. A new one is costly, so
// it is the constructor's own, which may be nil, where that fits.
func signatureOf(in []reflect.Type, out reflect.Type, own reflect.Type) reflect.Type {
	fits := own != nil && !own.IsVariadic() && own.NumIn() == len(in) && own.Out(0) == out &&
		(own.NumOut() == 1 || own.NumOut() == 2 && own.Out(1) == reflect.TypeFor[error]())
	for i := 0; fits && i < len(in); i++ {
		fits = own.In(i) == in[i]
	}
	if fits {
		return own
	}
	return reflect.FuncOf(in, []reflect.Type{out}, false)
}

// byEdge puts the values that dig has built in the places of their edges.
func byEdge(n *plan.Node, slots []int, values []reflect.Value) []reflect.Value {
	given := values
	if len(values) < len(n.Edges) {
		given = make([]reflect.Value, len(n.Edges))
	}
	for i, v := range values {
		if v.Type() != n.Edges[slots[i]].To.Type { // dig knows it as any
			v = v.Elem()
		}
		given[slots[i]] = v
	}
	return given
}

// add gives n its key, unless it has one.
func (bt *batch) add(n *plan.Node) {
	if _, ok := bt.keys[n]; ok {
		return
	}
	key := digKey{typ: n.Type}
	if meansMoreToDig(n.Type) {
		key.typ = reflect.TypeFor[any]()
	}
	if bt.types[key.typ] {
		key.name = strconv.Itoa(len(bt.keys))
	}
	bt.types[key.typ], bt.keys[n], bt.nodes = true, key, append(bt.nodes, n)
}

// meansMoreToDig reports whether dig would take t for an error or for a list
// of services, rather than for a service.
func meansMoreToDig(t reflect.Type) bool {
	if t.Implements(reflect.TypeFor[error]()) {
		return true
	}
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return argument.IsIn(t) || argument.IsOut(t)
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
