package definition

import (
	"reflect"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

// FromConstructor returns the definition of a function that is registered at pos.
func FromConstructor(constructor any, pos problem.Pos) (*Definition, error) {
	return fromFunc(constructor, &details{place: pos})
}

// FromCatalog returns the definition of a discovered constructor, which is not
// in the index yet.
func (x *Index) FromCatalog(entry *wiring.Discovered) (*Definition, error) {
	d, err := fromFunc(entry.Func, x.noDetails)
	if err != nil {
		return nil, err
	}
	if len(entry.Options) > 0 {
		d.edit().Settings = wiring.SettingsOf(entry.Options)
	}
	if entry.StructPos.File != "" {
		d.Identity, d.edit().place = IdentityOf(d.Type), entry.StructPos
	}
	d.Discovered = true
	d.Learn(entry)
	return d, nil
}

// Learn takes the names from the constructor's entry, which may be nil.
func (d *Definition) Learn(entry *wiring.Discovered) {
	if entry != nil {
		d.Params, d.Methods, d.Sparse = entry.Params, entry.Methods, entry.Sparse
		if entry.Prefix != "" {
			d.Identity = identityOfFunc(problem.FuncName(d.Func), entry.Prefix, d.Type)
		}
		d.setPackage(entry.PackageName)
		if !d.Discovered && len(entry.Options) > 0 {
			d.edit().Directives = new(wiring.SettingsOf(entry.Options))
		}
	}
}

func fromFunc(constructor any, with *details) (*Definition, error) {
	fn, pos := reflect.ValueOf(constructor), with.place
	switch {
	case constructor == nil || fn.Kind() == reflect.Func && fn.IsNil():
		return nil, problem.New(pos, "a constructor is nil")
	case fn.Kind() != reflect.Func:
		if what, fix := adviceOnFxValue(fn.Type()); fix != nil {
			return nil, problem.New(pos, "a constructor must be a function, but this is %s", what).With(fix...)
		}
		return nil, problem.New(pos, "a constructor must be a function, but this is a %T", constructor).
			With("pass the function without calling it, or register the value with autowire.Value")
	}
	name := problem.FuncName(fn)
	d := &Definition{Func: fn, Signature: fn.Type(), details: with}
	if err := d.readResults(); err != nil {
		return nil, problem.Place(d.Pos(), describeFunc(name, fn.Type())+" ", err)
	}
	d.Identity = identityOfFunc(name, "New", d.Type)
	return d, nil
}

// FromValue returns the definition of a ready-made service of type t.
func FromValue(v any, t reflect.Type, pos problem.Pos) *Definition {
	value := reflect.New(t).Elem()
	value.Set(reflect.ValueOf(v))
	return &Definition{Identity: IdentityOf(t), Type: t, details: &details{Value: value, place: pos}}
}

// FromNil returns a definition in place of a nil value of type t, so that its
// consumers raise no problems of their own.
func FromNil(t reflect.Type, pos problem.Pos) *Definition {
	return &Definition{Identity: IdentityOf(t), Type: t, details: &details{Refused: true, place: pos}}
}

// FromMethod returns the definition of what a method of owner returns.
func FromMethod(owner *Definition, method string, pos problem.Pos) (*Definition, error) {
	method, signature, err := owner.LookUpMethod(method)
	if err != nil {
		return nil, problem.Place(pos, "factory: ", err)
	}
	d := &Definition{Kind: wiring.Factory, Signature: signature, details: &details{Owner: owner, Method: method, place: pos}}
	if err := d.readResults(); err != nil {
		return nil, problem.Place(pos, "factory "+owner.Short+":"+method+" ", err)
	}
	d.Identity = IdentityOf(d.Type)
	d.Label = owner.Short + ":" + method
	d.Params = owner.Methods.All()[method].Params
	return d, nil
}

// Child returns a second service from the constructor of d, defined at pos.
func (d *Definition) Child(pos problem.Pos) *Definition {
	child := *d
	child.details = new(*d.details)
	child.Declared, child.shared, child.copied, child.place, child.Parts = false, false, true, pos, nil
	return &child
}

// Placeholder returns a definition that nothing makes. Its type is nil where it
// stands for a caller outside the container.
func Placeholder(label string, t reflect.Type) *Definition {
	return &Definition{Identity: Identity{Label: label, Short: label}, Type: t, details: new(details)}
}
