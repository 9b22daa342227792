// Package fxhost runs code that was written for go.uber.org/fx.
//
//	kernel.Main(autowire.Use(fxhost.Bundle()), discovery.Register(Catalog), kernel.Config(config))
//
// Any constructor can then take an fx.Lifecycle and an fx.Shutdowner. [Module]
// hosts a whole fx.Module.
package fxhost

import (
	"fmt"
	"log/slog"
	"reflect"

	"go.uber.org/fx"

	"github.com/wireloom/wireloom/autowire"
)

// Bundle returns the bundle "fxhost", for [autowire.Use].
func Bundle() autowire.Bundle {
	return autowire.Bundle{Name: "fxhost", Options: []autowire.Option{
		autowire.AdaptLifecycle(func(own *autowire.Lifecycle) fx.Lifecycle { return lifecycle{own} }),
		autowire.AdaptLifecycle(func(own *autowire.Lifecycle) fx.Shutdowner { return shutdowner{own} }),
	}}
}

type lifecycle struct{ own *autowire.Lifecycle }

// Append can return no error. Close does so later, and the log says it now.
func (l lifecycle) Append(hook fx.Hook) {
	if err := l.own.Append(hook.OnStart, hook.OnStop); err != nil {
		slog.Error("a late fx hook failed", "error", err)
	}
}

type shutdowner struct{ own *autowire.Lifecycle }

func (s shutdowner) Shutdown(opts ...fx.ShutdownOption) error {
	code := 0
	for _, opt := range opts {
		switch reflect.TypeOf(opt) {
		case reflect.TypeOf(fx.ExitCode(0)):
			code = int(reflect.ValueOf(opt).Int())
		case reflect.TypeOf(fx.ShutdownTimeout(0)): //nolint:staticcheck // fx ignores it too
		default:
			return fmt.Errorf("fxhost does not know the shutdown option %T", opt)
		}
	}
	s.own.Shutdown(code)
	return nil
}
