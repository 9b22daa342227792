package telemetry

import (
	"context"
	"fmt"
	"log/slog"
	"time"

	"go.opentelemetry.io/contrib/exporters/autoexport"
	"go.opentelemetry.io/contrib/propagators/autoprop"
	otelprometheus "go.opentelemetry.io/otel/exporters/prometheus"
	"go.opentelemetry.io/otel/propagation"
	sdkmetric "go.opentelemetry.io/otel/sdk/metric"
	"go.opentelemetry.io/otel/sdk/resource"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"
)

func newResource(ctx context.Context) (*resource.Resource, error) {
	return resource.New(ctx, resource.WithService(), resource.WithTelemetrySDK(), resource.WithFromEnv())
}

func newPropagator() propagation.TextMapPropagator { return autoprop.NewTextMapPropagator() }

// newTracerProvider returns the SDK's type, as does newMeterProvider, so that an
// application's constructor overrides it with either that type or the interface.
func newTracerProvider(ctx context.Context, s settings, res *resource.Resource, logger *slog.Logger) (*sdktrace.TracerProvider, func(), error) {
	if disabled() {
		provider := sdktrace.NewTracerProvider()
		return provider, func() {}, provider.Shutdown(ctx) // from now on its tracers do nothing
	}
	if err := checkTraces(); err != nil { // a command runs no kernel.Check
		return nil, nil, err
	}
	options := []sdktrace.TracerProviderOption{sdktrace.WithResource(res)}
	if traces.isExported() {
		exporter, err := autoexport.NewSpanExporter(ctx)
		if err != nil {
			return nil, nil, fmt.Errorf("%s: %w", traces.exporter(), err)
		}
		options = append(options, sdktrace.WithBatcher(exporter))
	}
	provider := sdktrace.NewTracerProvider(options...)
	return provider, flush(traces, provider.Shutdown, s.FlushTimeout, logger), nil
}

func newMeterProvider(ctx context.Context, s settings, res *resource.Resource, scraped *otelprometheus.Exporter, logger *slog.Logger) (*sdkmetric.MeterProvider, func(), error) {
	if disabled() {
		return sdkmetric.NewMeterProvider(), func() {}, nil // without a reader it keeps nothing
	}
	if err := checkMetrics(); err != nil {
		return nil, nil, err
	}
	options := []sdkmetric.Option{sdkmetric.WithResource(res), sdkmetric.WithReader(scraped)}
	if metrics.isExported() {
		reader, err := autoexport.NewMetricReader(ctx)
		if err != nil {
			return nil, nil, fmt.Errorf("%s: %w", metrics.exporter(), err)
		}
		options = append(options, sdkmetric.WithReader(reader))
	}
	provider := sdkmetric.NewMeterProvider(options...)
	return provider, flush(metrics, provider.Shutdown, s.FlushTimeout, logger), nil
}

// flush returns a provider's cleanup. It only logs a failure: a collector that
// is away must not turn a command's success into exit code 1.
func flush(sig signal, shutdown func(context.Context) error, timeout time.Duration, logger *slog.Logger) func() {
	return func() {
		ctx, cancel := context.WithTimeout(context.Background(), timeout)
		defer cancel()
		if err := shutdown(ctx); err != nil {
			logger.Warn("the last telemetry was not sent", "signal", string(sig), "error", err)
		}
	}
}
