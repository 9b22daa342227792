package telemetry

import (
	"log/slog"
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	otelprometheus "go.opentelemetry.io/otel/exporters/prometheus"
)

func newRegistry() *prometheus.Registry {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	return registry
}

// newPrometheusReader returns the reader through which a meter provider fills the registry.
func newPrometheusReader(registry *prometheus.Registry) (*otelprometheus.Exporter, error) {
	return otelprometheus.New(otelprometheus.WithRegisterer(registry))
}

// metricsPage is the controller of /metrics.
type metricsPage struct{ http.Handler }

func newMetricsPage(registry *prometheus.Registry, logger *slog.Logger) *metricsPage {
	if disabled() {
		return &metricsPage{http.NotFoundHandler()}
	}
	return &metricsPage{promhttp.HandlerFor(registry, promhttp.HandlerOpts{
		ErrorHandling: promhttp.ContinueOnError, // one faulty metric does not hide the rest
		ErrorLog:      slog.NewLogLogger(logger.Handler(), slog.LevelWarn),
	})}
}
