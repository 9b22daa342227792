// Package argument says, as plain data, what one parameter of a constructor
// receives. A configured value and a Go type come in; an [Argument] goes out.
// The plan adds the arguments that are autowired, and the build evaluates them.
//
// Read argument.go first, then decode.go.
package argument

import (
	"cmp"
	"reflect"

	"github.com/wireloom/wireloom/autowire/internal/parameter"
	"github.com/wireloom/wireloom/internal/problem"
)

// An Argument is one of the types in this file. It is nil where there is no
// value: after a fault, or for a field that stays as it is.
type Argument interface{ isArgument() }

// These are known once they are planned.
type (
	// Constant is a value that every instance shares.
	Constant struct{ Value reflect.Value }
	// Copy is a slice of which each instance gets its own.
	Copy struct{ Slice reflect.Value }
	// Variadic is the empty slice of a parameter that nothing configures.
	Variadic struct{ Type reflect.Type }
)

// These are made of other arguments.
type (
	// List is a new slice. A spliced item is a slice, whose elements are added.
	List struct {
		Type    reflect.Type
		Items   []Argument
		Spliced map[int]bool
		Members Members
	}
	// Map is a new map, with an item for each key.
	Map struct {
		Type    reflect.Type
		Keys    []string
		Items   []Argument
		Members Members
	}
	// Struct is Base, with those fields set that have a value.
	Struct struct {
		Base   reflect.Value
		Fields []Argument
	}
	// Pointer points to a new variable.
	Pointer struct {
		Type reflect.Type
		To   Argument
	}
	// Optional is an autowire.Optional, which is empty if Of has no value.
	Optional struct {
		Type reflect.Type
		Of   Argument
	}
	// Maybe is Of, or the zero value if that has none. ID is what was asked for,
	// unless that was the type.
	Maybe struct {
		Type reflect.Type
		ID   string
		Of   Argument
	}
	// Explained is Of, which is no service, with what the debug commands say of it.
	Explained struct {
		Need          Need
		Shown, Reason string
		Parameter     string // the name of the one that gave the value, if any
		Of            Argument
	}
)

// Members says how the items of a collection were chosen. It is zero if they
// were listed one by one.
type Members struct {
	Collection reflect.Type
	Tag        string // empty if they were chosen by type
}

// These exist only while services are built; see [Live].
type (
	// Service is the service at the end of one of the consumer's edges, whose
	// index this is. The edge has the reason.
	Service int
	// Lazy is a func() (T, error) or a scope function, which evaluates Of on each call.
	Lazy struct {
		Type reflect.Type
		Of   Argument
	}
	// Sourced is a scalar, part of whose text comes from services.
	Sourced struct {
		Scalar
		Parts   []parameter.Token
		Sources []Argument // for each part that has one, a [Source]
		Pos     problem.Pos
	}
	// Context is the container's context, or the request's.
	Context struct{}
	// Request is the current *http.Request.
	Request struct{}
	// Container is the *autowire.Container that builds the service.
	Container struct{ Type reflect.Type }
	// Lifecycle is what Adapt makes of the instance's own.
	Lifecycle struct{ Adapt func(any) reflect.Value }
)

func (Constant) isArgument()  {}
func (Copy) isArgument()      {}
func (Variadic) isArgument()  {}
func (Maybe) isArgument()     {}
func (List) isArgument()      {}
func (Map) isArgument()       {}
func (Struct) isArgument()    {}
func (Pointer) isArgument()   {}
func (Optional) isArgument()  {}
func (Explained) isArgument() {}
func (Service) isArgument()   {}
func (Lazy) isArgument()      {}
func (Sourced) isArgument()   {}
func (Context) isArgument()   {}
func (Request) isArgument()   {}
func (Container) isArgument() {}
func (Lifecycle) isArgument() {}

// Zero returns the zero value of t.
func Zero(t reflect.Type) Argument { return Constant{reflect.Zero(t)} }

// Walk visits the arguments in order, each after its parts.
func Walk(args []Argument, visit func(Argument)) {
	for _, arg := range args {
		Walk(partsOf(arg), visit)
		visit(arg)
	}
}

// MembersOf returns how the items of a collection were chosen, and their number.
func MembersOf(arg Argument) (members Members, count int) {
	switch arg := arg.(type) {
	case List:
		return arg.Members, len(arg.Items)
	case Map:
		return arg.Members, len(arg.Items)
	}
	return Members{}, 0
}

func partsOf(arg Argument) []Argument {
	switch arg := arg.(type) {
	case List:
		return arg.Items
	case Map:
		return arg.Items
	case Struct:
		return arg.Fields
	case Sourced:
		return arg.Sources
	case Pointer:
		return []Argument{arg.To}
	case Optional:
		return []Argument{arg.Of}
	case Maybe:
		return []Argument{arg.Of}
	case Explained:
		return []Argument{arg.Of}
	case Lazy:
		return []Argument{arg.Of}
	}
	return nil
}

// Need is the parameter that an argument is for.
type Need struct {
	Name     string // empty when no catalog gives it
	Type     reflect.Type
	Position int    // -1 for a field of a dig.In struct
	Method   string // set for a call
	For      string // the tag "for" of a field
}

func (n Need) String() string {
	text := n.Type.String()
	if n.Name != "" {
		text = n.Name + " " + text
	}
	if purpose := cmp.Or(n.For, n.Method); purpose != "" {
		text += " for " + purpose
	}
	return text
}
