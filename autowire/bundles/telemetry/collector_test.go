package telemetry_test

import (
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"testing"

	metricservice "go.opentelemetry.io/proto/otlp/collector/metrics/v1"
	traceservice "go.opentelemetry.io/proto/otlp/collector/trace/v1"
	commonpb "go.opentelemetry.io/proto/otlp/common/v1"
	tracepb "go.opentelemetry.io/proto/otlp/trace/v1"
	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"
)

// A collector receives OTLP on loopback.
type collector struct {
	mu      sync.Mutex
	traces  traceservice.ExportTraceServiceRequest
	metrics metricservice.ExportMetricsServiceRequest
}

// startCollector points the exporters at a new collector, over HTTP.
func startCollector(t *testing.T) *collector {
	c := new(collector)
	receive := func(into proto.Message) http.HandlerFunc {
		return func(_ http.ResponseWriter, r *http.Request) {
			body, _ := io.ReadAll(r.Body)
			c.mu.Lock()
			defer c.mu.Unlock()
			if err := (proto.UnmarshalOptions{Merge: true}).Unmarshal(body, into); err != nil {
				t.Error(err)
			}
		}
	}
	mux := http.NewServeMux()
	mux.Handle("POST /v1/traces", receive(&c.traces))
	mux.Handle("POST /v1/metrics", receive(&c.metrics))
	exportTo(t, mux)
	return c
}

func exportTo(t *testing.T, handler http.Handler) *httptest.Server {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	t.Setenv("OTEL_EXPORTER_OTLP_ENDPOINT", server.URL)
	t.Setenv("OTEL_EXPORTER_OTLP_PROTOCOL", "http/protobuf")
	return server
}

// startGRPCCollector is startCollector over gRPC.
func startGRPCCollector(t *testing.T) *collector {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	c, server := new(collector), grpc.NewServer()
	traceservice.RegisterTraceServiceServer(server, traceService{into: c})
	metricservice.RegisterMetricsServiceServer(server, metricService{into: c})
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(server.Stop)
	t.Setenv("OTEL_EXPORTER_OTLP_ENDPOINT", "http://"+listener.Addr().String())
	t.Setenv("OTEL_EXPORTER_OTLP_PROTOCOL", "grpc")
	return c
}

type traceService struct {
	traceservice.UnimplementedTraceServiceServer
	into *collector
}

func (s traceService) Export(_ context.Context, r *traceservice.ExportTraceServiceRequest) (*traceservice.ExportTraceServiceResponse, error) {
	s.into.mu.Lock()
	defer s.into.mu.Unlock()
	proto.Merge(&s.into.traces, r)
	return new(traceservice.ExportTraceServiceResponse), nil
}

type metricService struct {
	metricservice.UnimplementedMetricsServiceServer
	into *collector
}

func (s metricService) Export(_ context.Context, r *metricservice.ExportMetricsServiceRequest) (*metricservice.ExportMetricsServiceResponse, error) {
	s.into.mu.Lock()
	defer s.into.mu.Unlock()
	proto.Merge(&s.into.metrics, r)
	return new(metricservice.ExportMetricsServiceResponse), nil
}

// String returns all that was received.
func (c *collector) String() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.traces.String() + c.metrics.String()
}

func (c *collector) spans() (spans []*tracepb.Span) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, resource := range c.traces.ResourceSpans {
		for _, scope := range resource.ScopeSpans {
			spans = append(spans, scope.Spans...)
		}
	}
	return spans
}

func (c *collector) spanNames() (names []string) {
	for _, span := range c.spans() {
		names = append(names, span.Name)
	}
	return names
}

func (c *collector) onlySpan(t *testing.T) *tracepb.Span {
	t.Helper()
	spans := c.spans()
	if len(spans) != 1 {
		t.Fatalf("want one span, got %q", c.spanNames())
	}
	return spans[0]
}

// series returns the points of the requests' duration, sorted, as "GET /posts/{id} 200: 2".
func (c *collector) series() (series []string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, resource := range c.metrics.ResourceMetrics {
		for _, scope := range resource.ScopeMetrics {
			for _, m := range scope.Metrics {
				if m.Name != "http.server.request.duration" {
					continue
				}
				for _, point := range m.GetHistogram().DataPoints {
					a := attributes(point.Attributes)
					series = append(series, fmt.Sprintf("%s %s %s: %d", a["http.request.method"], a["http.route"], a["http.response.status_code"], point.Count))
				}
			}
		}
	}
	slices.Sort(series)
	return series
}

func attributes(list []*commonpb.KeyValue) map[string]string {
	byKey := map[string]string{}
	for _, a := range list {
		byKey[a.Key] = a.Value.GetStringValue()
		if n, ok := a.Value.Value.(*commonpb.AnyValue_IntValue); ok {
			byKey[a.Key] = fmt.Sprint(n.IntValue)
		}
	}
	return byKey
}
