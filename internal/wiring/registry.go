// Package wiring holds what options register, as plain data: the container's
// input. It lets discovery, the kernel and the test kit write options without
// widening the container's public API.
//
// Its path, Registry and Settings stand in the released signatures of
// autowire.Option and autowire.ServiceOption, so they keep their names.
package wiring

import (
	"io/fs"
	"reflect"

	"github.com/wireloom/wireloom/internal/gocode"
	"github.com/wireloom/wireloom/internal/problem"
)

// Registry is what a set of options has registered.
type Registry struct {
	Services   []Service
	Sparse     bool // a catalog holds the methods of only some services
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
	Sources    []Source
	Checks     []Check
	Adapters   []Adapter
	Problems   problem.List
	// Unreadable says that the Problems keep configuration from being read.
	Unreadable bool

	// Environment replaces APP_ENV, and DefaultEnvironment does so unless
	// Environment is set.
	Environment, DefaultEnvironment string
	// Testing makes reports of missing services offer a mock.
	Testing bool
	// Code is the file for which reports write their lines of Go.
	Code gocode.File
	// Unit, if set, keeps every constructor but one from running.
	Unit *Unit
	// Supply is asked for a constructor of a type that no definition provides.
	Supply func(reflect.Type) any
	// Created is told of the container, even when New then fails.
	Created []func(Container)
	// Kernel is the kernel's state for this container, once an option has made it.
	Kernel any
	// Hosted makes New succeed in spite of problems, which the kernel then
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
	Struct   // a struct whose fields are autowired
)

// Service is one explicit registration.
type Service struct {
	Kind Kind
	// Source is the constructor, the value, or a factory's "service:Method".
	Source  any
	Type    reflect.Type // of a mock or a struct
	ID      string       // of a constructor that reflection has made, or ""
	Options []func(*Settings)
	Pos     problem.Pos
}

// An Adapter makes a parameter of its Type from the service's *build.Lifecycle.
type Adapter struct {
	Type  reflect.Type
	Adapt func(lifecycle any) reflect.Value
	Pos   problem.Pos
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

// Pass edits the definitions. Run is a func(*load.Editor) error.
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

// Rank says whose word counts where two registrations compete.
type Rank int

// The ranks, lowest first.
const (
	RankFallback Rank = iota
	RankBundleDiscovered
	RankBundle
	RankDiscovered
	RankFile // the application's services file, for parameters and bindings
	RankExplicit
)

// Container is as much of a container as packages outside autowire/ may see.
type Container interface {
	// UnusedMocks reports the mocks that nothing has asked for.
	UnusedMocks() problem.List
	// BuildUnit builds the service that [Registry.Unit] asks for.
	BuildUnit() (reflect.Value, error)
	// UnitNotes says what that has had to do without.
	UnitNotes() []string
}

// Check is one that lint and the boot run. Run is a func(*kernel.Inspection) error.
type Check struct {
	Run any
	Pos problem.Pos
}
