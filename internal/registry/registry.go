// Package registry holds what options register, as plain data. It lets
// discovery, the kernel and the test kit speak to the container without
// widening the container's public API.
package registry

import (
	"io/fs"
	"reflect"

	"github.com/wireloom/wireloom/internal/problem"
)

// Registry is what a set of options has registered.
type Registry struct {
	Services   []Service
	Discovered []Discovered
	Types      Types
	Bindings   []Binding
	Aliases    []Alias
	Parameters []Parameter
	Rules      []Rule
	Passes     []Pass
	Sections   []Section
	Bundles    []Bundle
	Configs    []Config
	Checks     []Check
	Problems   problem.List

	// Environment replaces APP_ENV, and DefaultEnvironment does so unless
	// Environment is set.
	Environment, DefaultEnvironment string
	// Testing makes reports of missing services offer a mock.
	Testing bool
	// Supply is asked for a constructor of a type that no definition provides.
	Supply func(reflect.Type) any
	// Hosts receive the container's inner face, even when New then fails.
	Hosts []func(Host)
	// Kernel is the kernel's state for this container, once an option has made it.
	Kernel any
	// Hosted makes New succeed in spite of problems, which the host then
	// reports together with its own.
	Hosted bool
}

// Kind says how a service was registered.
type Kind int

// The kinds of registration.
const (
	Constructed Kind = iota
	Given            // a value
	Decorator
	Mock
	Fallback // a default that any other provider replaces
	Factory  // a method of another service
)

// Service is one explicit registration.
type Service struct {
	Kind Kind
	// Source is the constructor, the value, or a factory's "service:Method".
	Source  any
	Type    reflect.Type // of a mock
	Options []func(*Settings)
	Pos     problem.Pos
}

// Settings are the adjustable parts of a definition.
type Settings struct {
	Names     []string
	Priority  int
	Lifetime  string // "" when not declared
	Arguments []Argument
	Tags      []Tag
	Calls     []Call
	KeepOpen  bool
	// These say that a zero Priority or KeepOpen was asked for, and overrides.
	ZeroPriority, Close bool
}

// Argument is a configured argument. Key is a parameter's name, or its
// position in decimal.
type Argument struct {
	Key   string
	Value any
	Table any // identifies the table of a file that holds it
	Pos   problem.Pos
}

// Tag is a label on a definition.
type Tag struct {
	Name       string
	Attributes map[string]string
	Pos        problem.Pos
}

// Call is a method to call on a new instance.
type Call struct {
	Method    string
	Arguments []Argument
	Pos       problem.Pos
}

// Binding chooses the implementation of an interface.
type Binding struct {
	Interface, Implementation reflect.Type
	Pos                       problem.Pos
}

// Alias is another id for a service.
type Alias struct {
	Name, Target string
	Pos          problem.Pos
}

// Parameter is a named value.
type Parameter struct {
	Name  string
	Value any
	Pos   problem.Pos
}

// Rule applies options to whatever implements an interface.
type Rule struct {
	Interface reflect.Type
	Options   []func(*Settings)
	Pos       problem.Pos
}

// Pass edits the definitions. Run is a func(*autowire.Definitions) error.
type Pass struct {
	Priority int
	Run      any
	Pos      problem.Pos
}

// Section is a top-level table of services.toml and the struct it fills.
type Section struct {
	Name     string
	Defaults reflect.Value
	Wire     func(reflect.Value) func(*Registry) // may be nil
	Pos      problem.Pos
}

// Bundle is a named set of options and files.
type Bundle struct {
	Name         string
	Environments []string
	Requires     []Bundle
	Files        fs.FS
	Options      []func(*Registry)
	Public       any // the autowire.Bundle that this stands for
	Pos          problem.Pos
}

// Config is a services file, or without a Path an application's folder of
// configuration, where each file is optional.
type Config struct {
	Files fs.FS
	Path  string
	Pos   problem.Pos
}
