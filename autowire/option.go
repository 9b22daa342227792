package autowire

import (
	"io/fs"
	"reflect"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

// An Option registers something with a container. The order of options never
// changes the result, and one Option may serve many containers.
type Option func(*wiring.Registry)

// Options joins several options into one.
func Options(opts ...Option) Option {
	return func(r *wiring.Registry) {
		for _, opt := range opts {
			if opt != nil {
				opt(r)
			}
		}
	}
}

func registered(opts []Option) *wiring.Registry {
	r := new(wiring.Registry)
	Options(opts...)(r)
	return r
}

// Provide registers constructors as services. A constructor is a function
// that returns one or more services, then optionally a cleanup, then optionally
// an error. A cleanup is a func(), which may take a context and return an error.
func Provide(constructors ...any) Option {
	pos := problem.Caller()
	return func(r *wiring.Registry) {
		for _, constructor := range constructors {
			r.Services = append(r.Services, wiring.Service{Source: constructor, Pos: pos})
		}
	}
}

// Service registers one constructor with settings.
func Service(constructor any, opts ...ServiceOption) Option {
	return register(wiring.Constructed, constructor, opts, problem.Caller())
}

// ServiceAt is [Service] for a constructor that a bundle makes with
// [reflect.MakeFunc], which has neither a name nor a source. Reports call it id,
// and place it at file and line. If a field of its dig.In struct has the tag
// for:"TEXT", they say "for TEXT" after that need.
func ServiceAt(id, file string, line int, constructor any, opts ...ServiceOption) Option {
	service := wiring.Service{Source: constructor, ID: id, Options: plain(opts), Pos: problem.Pos{File: file, Line: line}}
	return func(r *wiring.Registry) { r.Services = append(r.Services, service) }
}

// Value registers a ready-made service under its dynamic type. The container
// closes it only if told to, with [Close].
func Value(v any, opts ...ServiceOption) Option {
	return register(wiring.Given, v, opts, problem.Caller())
}

// Struct registers T, a struct or a pointer to one, as a service without a
// constructor. Its exported fields are wired like parameters of their names,
// except those with the tag wire:"-".
func Struct[T any](opts ...ServiceOption) Option {
	service := wiring.Service{Kind: wiring.Struct, Type: reflect.TypeFor[T](), Options: plain(opts), Pos: problem.Caller()}
	return func(r *wiring.Registry) { r.Services = append(r.Services, service) }
}

// Factory registers the result of another service's method, named as
// "service:Method". The method is wired like a constructor.
func Factory(method string, opts ...ServiceOption) Option {
	return register(wiring.Factory, method, opts, problem.Caller())
}

// Decorate registers a function of the form func(inner T, deps...) T. Every
// service that is handed out as a T passes through it once. Of several
// decorators, the one with the highest [Priority] is innermost.
func Decorate(decorator any, opts ...ServiceOption) Option {
	return register(wiring.Decorator, decorator, opts, problem.Caller())
}

func register(kind wiring.Kind, source any, opts []ServiceOption, pos problem.Pos) Option {
	return func(r *wiring.Registry) {
		r.Services = append(r.Services, wiring.Service{Kind: kind, Source: source, Options: plain(opts), Pos: pos})
	}
}

// Bind chooses the service of type Implementation wherever Interface is needed.
func Bind[Interface, Implementation any]() Option {
	binding := wiring.Binding{
		Interface:      reflect.TypeFor[Interface](),
		Implementation: reflect.TypeFor[Implementation](),
		Pos:            problem.Caller(),
	}
	return func(r *wiring.Registry) { r.Bindings = append(r.Bindings, binding) }
}

// Alias makes name another id of the service with the id target.
func Alias(name, target string) Option {
	alias := wiring.Alias{Name: name, Target: target, Pos: problem.Caller()}
	return func(r *wiring.Registry) { r.Aliases = append(r.Aliases, alias) }
}

// Param sets a parameter, overriding the one of that name in a services file.
// In a string, %name% and %env(NAME)% are replaced; see [Literal].
func Param(name string, value any) Option {
	parameter := wiring.Parameter{Name: name, Value: value, Pos: problem.Caller()}
	return func(r *wiring.Registry) { r.Parameters = append(r.Parameters, parameter) }
}

// Autoconfigure applies opts to every service that implements Interface. A
// service's own settings win.
func Autoconfigure[Interface any](opts ...ServiceOption) Option {
	rule := wiring.Rule{Interface: reflect.TypeFor[Interface](), Options: plain(opts), Pos: problem.Caller()}
	return func(r *wiring.Registry) { r.Rules = append(r.Rules, rule) }
}

// File reads the services file at path, with its imports. Under the kernel,
// kernel.Config does this.
func File(files fs.FS, path string) Option {
	config := wiring.Config{Files: files, Path: path, Pos: problem.Caller()}
	return func(r *wiring.Registry) {
		if path == "" {
			r.Problems.Add(config.Pos, "File needs the path of a services file")
			return
		}
		r.Configs = append(r.Configs, config)
	}
}

// Environment sets the environment, which is otherwise APP_ENV, or "prod"
// when that is unset.
func Environment(name string) Option {
	pos := problem.Caller()
	return func(r *wiring.Registry) {
		if r.Environment != "" && r.Environment != name {
			r.Problems.Add(pos, "the environment is set to both %q and %q", min(name, r.Environment), max(name, r.Environment)).
				With("keep one Environment option")
		}
		r.Environment = name
	}
}
