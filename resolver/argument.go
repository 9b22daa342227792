package resolver

import (
	"encoding/json"
	"reflect"
)

// Argument is one parameter of an action.
type Argument struct {
	Name string       // "" when neither a catalog nor the route names it
	Type reflect.Type // T for an Optional[T]
	// Optional marks an [Optional] parameter.
	Optional bool
	// Route leads to the action. It must not be changed.
	Route *Route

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
