package helper

import (
	"fmt"
	"html/template"
	"reflect"
	"slices"
)

// A Broker calls the methods of its helpers by name, and builds a helper only
// when one of its methods is called. It is safe for concurrent use if they are.
//
// Each broker is a service with the id "helper.NAME". A constructor that takes
// a *Broker gets "helper.default", unless its argument is configured.
type Broker struct {
	contents
	helpers map[string]func() (any, error)
}

// contents is what the pass has found for one broker.
type contents struct {
	name    string
	methods map[string]method
}

func newBroker(c contents, helpers map[string]func() (any, error)) *Broker {
	return &Broker{c, helpers}
}

func newFuncMap(c contents, helpers map[string]func() (any, error)) template.FuncMap {
	return newBroker(c, helpers).FuncMap()
}

// Call calls the method with a name, spelled as in Go. Each argument must be
// assignable to its parameter; an int also fits any numeric type that holds it
// exactly. Wrong arguments are an error, and build nothing.
//
// A method's final error is returned as it is. The result is nil if the method
// has no other, and a []any if it has several.
func (b *Broker) Call(name string, args ...any) (any, error) {
	m, ok := b.methods[name]
	if !ok {
		return nil, fmt.Errorf("the broker %q has no method %q; its methods: %s", b.name, name, listed(b.methods))
	}
	in, err := m.arguments(args)
	if err != nil {
		return nil, err
	}
	out, err := b.invoke(m, in, reflect.Value.Call)
	switch {
	case err != nil || len(out) == 0:
		return nil, err
	case len(out) == 1:
		return out[0].Interface(), nil
	}
	results := make([]any, len(out))
	for i, v := range out {
		results[i] = v.Interface()
	}
	return results, nil
}

// invoke builds the helper, and returns its method's results less a final error.
func (b *Broker) invoke(m method, in []reflect.Value, call func(reflect.Value, []reflect.Value) []reflect.Value) ([]reflect.Value, error) {
	helper, err := b.helpers[m.key]()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", m, err)
	}
	fn := reflect.ValueOf(helper).MethodByName(m.name)
	if !fn.IsValid() || fn.Type() != m.signature {
		return nil, fmt.Errorf("%s: a %T stands in for the helper, and lacks this method", m, helper)
	}
	out := call(fn, in)
	if values, fails := m.results(); fails {
		err, _ = out[len(values)].Interface().(error)
		out = out[:len(values)]
	}
	return out, err
}

// FuncMap returns a new map of the methods that a template can call: those with
// one result, and optionally an error. It builds no helper. Types are kept, so
// html/template escapes a string and trusts only what a helper itself declares
// as, say, template.HTML. The map also suits text/template.
func (b *Broker) FuncMap() template.FuncMap {
	functions := template.FuncMap{}
	for name, m := range b.methods {
		if values, _ := m.results(); len(values) == 1 {
			functions[name] = b.function(m, values[0])
		}
	}
	return functions
}

// function adds an error to the method's results, since building may fail.
func (b *Broker) function(m method, result reflect.Type) any {
	call := reflect.Value.Call
	if m.signature.IsVariadic() {
		call = reflect.Value.CallSlice
	}
	t := reflect.FuncOf(slices.Collect(m.signature.Ins()), []reflect.Type{result, reflect.TypeFor[error]()}, m.signature.IsVariadic())
	return reflect.MakeFunc(t, func(in []reflect.Value) []reflect.Value {
		out, err := b.invoke(m, in, call)
		if err != nil {
			out = []reflect.Value{reflect.Zero(result)}
		}
		return []reflect.Value{out[0], reflect.ValueOf(&err).Elem()}
	}).Interface()
}
