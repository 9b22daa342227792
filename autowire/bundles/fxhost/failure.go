package fxhost

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"go.uber.org/dig"
	"go.uber.org/fx"
	"go.uber.org/fx/fxevent"
)

// firstFailure is a logger of fx that notes which function has failed.
type firstFailure struct{ function string }

func (f *firstFailure) option() fx.Option {
	return fx.WithLogger(func() fxevent.Logger { return f })
}

func (f *firstFailure) LogEvent(event fxevent.Event) {
	if run, ok := event.(*fxevent.Run); ok && run.Err != nil && f.function == "" {
		f.function = run.Name
	}
	if invoked, ok := event.(*fxevent.Invoked); ok && invoked.Err != nil && f.function == "" {
		f.function = invoked.FunctionName
	}
}

// explain returns the function's own error after its place, without dig's account
// of the way there. A module with a logger of its own keeps that account.
func (f *firstFailure) explain(err error, o *outline) error {
	if err == nil {
		return nil
	}
	for _, candidate := range slices.Concat(o.providers, o.decorators, o.invokes) {
		if candidate.linkName != "" && strings.Contains(f.function, candidate.linkName+"()") {
			return fmt.Errorf("%s: %w", candidate.label, dig.RootCause(err))
		}
	}
	return err
}

// A placingLifecycle says in a hook's error where it was appended, since all the
// hooks of a module belong to one service.
type placingLifecycle struct{ fx.Lifecycle }

func (l placingLifecycle) Append(hook fx.Hook) {
	_, file, line, _ := runtime.Caller(1)
	placed := func(run func(context.Context) error) func(context.Context) error {
		if run == nil {
			return nil
		}
		return func(ctx context.Context) error {
			if err := run(ctx); err != nil {
				return fmt.Errorf("the hook from %s: %w", place(file, line), err)
			}
			return nil
		}
	}
	l.Lifecycle.Append(fx.Hook{OnStart: placed(hook.OnStart), OnStop: placed(hook.OnStop)})
}
