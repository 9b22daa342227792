package wiring

import (
	"net/http"
	"reflect"
)

// Unit asks for a container that runs one constructor, among stand-ins.
type Unit struct {
	Type reflect.Type
	// Generated are mocks that are made only for an interface that they fit. The
	// Source of each is a constructor without parameters.
	Generated []Service
	// Bindings choose among Generated.
	Bindings []Binding
	// Request stands in for the current one, and gives the context.
	Request *http.Request
	// Fail is told of each call of a lazy function that has nothing to give.
	Fail func(error)
}
