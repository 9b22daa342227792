package fxhost

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"

	"go.uber.org/fx"
)

// An outline lists the functions of a module. fx has no API for that, so it is
// read from the unexported fields of the options. Reflection gives only their
// types and names: the functions themselves are left for fx to call.
type outline struct {
	name                           string // of the module, if it is one
	providers, decorators, invokes []*function
	unsupported                    []error
}

// A function is a constructor, a decorator or an invoked function.
type function struct {
	signature
	linkName string // "example.com/shop/storage.NewStore"
	label    string // "storage.NewStore (internal/storage/store.go:12)"
	scope    *scope
	private  bool
}

// A scope is one fx.Module. The outermost is nil.
type scope struct{ parent *scope }

func (s *scope) isWithin(outer *scope) bool {
	return s == outer || s != nil && s.parent.isWithin(outer)
}

func readOutline(module fx.Option) (o *outline) {
	o = new(outline)
	defer func() {
		if cause := recover(); cause != nil {
			o.refuse(fmt.Sprintf("fxhost cannot read the options of fx %s: %v", fx.Version, cause), "use the version of fx that fxhost's go.mod names")
		}
	}()
	option := reflect.ValueOf(module)
	if option.IsValid() && fxName(option.Type()) == "moduleOption" {
		o.name = option.FieldByName("name").String()
	}
	o.read(option, nil)
	return o
}

func (o *outline) refuse(what, fix string) {
	o.unsupported = append(o.unsupported, fmt.Errorf("%s\n%s", what, fix))
}

func (o *outline) read(option reflect.Value, in *scope) {
	if !option.IsValid() {
		o.refuse("an option is nil", "for no option, write fx.Options()")
		return
	}
	switch fxName(option.Type()) {
	case "moduleOption":
		o.read(option.FieldByName("options"), &scope{in})
	case "provideOption", "supplyOption":
		o.providers = append(o.providers, functionsOf(option, in)...)
	case "decorateOption", "replaceOption":
		o.decorators = append(o.decorators, functionsOf(option, in)...)
	case "invokeOption":
		o.invokes = append(o.invokes, functionsOf(option, in)...)
	case "withLoggerOption":
		if logger := functionOf(option.FieldByName("constructor").Elem(), option, in); logger != nil {
			logger.private = true
			o.providers = append(o.providers, logger)
			o.invokes = append(o.invokes, &function{signature: signature{params: logger.results}, label: logger.label, scope: in})
		}
	case "errorOption", "errorHookOption":
	case "startTimeoutOption":
		o.refuse("fx.StartTimeout is not supported", "remove it, and set start_timeout under [kernel]")
	case "stopTimeoutOption":
		o.refuse("fx.StopTimeout is not supported", "remove it, and set shutdown_timeout under [kernel]")
	case "recoverFromPanicsOption":
		o.refuse("fx.RecoverFromPanics is not supported", "remove it: a constructor's panic is always returned as an error")
	case "loggerOption":
		o.refuse("fx.Logger is not supported", "use fx.WithLogger")
	default:
		o.readList(option, in)
	}
}

// readList reads fx.Options, or the options of a module.
func (o *outline) readList(list reflect.Value, in *scope) {
	if !list.Type().ConvertibleTo(reflect.TypeFor[[]fx.Option]()) {
		o.refuse(fmt.Sprintf("an option of type %s is not supported", list.Type()), "pass the options of fx that it stands for")
		return
	}
	for _, option := range list.Seq2() {
		o.read(option.Elem(), in)
	}
}

func functionsOf(option reflect.Value, in *scope) []*function {
	var functions []*function
	private := fxName(option.Type()) == "supplyOption" && option.FieldByName("Private").Bool()
	for _, target := range option.FieldByName("Targets").Seq2() {
		private = private || !target.IsNil() && target.Elem().Type() == reflect.TypeOf(fx.Private)
		functions = append(functions, functionOf(target.Elem(), option, in))
	}
	functions = slices.DeleteFunc(functions, func(f *function) bool { return f == nil })
	for _, f := range functions {
		f.private = private
	}
	return functions
}

// functionOf returns nil for a target that is no function.
func functionOf(target, option reflect.Value, in *scope) *function {
	fn, s := signatureOf(target)
	if !fn.IsValid() {
		return nil
	}
	// The second entry lets the walk leave a call that is inlined at the function's start.
	frames := runtime.CallersFrames([]uintptr{fn.Pointer() + 1, 0})
	frame, more := frames.Next()
	for frame.Func == nil && more {
		frame, more = frames.Next()
	}
	f := &function{signature: s, linkName: frame.Function, scope: in}
	f.label = fmt.Sprintf("%s (%s)", path.Base(frame.Function), place(frame.File, frame.Line))
	if stack := option.FieldByName("Stack"); filepath.Ext(frame.File) != ".go" && stack.Len() > 0 { // it has no source
		caller := stack.Index(0)
		f.label = "the option at " + place(caller.FieldByName("File").String(), int(caller.FieldByName("Line").Int()))
	}
	return f
}

// place spells file:line as Wireloom's reports do.
func place(file string, line int) string {
	if dir, err := os.Getwd(); err == nil {
		if relative, err := filepath.Rel(dir, file); err == nil && filepath.IsLocal(relative) {
			file = filepath.ToSlash(relative)
		}
	}
	return fmt.Sprintf("%s:%d", file, line)
}
