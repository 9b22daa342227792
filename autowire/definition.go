package autowire

import (
	"cmp"
	"fmt"
	"reflect"
	"strings"

	"go.uber.org/dig"

	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/registry"
)

// rank says whose word counts where two registrations compete.
type rank int

const (
	rankFallback rank = iota
	rankBundleDiscovered
	rankBundle
	rankDiscovered
	rankFile // the application's services file, for parameters and bindings
	rankExplicit
)

// A definition says how to make one service.
type definition struct {
	identity
	*details
	kind registry.Kind
	typ  reflect.Type

	rank       rank
	bundle     string
	discovered bool
	checked    bool // a root even when nothing needs it
	removed    bool

	results   results
	fn        reflect.Value // the constructor, unless details has another source
	signature reflect.Type  // of fn or method, without a receiver
	params    []string
	methods   registry.Methods
}

// details is what a plain discovered constructor lacks. A large catalog boots
// markedly faster when those all share one, so call edit before a change.
type details struct {
	registry.Settings
	shared bool
	place  problem.Pos // see pos
	copied bool        // from a parent, by a file

	value   reflect.Value
	section *section
	owner   *definition // with method, or with field of a dig.Out struct
	ownerID string
	method  string
	field   []int

	inner   int    // which parameter of a decorator is the decorated service
	digName string // from a dig.Out field
	group   string
	flatten bool
	fields  []*definition // the services of a dig.Out result
}

// edit returns details that are d's alone.
func (d *definition) edit() *details {
	if d.shared {
		d.details = new(details)
	}
	return d.details
}

// results says what follows the service in a constructor's results.
type results struct{ cleanup, err bool }

var errorType = reflect.TypeFor[error]()

// resultsOf checks the results of a constructor's type.
func resultsOf(t reflect.Type) (results, error) {
	var r results
	n := t.NumOut()
	if n > 0 && t.Out(n-1) == errorType {
		r.err, n = true, n-1
	}
	if n == 2 && (t.Out(1).ConvertibleTo(reflect.TypeFor[func()]()) || t.Out(1).ConvertibleTo(reflect.TypeFor[func() error]())) {
		r.cleanup, n = true, 1
	}
	const form = "a constructor returns the service, then optionally a cleanup (func() or func() error), then optionally an error"
	switch {
	case n == 0 || t.Out(0) == errorType:
		return r, fmt.Errorf("returns no service\n%s", form)
	case n > 1:
		return r, fmt.Errorf("returns both %s and %s\n%s\nfor several services, return a struct that embeds dig.Out", t.Out(0), t.Out(1), form)
	case t.Out(0).Kind() == reflect.Pointer && isOut(t.Out(0).Elem()):
		return r, fmt.Errorf("returns a pointer to a dig.Out struct\nreturn %s itself", t.Out(0).Elem())
	}
	return r, nil
}

func isIn(t reflect.Type) bool  { return embeds(t) && dig.IsIn(t) }
func isOut(t reflect.Type) bool { return embeds(t) && dig.IsOut(t) }

// embeds spares most types dig's search, which allocates.
func embeds(t reflect.Type) bool {
	if t.Kind() == reflect.Struct {
		for i := range t.NumField() {
			if t.Field(i).Anonymous {
				return true
			}
		}
	}
	return false
}

// fromConstructor returns the definition of a function.
func fromConstructor(constructor any, with *details) (*definition, error) {
	fn, pos := reflect.ValueOf(constructor), with.place
	switch {
	case constructor == nil || fn.Kind() == reflect.Func && fn.IsNil():
		return nil, problem.New(pos, "a constructor is nil")
	case fn.Kind() != reflect.Func:
		return nil, problem.New(pos, "a constructor must be a function, but this is a %T", constructor).
			With("pass the function without calling it, or register the value with autowire.Value")
	}
	name := problem.FuncName(fn)
	d := &definition{fn: fn, signature: fn.Type(), details: with}
	if err := d.readResults(); err != nil {
		return nil, placed(d.pos(), describeFunc(name, fn.Type())+" ", err)
	}
	d.identity = identityOfFunc(name, d.typ)
	return d, nil
}

func (d *definition) readResults() (err error) {
	if d.results, err = resultsOf(d.signature); err == nil {
		d.typ = d.signature.Out(0)
	}
	return err
}

// fromValue returns the definition of a ready-made service of type t.
func fromValue(v any, t reflect.Type, pos problem.Pos) (*definition, error) {
	if isNil(reflect.ValueOf(v)) {
		return nil, problem.New(pos, "a service cannot be nil (%v)", cmp.Or(t, reflect.TypeOf(v)))
	}
	t = cmp.Or(t, reflect.TypeOf(v))
	value := reflect.New(t).Elem()
	value.Set(reflect.ValueOf(v))
	return &definition{identity: identityOfType(t), typ: t, details: &details{value: value, place: pos}}, nil
}

// fromMethod returns the definition of what a method of owner returns.
func fromMethod(owner *definition, method string, pos problem.Pos) (*definition, error) {
	method, signature, err := owner.lookUpMethod(method)
	if err != nil {
		return nil, placed(pos, "factory: ", err)
	}
	d := &definition{kind: registry.Factory, signature: signature, details: &details{owner: owner, method: method, place: pos}}
	if err := d.readResults(); err != nil {
		return nil, placed(pos, "factory "+owner.short+":"+method+" ", err)
	}
	d.identity = identityOfType(d.typ)
	d.label = owner.short + ":" + method
	d.params = owner.methods.All()[method].Params
	return d, nil
}

// lookUpMethod returns the exported name of a method, whose first letter may
// be given in lower case, and its type without the receiver.
func (d *definition) lookUpMethod(name string) (string, reflect.Type, error) {
	if name != "" {
		name = strings.ToUpper(name[:1]) + name[1:]
	}
	m, ok := d.typ.MethodByName(name)
	if !ok {
		var names []string
		for m := range d.typ.Methods() {
			names = append(names, m.Name)
		}
		return "", nil, problem.New(problem.Pos{}, "%s has no method %q", d.short, name).With(problem.DidYouMean(name, names))
	}
	return name, gotype.Signature(d.typ, m.Index), nil
}

// outFields returns a definition for each service in d's dig.Out result.
func (d *definition) outFields(t reflect.Type, index []int) ([]*definition, error) {
	var fields []*definition
	for f := range t.Fields() {
		path := append(index[:len(index):len(index)], f.Index...)
		switch {
		case f.Type == reflect.TypeFor[dig.Out]():
			continue
		case !f.IsExported():
			return nil, problem.New(d.pos(), "%s returns %s, whose field %s is not exported", d.label, t, f.Name)
		case isOut(f.Type):
			nested, err := d.outFields(f.Type, path)
			if err != nil {
				return nil, err
			}
			fields = append(fields, nested...)
			continue
		}
		group, flags, _ := strings.Cut(f.Tag.Get("group"), ",")
		field := &definition{
			identity: identityOfType(f.Type), typ: f.Type,
			rank: d.rank, bundle: d.bundle, discovered: d.discovered,
			details: &details{place: d.pos(), owner: d, field: path, digName: f.Tag.Get("name"), group: group, flatten: flags == "flatten"},
		}
		if field.flatten && f.Type.Kind() != reflect.Slice {
			return nil, problem.New(d.pos(), "%s returns %s, whose field %s is flattened but is no slice", d.label, t, f.Name)
		}
		if field.digName != "" || group != "" {
			// Such fields often share a type, so the type cannot name them.
			field.id, field.short = d.id+"."+f.Name, d.short+"."+f.Name
		}
		if group != "" {
			field.Tags = []registry.Tag{{Name: group, Pos: d.pos()}}
		}
		field.label = d.label + "()." + f.Name
		field.Priority, field.Lifetime = d.Priority, d.Lifetime
		fields = append(fields, field)
	}
	return fields, nil
}

// pos returns where the constructor is declared, or else where the service was
// registered. Looking that up is slow, and mostly not needed.
func (d *definition) pos() problem.Pos {
	if d.fn.IsValid() && !d.copied {
		if _, declared := problem.Func(d.fn); declared.File != "" {
			return declared
		}
	}
	return d.place
}

// byType reports whether d is a candidate wherever its type is needed.
func (d *definition) byType() bool {
	return !d.removed && d.kind != registry.Decorator && d.fields == nil && d.digName == "" && d.group == ""
}

// is reports whether d is the consumer, or is made by the consumer's constructor.
func (d *definition) is(consumer *definition) bool {
	return consumer != nil && (d == consumer || d.field != nil && d.owner == consumer)
}

// name returns the id to show: the first given one, or else the short one.
func (d *definition) name() string {
	if len(d.Names) > 0 {
		return d.Names[0]
	}
	return cmp.Or(d.digName, d.short)
}

// compareDefinitions orders by priority, high first, and then by id. What
// follows only keeps the order of registration from mattering.
func compareDefinitions(a, b *definition) int {
	if a.Priority != b.Priority {
		return cmp.Compare(b.Priority, a.Priority)
	}
	if order := cmp.Compare(a.id, b.id); order != 0 {
		return order
	}
	if order := cmp.Compare(a.name(), b.name()); order != 0 {
		return order
	}
	return cmp.Or(a.pos().Compare(b.pos()), a.place.Compare(b.place), cmp.Compare(a.typ.String(), b.typ.String()))
}

// isNil reports whether v is no usable service. A nil slice or map is an empty one.
func isNil(v reflect.Value) bool {
	switch v.Kind() {
	case reflect.Invalid:
		return true
	case reflect.Interface:
		return isNil(v.Elem())
	case reflect.Pointer, reflect.Func, reflect.Chan:
		return v.IsNil()
	}
	return false
}

// placed gives the problems of err a position and a prefix, where they lack one.
func placed(pos problem.Pos, prefix string, err error) error {
	var list problem.List
	list.MergeAt(pos, prefix, err)
	return list.Err()
}
