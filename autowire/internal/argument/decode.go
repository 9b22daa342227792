package argument

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/wireloom/wireloom/autowire/internal/parameter"
	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
)

// A Decoder turns the configured values of one consumer into arguments.
type Decoder struct {
	Parameters *parameter.Set
	// Services is nil while there are none yet. A value that names one is then
	// left out, and one that waits for a source is listed in Postponed.
	Services  Services
	Postponed []Sourced

	// Fail is told of each fault. Who needed the consumer goes before the fix.
	Fail func(p *problem.Problem, fix ...string)
	// Pos places a value that has no place of its own, and Purpose is a line
	// that says what the value is for.
	Pos     problem.Pos
	Purpose string
}

// Services links the consumer to the services that its values name.
type Services interface {
	// ServiceValue is for "@id" and "@?id", given without the @.
	ServiceValue(id string, t reflect.Type, pos problem.Pos, subject string) Argument
	// Reference is for a service that must be there.
	Reference(id string, t reflect.Type, pos problem.Pos, subject string) Argument
	TaggedValue(tag string, t reflect.Type, pos problem.Pos) Argument
	// Lazily returns a [Lazy] of type t, over what plan makes for its result.
	Lazily(t reflect.Type, plan func(reflect.Type) Argument) Argument
}

// Configured decodes the argument with a key, as a t.
func (d *Decoder) Configured(key string, n *tomlfile.Node, t reflect.Type) Argument {
	return d.decode(n, t, site{name: "the argument " + strconv.Quote(key), services: true, argument: true})
}

// Parameter decodes a parameter as a t.
func (d *Decoder) Parameter(p *parameter.Parameter, t reflect.Type) Argument {
	return d.decode(p.Value, t, site{}.within(p))
}

// Section decodes a top-level table over the struct defaults.
func (d *Decoder) Section(name string, table *tomlfile.Node, defaults reflect.Value) Argument {
	return d.record(table, defaults, site{name: "[" + name + "]", services: true, strict: true})
}

// A site is where a configured value stands, and so how it is read.
type site struct {
	name     string   // for messages
	services bool     // "@id" and { tagged = ... } name services
	argument bool     // even where text is expected
	strict   bool     // a quoted number is an error
	trail    []string // the parameters that lead here
}

func (s site) within(p *parameter.Parameter) site {
	return site{name: "the parameter " + strconv.Quote(p.Name()), trail: append(slices.Clip(s.trail), p.Name())}
}

func (s site) at(part string) site {
	s.name += part
	return s
}

// decode says how a configured value becomes a t.
func (d *Decoder) decode(n *tomlfile.Node, t reflect.Type, s site) Argument {
	if id, ok := serviceID(n, t, s); ok {
		if d.Services == nil {
			return Zero(t)
		}
		return d.Services.ServiceValue(id, t, n.Pos, s.name)
	}
	if value := reflect.ValueOf(n.Value); isGoValue(value) {
		if value.Type().AssignableTo(t) {
			return Constant{value}
		}
		if IsCollection(value.Type()) {
			n = parameter.TreeOf(value, n.Pos)
		}
	}
	whole, err := d.Parameters.Whole(n, s.trail)
	if err != nil {
		d.failWith(err)
		return nil
	}
	switch tag, tagged := tagOf(n, t, s); {
	case whole != nil:
		return d.decode(whole.Value, t, s.within(whole))
	case IsOptional(t):
		return Optional{t, d.decode(n, Unwrap(t), s)}
	case (IsLazy(t) || IsScopeFunc(t)) && d.Services != nil:
		return d.Services.Lazily(t, func(inner reflect.Type) Argument { return d.decode(n, inner, s) })
	case tagged && d.Services != nil:
		return d.Services.TaggedValue(tag, t, n.Pos)
	case tagged && IsCollection(t):
		return nil
	case n.Value == nil && n.Items == nil && n.Fields == nil:
		return Zero(t)
	case t.Kind() == reflect.Pointer:
		return Pointer{t, d.decode(n, t.Elem(), s)}
	case n.Items != nil:
		return d.list(n, t, s)
	case n.Fields != nil:
		return d.table(n, t, s)
	}
	return d.scalar(n, t, s)
}

// isGoValue reports whether v means itself, rather than being text to be read.
func isGoValue(v reflect.Value) bool {
	return v.IsValid() && v.Type() != reflect.TypeFor[string]() && !parameter.IsLiteral(v.Type()) && !isTagged(v)
}

func isTagged(v reflect.Value) bool {
	return v.IsValid() && gotype.IsOurs(v.Type(), "autowire", "Tagged")
}

// serviceID returns the id in "@id". Outside an argument, text stays text.
func serviceID(n *tomlfile.Node, t reflect.Type, s site) (string, bool) {
	text, _ := n.Value.(string)
	id, ok := strings.CutPrefix(text, "@")
	return id, ok && s.services && !strings.HasPrefix(id, "@") && (s.argument || !parameter.IsScalar(t))
}

func tagOf(n *tomlfile.Node, t reflect.Type, s site) (string, bool) {
	if v := reflect.ValueOf(n.Value); isTagged(v) {
		return v.String(), true
	}
	if field := n.Fields["tagged"]; field != nil && len(n.Keys) == 1 && s.services && t.Kind() != reflect.Struct && !parameter.IsScalar(t) {
		tag, ok := field.Value.(string)
		return tag, ok
	}
	return "", false
}

func (d *Decoder) list(n *tomlfile.Node, t reflect.Type, s site) Argument {
	if IsAny(t) {
		t = reflect.TypeFor[[]any]()
	}
	if t.Kind() != reflect.Slice {
		return d.wrongKind(n, t, s)
	}
	items := make([]Argument, len(n.Items))
	for i, item := range n.Items {
		items[i] = d.decode(item, t.Elem(), s.at(fmt.Sprintf("[%d]", i)))
	}
	return List{Type: t, Items: items}
}

func (d *Decoder) table(n *tomlfile.Node, t reflect.Type, s site) Argument {
	if IsAny(t) {
		t = reflect.TypeFor[map[string]any]()
	}
	if isRecord(t) {
		return d.record(n, reflect.Zero(t), s)
	}
	if t.Kind() != reflect.Map || !IsCollection(t) {
		return d.wrongKind(n, t, s)
	}
	items := make([]Argument, len(n.Keys))
	for i, key := range n.Keys {
		items[i] = d.decode(n.Fields[key], t.Elem(), s.at("."+key))
	}
	return Map{Type: t, Keys: n.Keys, Items: items}
}

func (d *Decoder) wrongKind(n *tomlfile.Node, t reflect.Type, s site) Argument {
	wanted, fix := "a "+t.String(), ""
	switch {
	case parameter.IsScalar(t) && t.Kind() == reflect.String:
		wanted = "a string"
		if n.Value != nil {
			fix = "put it in quotes"
		}
	case t.Kind() == reflect.Slice:
		wanted = "a list"
	case t.Kind() == reflect.Map || isRecord(t):
		wanted = "a table"
	case t.Kind() == reflect.Bool:
		wanted = "true or false"
	case t.Kind() >= reflect.Int && t.Kind() <= reflect.Float64 && IsStandard(t) && t.PkgPath() == "":
		wanted = "a number"
	case !parameter.IsScalar(t) && s.services:
		wanted = `a service, written "@id", of the type ` + t.String()
	}
	d.Fail(d.valueProblem(n, s, fmt.Sprintf("must be %s, but is %s", wanted, n.Kind())), fix)
	return nil
}

// valueProblem names the value's place, and never the value, which may be secret.
func (d *Decoder) valueProblem(n *tomlfile.Node, s site, complaint string) *problem.Problem {
	return problem.New(cmp.Or(n.Pos, d.Pos), "%s %s", s.name, complaint).With(d.Purpose)
}

func (d *Decoder) failWith(err error) {
	for _, p := range problem.Of(err) {
		d.Fail(p)
	}
}
