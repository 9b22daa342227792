package fxhost

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"reflect"
	"regexp"
	"runtime"
	"slices"

	"go.uber.org/fx"

	"github.com/wireloom/wireloom/autowire"
)

// Module hosts an fx.Module, or any other fx.Option, and loads [Bundle]. What it
// provides becomes services, and what it lacks comes from services.
//
// fx itself runs the module, in one step: after all that it needs, and before
// all that need it. That is at the start if it has an fx.Invoke, and otherwise
// when one of its results is first needed. All its results are built then. To
// have just some of them, and what those need, list them with [Only].
func Module(module fx.Option, only ...Result) autowire.Option {
	_, file, line, _ := runtime.Caller(1)
	h := &host{module: module, outline: readOutline(module), only: slices.Clone(only)}
	h.results = h.outline.results(only)
	h.needs = h.outline.needs(h.results)
	id := "fx." + cmp.Or(h.outline.name, "Options")
	settings := []autowire.ServiceOption{autowire.KeepOpen()} // as under fx, only hooks end its results
	if len(h.outline.invokes) > 0 {
		settings = append(settings, autowire.Start("always"))
	}
	return autowire.Options(
		autowire.Use(Bundle()),
		autowire.ServiceAt(id, file, line, h.constructor(), settings...),
		autowire.Pass(0, func(*autowire.Definitions) error {
			var placed []error
			for _, err := range h.mistakes() {
				placed = append(placed, fmt.Errorf("%s:%d: %s: %w", file, line, id, err))
			}
			return errors.Join(placed...)
		}),
	)
}

// A Result chooses among the results of a [Module].
type Result struct{ typ reflect.Type }

// Only chooses the results of type T, with those that have a name or a group.
func Only[T any]() Result { return Result{reflect.TypeFor[T]()} }

// A host is a module as one constructor, which takes its needs and returns its results.
type host struct {
	module         fx.Option
	outline        *outline
	only           []Result
	needs, results []port
}

// mistakes returns what can be known without calling any function of the module.
func (h *host) mistakes() []error {
	mistakes := slices.Clone(h.outline.unsupported)
	if len(mistakes) > 0 {
		return mistakes
	}
	for _, wanted := range h.only {
		if !slices.ContainsFunc(h.results, func(p port) bool { return p.typ == wanted.typ }) {
			var types []reflect.Type
			for _, p := range h.outline.results(nil) {
				types = append(types, p.typ)
			}
			mistakes = append(mistakes, fmt.Errorf("it provides no %v\nfxhost.Only takes one of these: %v", wanted.typ, types))
		}
	}
	quiet := fx.Logger(log.New(io.Discard, "", 0)) // fx.NopLogger is not built in a graph with a cycle
	if err := fx.ValidateApp(quiet, h.connect(reflect.Value{}, reflect.Value{})); err != nil {
		noise := regexp.MustCompile(`(?s) from:\n.*?Failed|could not build arguments for function "reflect".makeFuncStub \S+ `)
		mistakes = append(mistakes, fmt.Errorf("%s\nfx.New would refuse this too: correct it in the module", noise.ReplaceAllString(err.Error(), "")))
	}
	return mistakes
}

func (h *host) constructor() any {
	in := []reflect.Type{structOf[fx.In](h.needs), reflect.TypeFor[fx.Lifecycle](), reflect.TypeFor[fx.Shutdowner]()}
	out := []reflect.Type{structOf[fx.Out](h.results), reflect.TypeFor[error]()}
	return reflect.MakeFunc(reflect.FuncOf(in, out, false), func(args []reflect.Value) []reflect.Value {
		results := reflect.New(out[0]).Elem()
		err := h.run(args[0], results, args[1].Interface().(fx.Lifecycle), args[2].Interface().(fx.Shutdowner))
		return []reflect.Value{results, reflect.ValueOf(&err).Elem()}
	}).Interface()
}

// run lets fx build the module. That fx.App is never started: the hooks go to lc.
func (h *host) run(needs, results reflect.Value, lc fx.Lifecycle, sd fx.Shutdowner) error {
	// With a hook, the container calls no OnStart or OnStop of a result. Nor would fx.
	nothing := func(context.Context) error { return nil }
	lc.Append(fx.Hook{OnStart: nothing, OnStop: nothing})
	var failure firstFailure
	app := fx.New(
		failure.option(),
		fx.Decorate(func() (fx.Lifecycle, fx.Shutdowner) { return placingLifecycle{lc}, sd }),
		h.connect(needs, results),
	)
	return failure.explain(app.Err(), h.outline)
}

// connect returns the module with a constructor that gives the fields of needs,
// and with invokes that fill those of results.
func (h *host) connect(needs, results reflect.Value) fx.Option {
	supply := fx.Options()
	if len(h.needs) > 0 {
		supplied := structOf[fx.Out](h.needs)
		supply = fx.Provide(fx.Private, reflect.MakeFunc(reflect.FuncOf(nil, []reflect.Type{supplied}, false), func([]reflect.Value) []reflect.Value {
			out := reflect.New(supplied).Elem()
			for i := range h.needs {
				out.Field(i + 1).Set(needs.Field(i + 1))
			}
			return []reflect.Value{out}
		}).Interface())
	}
	take := func(groups bool) fx.Option {
		ports := slices.DeleteFunc(slices.Clone(h.results), func(p port) bool { return groups != (p.group != "") })
		return fx.Invoke(reflect.MakeFunc(reflect.FuncOf([]reflect.Type{structOf[fx.In](ports)}, nil, false), func(args []reflect.Value) []reflect.Value {
			for i, p := range ports {
				results.Field(slices.Index(h.results, p) + 1).Set(args[0].Field(i + 1))
			}
			return nil
		}).Interface())
	}
	// Groups are taken from outside, where the members that we have supplied are not seen.
	return fx.Options(fx.Module("fxhost", supply, h.module, take(false)), take(true))
}
