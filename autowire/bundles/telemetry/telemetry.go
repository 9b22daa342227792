// Package telemetry traces and measures an application with OpenTelemetry.
//
//	kernel.Main(autowire.Use(telemetry.Bundle()), kernel.Config(config))
//
// Each request then has a span and is counted, both under its route, and
// constructors can ask for a trace.TracerProvider, a metric.MeterProvider and a
// propagation.TextMapPropagator. The standard OTEL_ variables say where the data
// goes. While they name neither an exporter nor an endpoint, none is sent.
//
// With this in routes.toml, Prometheus can scrape GET /metrics:
//
//	[telemetry]
//	resource = "@telemetry/routes.toml"
package telemetry

import (
	"embed"
	"errors"
	"math"
	"time"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
)

const bundleName = "telemetry"

//go:embed routes.toml
var files embed.FS

// Bundle returns the bundle "telemetry", for [autowire.Use].
func Bundle() autowire.Bundle {
	return autowire.Bundle{Name: bundleName, Files: files, Options: []autowire.Option{
		autowire.Section(bundleName, settings{FlushTimeout: 3 * time.Second}, wire),
		autowire.Provide(newResource, newTracerProvider, newMeterProvider, newPropagator, newRegistry),
		autowire.Service(newPrometheusReader, autowire.KeepOpen()), // its meter provider closes it
		autowire.Service(newMetricsPage, autowire.Name("telemetry.metrics")),
		// The priority makes it the outermost middleware and the first listener.
		autowire.Service(newRequests, autowire.Priority(math.MaxInt32), autowire.Tag("kernel.middleware", nil)),
		kernel.Check(checkVariables),
	}}
}

// settings is the section [telemetry].
type settings struct {
	Globals      bool
	FlushTimeout time.Duration
}

func (s settings) Validate() error {
	if s.FlushTimeout <= 0 {
		return errors.New("flush_timeout must be above zero")
	}
	return nil
}

func wire(s settings) autowire.Option {
	if !s.Globals {
		return nil
	}
	return autowire.Options(autowire.Service(newGlobals, autowire.Start("always")), autowire.Pass(-1000, giveCommandsGlobals))
}
