package load

import (
	"cmp"
	"reflect"

	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

// register adds what one layer holds, but for its parameters, sections and passes.
func (l *loader) register(from layer) {
	l.Problems, l.Unreadable = append(l.Problems, from.Problems...), l.Unreadable || from.Unreadable
	l.Sources, l.Checks = append(l.Sources, from.Sources...), append(l.Checks, from.Checks...)
	for _, s := range from.Services {
		l.Problems.Merge(l.addService(s, from))
	}
	for _, entry := range from.Discovered {
		if !entry.Excluded {
			l.Problems.Merge(l.addDiscovered(&entry, from))
		}
	}
	for _, a := range from.Adapters {
		if other, ok := l.Adapters[a.Type]; ok && other.Pos != a.Pos {
			l.Problems.Add(a.Pos, "the lifecycle is adapted to %s twice", a.Type).With("the other is at "+other.Pos.String(), "keep one of them")
		}
		l.Adapters[a.Type] = a
	}
	for _, a := range from.Aliases {
		l.Problems.Merge(l.AddAlias(a, from.rank()))
	}
	for _, b := range from.Bindings {
		l.bindings.declared = append(l.bindings.declared, &Binding{Binding: b, rank: from.rank()})
	}
	for _, rule := range from.Rules {
		if rule.Interface.Kind() != reflect.Interface {
			l.Problems.Add(rule.Pos, "Autoconfigure needs an interface, and %s is none", rule.Interface)
			continue
		}
		l.rules = append(l.rules, rule)
	}
}

func (l *loader) addService(s wiring.Service, from layer) error {
	settings := wiring.SettingsOf(s.Options)
	var d *definition.Definition
	var err error
	switch s.Kind {
	case wiring.Factory:
		method, _ := s.Source.(string)
		l.pending = append(l.pending, derivation{factory: method, settings: settings, from: from, pos: s.Pos})
		return nil
	case wiring.Given, wiring.Mock:
		d, err = l.fromValue(s)
	case wiring.Struct:
		d, err = definition.FromStruct(s.Type, s.Pos)
	default:
		d, err = definition.FromConstructor(s.Source, s.Pos)
	}
	if err != nil {
		return err
	}
	if s.ID != "" {
		pkg, _ := definition.SplitID(s.ID)
		d.Identity = definition.Identity{ID: s.ID, Short: s.ID, Package: pkg, Label: s.ID}
	}
	d.Kind, d.Settings, d.Rank, d.Bundle, d.Checked = s.Kind, settings, from.rank(), from.bundle.Name, true
	switch s.Kind {
	case wiring.Mock:
		return l.addMock(d)
	case wiring.Fallback:
		d.Rank, d.Checked = wiring.RankFallback, false
	case wiring.Decorator:
		if d.Signature.NumIn() == 0 || !d.Type.AssignableTo(d.Signature.In(0)) {
			return problem.New(d.Pos(), "%s is no decorator: its type is %s", d.Label, d.Signature).
				With("a decorator has the form func(inner T, deps...) T")
		}
	}
	return l.define(d)
}

// fromValue reports a nil value, and keeps what needs it from being reported too.
func (l *loader) fromValue(s wiring.Service) (*definition.Definition, error) {
	t := cmp.Or(s.Type, reflect.TypeOf(s.Source))
	if !definition.IsNil(reflect.ValueOf(s.Source)) {
		return definition.FromValue(s.Source, t, s.Pos), nil
	}
	refusal := problem.New(s.Pos, "a service cannot be nil (%v)", cmp.Or[any](t, "of no type"))
	refusal.First = true
	if t == nil {
		l.NilInterface = true
		return nil, refusal
	}
	l.Problems = append(l.Problems, refusal)
	return definition.FromNil(t, s.Pos), nil
}

// addFields defines the services that the Settings' Fields ask for. Each may
// have some in turn.
func (l *loader) addFields() {
	for i := 0; i < len(l.All()); i++ {
		if d := l.All()[i]; len(d.Fields) > 0 && definition.Live(d) && !l.Overridden(d) {
			fields, problems := d.NewFields()
			l.Problems = append(l.Problems, problems...)
			l.addParts(fields)
		}
	}
}

func (l *loader) addParts(parts []*definition.Definition) {
	for _, part := range parts {
		part.Methods = l.catalog.methodsOf(part.Type)
		l.Add(part)
	}
}

func (l *loader) addDiscovered(entry *wiring.Discovered, from layer) error {
	d, err := l.FromCatalog(entry)
	if err != nil {
		return err
	}
	d.Rank, d.Bundle = wiring.RankBundleDiscovered, from.bundle.Name
	if d.Bundle == "" {
		d.Rank = wiring.RankDiscovered
	}
	return l.define(d)
}

// define adds d, unless a registration of the same constructor outranks it.
func (l *loader) define(d *definition.Definition) error {
	if d.Declared {
		if !d.Discovered {
			d.Learn(l.catalog.entryOf(d.Func))
		}
		if keep, err := l.compete(d); !keep {
			return err
		}
	}
	if d.Methods == nil && !d.Discovered {
		d.Methods = l.catalog.methodsOf(d.Type)
	}
	if d.Signature != nil && len(d.Params) != d.Signature.NumIn() {
		d.Params = nil
	}
	if err := d.SplitResult(); err != nil {
		return err
	}
	l.addParts(d.Parts)
	l.Add(d)
	return nil
}

// compete settles d against the other registrations of its constructor.
func (l *loader) compete(d *definition.Definition) (keep bool, err error) {
	if len(d.Names) > 0 && !d.Discovered && l.catalog.entryOf(d.Func) == nil {
		return true, nil // a service with a name competes only with a discovered one
	}
	// One constructor has one type, so its other registrations are among these.
	for _, other := range l.OfType(d.Type) {
		if !other.Declared || other.Func.Pointer() != d.Func.Pointer() {
			continue
		}
		apart := len(d.Names) > 0 || len(other.Names) > 0 || d.Kind != other.Kind || d.Kind == wiring.Decorator
		switch {
		case !definition.Live(other) || apart && !d.Discovered && !other.Discovered:
		case d.Discovered && !other.Discovered:
			return false, nil
		case other.Discovered && !d.Discovered || d.Rank > other.Rank:
			l.Remove(other)
		case d.Rank < other.Rank || d.Discovered || reflect.ValueOf(d.Settings).IsZero():
			return false, nil
		case reflect.ValueOf(other.Settings).IsZero():
			l.Remove(other)
		default:
			return false, problem.New(d.Pos(), "%s is registered twice, each time with settings", d.Label).
				With("join the two, or give each a Name to get two services")
		}
	}
	return true, nil
}

func (l *loader) addMock(d *definition.Definition) error {
	if other := l.Mocks[d.Type]; other != nil {
		other.Refused = true
		return problem.New(d.Pos(), "%s is mocked twice", d.Type).With("the other is at " + other.Pos().String())
	}
	d.Label, d.Methods = "the mock of "+d.Type.String(), l.catalog.methodsOf(d.Type)
	l.Mocks[d.Type] = d
	return nil
}
