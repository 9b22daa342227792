package telemetry_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing/fstest"

	"go.opentelemetry.io/otel/metric"
	"go.opentelemetry.io/otel/trace"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/telemetry"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/routeloader"
)

type Shop struct {
	tracer trace.Tracer
	orders metric.Int64Counter
}

func NewShop(tracers trace.TracerProvider, meters metric.MeterProvider) (*Shop, error) {
	orders, err := meters.Meter("shop").Int64Counter("orders")
	return &Shop{tracers.Tracer("shop"), orders}, err
}

func (s *Shop) Order(ctx context.Context) {
	ctx, span := s.tracer.Start(ctx, "order")
	defer span.End()
	s.orders.Add(ctx, 1)
}

const routes = `
[telemetry]
resource = "@telemetry/routes.toml"
`

func config(services string) autowire.Option {
	return kernel.Config(fstest.MapFS{"routes.toml": {Data: []byte(routes)}, "services.toml": {Data: []byte(services)}})
}

func ExampleBundle() {
	app, err := kernel.New(
		autowire.Use(telemetry.Bundle()),
		autowire.Provide(NewShop),
		kernel.Routes(routeloader.Route{Name: "order", Path: "/orders", Controller: "Shop:Order"}),
		config(""),
	)
	if err != nil {
		log.Fatal(err)
	}
	defer app.Close(context.Background())

	app.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest(http.MethodPost, "/orders", nil))

	w := httptest.NewRecorder()
	app.ServeHTTP(w, httptest.NewRequest(http.MethodGet, "/metrics", nil))
	for line := range strings.Lines(w.Body.String()) {
		if strings.HasPrefix(line, "orders_total") {
			fmt.Print(line)
		}
	}
	// Output: orders_total{otel_scope_name="shop",otel_scope_schema_url="",otel_scope_version=""} 1
}
