package autowire

import (
	"maps"
	"strconv"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

// A ServiceOption adjusts one definition.
type ServiceOption func(*wiring.Settings)

// Name gives the service another id.
func Name(id string) ServiceOption {
	return func(s *wiring.Settings) { s.Names = append(s.Names, id) }
}

// Priority orders the service in collections, highest first. The default is 0.
func Priority(n int) ServiceOption {
	return func(s *wiring.Settings) { s.Priority, s.ZeroPriority = n, n == 0 }
}

// Arg configures the constructor's parameter with the given name, or position
// ("0" is the first). Names are known from a catalog, and in a dig.In struct.
//
// The value is a Go value or a [Tagged]. Strings are read as in a services
// file: "@id" is a service, "@?id" a service that may be absent, and %name%
// and %env(NAME)% are replaced; see [Literal].
func Arg(key string, value any) ServiceOption {
	arg := wiring.Argument{Key: key, Value: value, Pos: problem.Caller()}
	return func(s *wiring.Settings) { s.Arguments = append(s.Arguments, arg) }
}

// Call calls a method on each new instance before anyone receives it. The
// args are read as by [Arg], and the parameters after them are autowired. An
// error from the method fails the service.
func Call(method string, args ...any) ServiceOption {
	call := wiring.Call{Method: method, Pos: problem.Caller()}
	for i, arg := range args {
		call.Arguments = append(call.Arguments, wiring.Argument{Key: strconv.Itoa(i), Value: arg, Pos: call.Pos})
	}
	return func(s *wiring.Settings) { s.Calls = append(s.Calls, call) }
}

// Tag labels the service; attributes may be nil. The attribute "priority"
// orders the service among those with the tag, and "key" is its key in a map
// of them.
func Tag(name string, attributes map[string]string) ServiceOption {
	tag := wiring.Tag{Name: name, Attributes: maps.Clone(attributes), Pos: problem.Caller()}
	return func(s *wiring.Settings) { s.Tags = append(s.Tags, tag) }
}

// Singleton declares one instance for the container. That is the default; it
// keeps a discovered service from becoming per-request through its needs.
func Singleton() ServiceOption { return func(s *wiring.Settings) { s.Lifetime = wiring.Singleton } }

// PerRequest declares one instance for each request; see [Container.Scope].
func PerRequest() ServiceOption {
	return func(s *wiring.Settings) { s.Lifetime = wiring.PerRequest }
}

// Transient declares a new instance for each use.
func Transient() ServiceOption { return func(s *wiring.Settings) { s.Lifetime = wiring.Transient } }

// KeepOpen stops the container from closing a service that is an io.Closer.
func KeepOpen() ServiceOption { return (*wiring.Settings).LeaveOpen }

// Close names the method that closes the service, such as "Shutdown". It may
// take a context, and may return an error.
func Close(method string) ServiceOption {
	pos := problem.Caller()
	return func(s *wiring.Settings) { s.CloseWith(method, pos) }
}

// Start says when the service is built and started. With "always",
// [Container.Start] builds it, and starts it if the instance has hooks, whatever
// type its constructor declares. With "needed", its hooks alone are no reason to
// build it.
func Start(when string) ServiceOption { return func(s *wiring.Settings) { s.Start = when } }

// Fields makes services of the named fields of a service, which is a struct or
// points to one. For a pointer, a field of a struct type T gives a *T as well.
// The container neither starts nor closes them: they belong to the service.
func Fields(names ...string) ServiceOption {
	pos := problem.Caller()
	return func(s *wiring.Settings) {
		for _, name := range names {
			s.Fields = append(s.Fields, wiring.Field{Name: name, Pos: pos})
		}
	}
}

// Tagged is a value for [Arg] or [Call] that stands for the services with a
// tag. It fills a slice or a map with string keys.
type Tagged string

// Literal is text for [Arg], [Call] or [Param] in which @ and %
// mean nothing. Use it for text that comes from outside the program.
type Literal string

// Optional is a constructor parameter that is empty when nothing provides T.
// A provider that cannot be built is still an error.
type Optional[T any] struct {
	Value   T
	Present bool
}

func plain(opts []ServiceOption) []func(*wiring.Settings) {
	funcs := make([]func(*wiring.Settings), len(opts))
	for i, opt := range opts {
		funcs[i] = opt
	}
	return funcs
}
