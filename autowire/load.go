package autowire

import (
	"cmp"
	"os"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/registry"
)

// A blueprint is everything that was registered, with every override and pass
// applied. The plan is drawn from it.
type blueprint struct {
	*index
	app        *registry.Registry
	env        *environment
	parameters *parameters
	bundles    []Bundle
	sections   []*section
	bindings   bindings
	mocks      map[reflect.Type]*definition
	decorators map[reflect.Type][]*definition
	problems   problem.List
	// unreadable is set when a services file could not be read, after which
	// most of what seems to be missing is not.
	unreadable bool
}

// loader turns options into a blueprint.
type loader struct {
	*blueprint
	layers    []layer // the bundles, then the application
	skipped   []string
	config    config
	catalog   catalog
	pending   []derivation
	noDetails *details
	adjusted  map[*definition]derivation
	rules     []registry.Rule
}

func load(opts []Option) *blueprint {
	app := new(registry.Registry)
	Options(opts...)(app)
	b := &blueprint{
		index: newIndex(len(app.Services) + len(app.Discovered)), app: app,
		mocks: map[reflect.Type]*definition{}, decorators: map[reflect.Type][]*definition{},
	}
	b.env = newEnvironment(cmp.Or(app.Environment, app.DefaultEnvironment, os.Getenv("APP_ENV"), "prod"), &b.problems)
	b.parameters = newParameters(b.env)

	bundles := bundleLoader{environment: b.env.name, byName: map[string]layer{}, problems: &b.problems}
	l := &loader{
		blueprint: b, layers: append(bundles.load(app.Bundles), layer{Registry: app}), skipped: bundles.skipped,
		noDetails: &details{shared: true}, adjusted: map[*definition]derivation{},
	}
	for _, next := range l.layers {
		if bundle, ok := next.bundle.Public.(Bundle); ok {
			b.bundles = append(b.bundles, bundle)
		}
		l.readFiles(next)
		l.addParameters(next)
	}
	l.wireSections()
	for _, next := range l.layers {
		l.catalog.add(next.Registry)
	}
	for _, next := range l.layers {
		l.register(next)
	}
	l.applyServices()
	l.applyRules()
	l.autoconfigure(b.all)
	l.runPasses()
	l.settle()
	return b
}

func (l *loader) addParameters(from layer) {
	for _, p := range from.Parameters {
		l.problems.Merge(l.parameters.setOnce(p.Name, nodeOf(p.Value, p.Pos), from.rank()))
	}
}

// register adds what one layer holds, but for its parameters, sections and passes.
func (l *loader) register(from layer) {
	l.problems = append(l.problems, from.Problems...)
	for _, check := range from.Checks {
		l.problems = append(l.problems, check(l.env.name)...)
	}
	for _, s := range from.Services {
		l.problems.Merge(l.addService(s, from))
	}
	for _, entry := range from.Discovered {
		if !entry.Excluded {
			l.problems.Merge(l.addDiscovered(entry, from))
		}
	}
	for _, a := range from.Aliases {
		l.addAlias(a, from.rank())
	}
	for _, b := range from.Bindings {
		l.bindings.declared = append(l.bindings.declared, &binding{Binding: b, rank: from.rank()})
	}
	for _, rule := range from.Rules {
		if rule.Interface.Kind() != reflect.Interface {
			l.problems.Add(rule.Pos, "Autoconfigure needs an interface, and %s is none", rule.Interface)
			continue
		}
		l.rules = append(l.rules, rule)
	}
}

func (l *loader) addService(s registry.Service, from layer) error {
	settings := settingsOf(s.Options)
	var d *definition
	var err error
	switch s.Kind {
	case registry.Factory:
		method, _ := s.Source.(string)
		l.pending = append(l.pending, derivation{factory: method, settings: settings, from: from, pos: s.Pos})
		return nil
	case registry.Given, registry.Mock:
		d, err = fromValue(s.Source, s.Type, s.Pos)
	default:
		d, err = fromConstructor(s.Source, &details{place: s.Pos})
	}
	if err != nil {
		return err
	}
	d.kind, d.Settings, d.rank, d.bundle, d.checked = s.Kind, settings, from.rank(), from.bundle.Name, true
	switch s.Kind {
	case registry.Mock:
		return l.addMock(d)
	case registry.Fallback:
		d.rank, d.checked = rankFallback, false
	case registry.Decorator:
		if d.signature.NumIn() == 0 || !d.typ.AssignableTo(d.signature.In(0)) {
			return problem.New(d.pos(), "%s is no decorator: its type is %s", d.label, d.signature).
				With("a decorator has the form func(inner T, deps...) T")
		}
	}
	return l.define(d)
}

func (l *loader) addDiscovered(entry registry.Discovered, from layer) error {
	d, err := fromConstructor(entry.Func, l.noDetails)
	if err != nil {
		return err
	}
	if len(entry.Options) > 0 {
		d.edit().Settings = settingsOf(entry.Options)
	}
	d.discovered, d.rank, d.bundle = true, from.rank()-1, from.bundle.Name
	if d.bundle == "" {
		d.rank = rankDiscovered
	}
	d.learn(&entry)
	return l.define(d)
}

// define adds d, unless a registration of the same constructor outranks it.
func (l *loader) define(d *definition) error {
	if d.named {
		if !d.discovered {
			d.learn(l.catalog.entryOf(d.fn))
		}
		if keep, err := l.compete(d); !keep {
			return err
		}
	}
	if d.methods == nil && !d.discovered {
		d.methods = l.catalog.methodsOf(d.typ)
	}
	if d.signature != nil && len(d.params) != d.signature.NumIn() {
		d.params = nil
	}
	if d.signature != nil && isOut(d.typ) {
		fields, err := d.outFields(d.typ, nil)
		if err != nil {
			return err
		}
		d.edit().fields = append([]*definition{}, fields...)
		for _, field := range fields {
			field.methods = l.catalog.methodsOf(field.typ)
			l.add(field)
		}
	}
	l.add(d)
	return nil
}

// compete settles d against the other registrations of its constructor.
func (l *loader) compete(d *definition) (keep bool, err error) {
	if len(d.Names) > 0 && !d.discovered && l.catalog.entryOf(d.fn) == nil {
		return true, nil // a service with a name competes only with a discovered one
	}
	// One constructor has one type, so its other registrations are among these.
	for _, other := range l.types[d.typ] {
		if !other.named || other.fn.Pointer() != d.fn.Pointer() {
			continue
		}
		apart := len(d.Names) > 0 || len(other.Names) > 0 || d.kind != other.kind || d.kind == registry.Decorator
		switch {
		case other.removed || apart && !d.discovered && !other.discovered:
		case d.discovered && !other.discovered:
			return false, nil
		case other.discovered && !d.discovered || d.rank > other.rank:
			l.remove(other)
		case d.rank < other.rank || d.discovered || reflect.ValueOf(d.Settings).IsZero():
			return false, nil
		case reflect.ValueOf(other.Settings).IsZero():
			l.remove(other)
		default:
			return false, problem.New(d.pos(), "%s is registered twice, each time with settings", d.label).
				With("join the two, or give each a Name to get two services")
		}
	}
	return true, nil
}

func (l *loader) addAlias(a registry.Alias, r rank) {
	known, ok := l.aliases[a.Name]
	if ok && known.rank == r && known.Target != a.Target {
		l.problems.Add(a.Pos, "the alias %q stands for both %q and %q", a.Name, known.Target, a.Target).
			With("the other is at " + known.Pos.String())
	} else if !ok || r > known.rank {
		l.aliases[a.Name] = alias{a, r}
	}
}

// autoconfigure applies the rules to definitions.
func (l *loader) autoconfigure(definitions []*definition) {
	slices.SortStableFunc(l.rules, func(a, b registry.Rule) int {
		return cmp.Or(strings.Compare(a.Interface.String(), b.Interface.String()), a.Pos.Compare(b.Pos))
	})
	if len(l.rules) == 0 {
		return
	}
	for _, d := range definitions {
		var shared registry.Settings
		matched := false
		for _, rule := range l.rules {
			if d.byType() && d.section == nil && d.typ.Implements(rule.Interface) {
				shared, matched = overlay(shared, settingsOf(rule.Options)), true
			}
		}
		if matched {
			l.configure(d, overlay(shared, d.Settings))
		}
	}
}

// settle checks what no plan would, once the definitions are final.
func (l *loader) settle() {
	for name, a := range l.aliases {
		if _, err := l.find(name); err != nil {
			l.problems.MergeAt(a.Pos, "alias "+quote(name)+": ", err)
		} else if named := best(l.names[name], live); len(named) > 0 && named[0].rank >= a.rank && named[0].bundle == "" {
			l.problems.Add(a.Pos, "%q is both an alias and the name of %s", name, named[0].label).With("rename one of them")
		}
	}
	for name, all := range l.names {
		named := best(all, func(d *definition) bool { return live(d) && d.digName != name })
		if len(named) > 1 {
			l.problems.Add(named[0].pos(), "%d services are named %q", len(named), name).With(l.list(named)...).With("rename all but one")
		}
	}
	for _, d := range l.all {
		if d.kind == registry.Decorator && live(d) {
			t := d.signature.In(d.inner)
			l.decorators[t] = append(l.decorators[t], d)
		}
	}
	for _, stack := range l.decorators {
		slices.SortStableFunc(stack, compareDefinitions)
	}
	l.settleBindings()
	l.problems = append(l.problems, l.parameters.check()...)
}
