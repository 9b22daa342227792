package resolver

import (
	"encoding/json"
	"fmt"
	"net/http"
	"reflect"
	"slices"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/resolver/internal/nullable"
)

// Argument is one parameter of an action.
type Argument struct {
	Name string       // "" when neither a catalog nor the route names it
	Type reflect.Type // T for an Optional[T]
	// Optional marks an [Optional] parameter.
	Optional bool
	// Route leads to the action. It must not be changed.
	Route *Route
	// Writer is that of the response, and is set only in Resolve. If the response
	// begins through it, the action's result is not written.
	Writer http.ResponseWriter

	// The rest is the outcome of analysis, and so is empty in Supports.

	// Resolvers are the ids of the resolvers that are asked, in order.
	Resolvers []string
	// Placeholder is the placeholder that the argument is read from, if any.
	Placeholder string
	// Service is the id of the service that the argument receives, if any.
	Service string
	// Fields are the fields of an input struct that a request can fill.
	Fields []Field
}

// Field is one way to fill one field of an input struct.
type Field struct {
	In   string // "path", "query", "header", "cookie", "form" or "json"
	Name string // as the client sends it
	// StructField has the Index from the input struct, through embedded ones.
	StructField reflect.StructField
}

// Optional is a value that a request may lack.
//
// As an argument, it is empty when every resolver of T skips. As a field of an
// input struct, it is empty when the client left the field out, so that an
// Optional[*T] tells apart absent, null and a value.
type Optional[T any] struct {
	Value   T
	Present bool
}

// Pointer returns a pointer to a copy of the value, or nil when it is absent:
// the form in which to hand it to a package that does not import this one.
func (o Optional[T]) Pointer() *T {
	if !o.Present {
		return nil
	}
	return &o.Value
}

// MarshalJSON writes the value, or null. The omitzero option leaves out an
// empty Optional.
func (o Optional[T]) MarshalJSON() ([]byte, error) {
	if !o.Present {
		return []byte("null"), nil
	}
	return json.Marshal(o.Value)
}

// UnmarshalJSON reads the value and marks it present.
func (o *Optional[T]) UnmarshalJSON(data []byte) error {
	o.Present = true
	return json.Unmarshal(data, &o.Value)
}

// ValidatorValue makes go-playground/validator treat the field as a pointer
// that is nil when absent.
func (o Optional[T]) ValidatorValue() any { return o.Pointer() }

// parameter is an argument under analysis.
type parameter struct {
	*Argument
	index      int
	variadic   bool
	pinned     bool
	unsure     bool // a resolver could not say whether it supports the argument
	registered bool // a registered resolver supports it
	validated  bool // a validator or a Validate method is given its address
	suppliers  []supplier
	phase      phase
	noService  error // why the container has nothing for it
}

func (p *parameter) add(id string, supply supplier) {
	p.suppliers, p.Resolvers = append(p.suppliers, supply), append(p.Resolvers, id)
}

// isUnclaimed reports whether neither a resolver nor a pin has spoken for p.
func (p *parameter) isUnclaimed() bool { return len(p.suppliers) == 0 && !p.pinned && !p.unsure }

func (p *parameter) isScalar() bool { return nullable.IsScalar(p.Type) }

func (p *parameter) canBeAbsent() bool { return p.Optional || p.Type.Kind() == reflect.Pointer }

func (p *parameter) String() string {
	if p.Name == "" {
		return fmt.Sprintf("argument %d (%s)", p.index+1, p.Type)
	}
	return p.Name + " " + p.Type.String()
}

func (an *analysis) listArguments() {
	fn := an.signature.Type
	an.Arguments = slices.Grow(an.Arguments, fn.NumIn()) // params point into it
	for i := range fn.NumIn() {
		t, optional := nullable.OptionalOf(fn.In(i))
		an.Arguments = append(an.Arguments, Argument{Type: t, Optional: optional, Route: &an.Route})
		variadic := fn.IsVariadic() && i == fn.NumIn()-1
		an.params = append(an.params, &parameter{Argument: &an.Arguments[i], index: i, variadic: variadic, phase: phaseValue})
	}
}

// nameArguments takes the names of the catalog, and over them those of the
// route. It fails if the route has a number of names that fits nothing.
func (an *analysis) nameArguments() (ok bool) {
	if an.Controller.Params != nil && an.Method != "" {
		if names := an.Controller.Params(an.Method); len(names) == len(an.params) {
			assignNames(an.params, names)
		}
	}
	names := an.Route.Arguments
	scalars := filter(an.params, func(p *parameter) bool { return p.isScalar() || p.variadic })
	if len(names) == 0 {
		return len(scalars) == 0 || an.checkNamesNotWithheld()
	}
	own := filter(an.params, func(p *parameter) bool { return requestSupplier(p.Type) == nil })
	for _, params := range [][]*parameter{an.params, own, scalars} {
		if len(names) == len(params) {
			assignNames(params, names)
			return true
		}
	}
	an.fail("arguments has %s, but %s has %s, with %s among them", problem.Count(len(names), "name"), an,
		problem.Count(len(an.params), "parameter"), problem.Count(len(scalars), "scalar")).
		With(an.declared(), "name every parameter, or only the scalars, in their order")
	return false
}

// checkNamesNotWithheld fails where the action would be bound by position now,
// and by name once the catalog has been generated again.
func (an *analysis) checkNamesNotWithheld() bool {
	advice, withheld := an.adviceOnNames()
	if withheld {
		an.fail("the catalog does not hold the names of the parameters of %s", an).With(an.declared(), advice)
	}
	return !withheld
}

func (an *analysis) adviceOnNames() (advice string, withheld bool) {
	if services, ok := an.res.config.Services.(adviser); ok && an.Method != "" {
		return services.AdviceOnNames(an.Controller.ID)
	}
	return "", false
}

func assignNames(params []*parameter, names []string) {
	for i, p := range params {
		if names[i] != "_" {
			p.Name = names[i]
		}
	}
}
