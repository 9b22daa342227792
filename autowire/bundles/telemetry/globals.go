package telemetry

import (
	"log/slog"
	"reflect"
	"slices"

	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/metric"
	"go.opentelemetry.io/otel/propagation"
	"go.opentelemetry.io/otel/trace"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
)

// globals is built for its effect: package otel hands out the application's
// providers, to libraries that are not given any.
type globals struct{}

func newGlobals(tracers trace.TracerProvider, meters metric.MeterProvider, propagator propagation.TextMapPropagator, logger *slog.Logger) *globals {
	otel.SetTracerProvider(tracers)
	otel.SetMeterProvider(meters)
	otel.SetTextMapPropagator(propagator)
	otel.SetErrorHandler(otel.ErrorHandlerFunc(func(err error) { logger.Warn("telemetry failed", "error", err) }))
	return &globals{}
}

// giveCommandsGlobals makes every command need the globals, since a command's
// process builds only what the command needs.
func giveCommandsGlobals(definitions *autowire.Definitions) error {
	isCommand := func(d autowire.Definition) bool { return d.Type().Implements(reflect.TypeFor[kernel.Command]()) }
	if slices.ContainsFunc(definitions.All(), isCommand) { // a decorator of nothing is an error
		definitions.Add(autowire.Decorate(func(command kernel.Command, _ *globals) kernel.Command { return command }))
	}
	return nil
}
