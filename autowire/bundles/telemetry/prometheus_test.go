package telemetry_test

import (
	"io"
	"net"
	"net/http"
	"strings"
	"testing"

	"github.com/prometheus/client_golang/prometheus"
	otelprometheus "go.opentelemetry.io/otel/exporters/prometheus"
	sdkmetric "go.opentelemetry.io/otel/sdk/metric"

	"github.com/wireloom/wireloom/autowire"
)

const countedPost = `http_server_request_duration_seconds_count{http_request_method="GET",http_response_status_code="200",http_route="/posts/{id}"`

func TestEachApplicationHasItsOwnMetricsPage(t *testing.T) {
	setenv(t, "OTEL_METRICS_EXPORTER=none OTEL_SERVICE_NAME=shop")
	busy, idle := boot(t, "", post(ok)), boot(t, "", post(ok))
	busy.send("GET", "/posts/7")
	wantText(t, busy.send("GET", "/metrics").Body.String(), countedPost, `service_name="shop"`, "go_goroutines")
	if page := idle.send("GET", "/metrics").Body.String(); strings.Contains(page, countedPost) {
		t.Errorf("another application shows:\n%s", page)
	}
}

func TestDisabledThereIsNoMetricsPage(t *testing.T) {
	setenv(t, "OTEL_SDK_DISABLED=true")
	if w := boot(t, "").send("GET", "/metrics"); w.Code != http.StatusNotFound {
		t.Errorf("got %d", w.Code)
	}
}

func TestTheApplicationCanAddToThePage(t *testing.T) {
	app := boot(t, "", post(ok), autowire.Provide(func(reader *otelprometheus.Exporter, registry *prometheus.Registry) *sdkmetric.MeterProvider {
		registry.MustRegister(prometheus.NewCounter(prometheus.CounterOpts{Name: "own_total"}))
		return sdkmetric.NewMeterProvider(sdkmetric.WithReader(reader))
	}))
	app.send("GET", "/posts/7")
	wantText(t, app.send("GET", "/metrics").Body.String(), countedPost, "own_total 0")
}

func TestThePrometheusExporterHasAPortOfItsOwn(t *testing.T) {
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	_, port, _ := net.SplitHostPort(taken.Addr().String())
	setenv(t, "OTEL_METRICS_EXPORTER=prometheus OTEL_EXPORTER_PROMETHEUS_HOST=127.0.0.1 OTEL_EXPORTER_PROMETHEUS_PORT="+port)
	if code, out := run(t, "lint --strict", ""); code != 0 {
		t.Errorf("lint must not need the port: exit %d\n%s", code, out)
	}
	taken.Close()

	boot(t, "", post(ok)).send("GET", "/posts/7")
	response, err := http.Get("http://" + taken.Addr().String() + "/metrics")
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	page, _ := io.ReadAll(response.Body)
	wantText(t, string(page), countedPost)
}
