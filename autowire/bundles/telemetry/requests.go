package telemetry

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"runtime/debug"
	"sync/atomic"

	"github.com/felixge/httpsnoop"
	"go.opentelemetry.io/contrib/instrumentation/net/http/otelhttp"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/metric"
	"go.opentelemetry.io/otel/propagation"
	semconv "go.opentelemetry.io/otel/semconv/v1.45.0"
	"go.opentelemetry.io/otel/trace"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/routeloader"
)

// requests traces and measures each request. otelhttp does most of it, and
// finds the route in Request.Pattern. What is added here is why a request failed.
type requests struct {
	instrument func(http.Handler) http.Handler
	mask       func(string) string
}

func newRequests(tracers trace.TracerProvider, meters metric.MeterProvider, propagator propagation.TextMapPropagator, c *autowire.Container) *requests {
	return &requests{
		instrument: otelhttp.NewMiddleware("", otelhttp.WithTracerProvider(tracers), otelhttp.WithMeterProvider(meters), otelhttp.WithPropagators(propagator)),
		mask:       c.Mask,
	}
}

// An exchange is what is known of one request on both sides of otelhttp.
type exchange struct {
	url         *url.URL              // the real one
	serverError bool                  // a status of 500 or more was sent
	err         atomic.Pointer[error] // an action may fail after its request, as under http.TimeoutHandler
	panicked    any
	stack       []byte
}

type exchangeKey struct{}

// Middleware carries the URL and any panic around otelhttp, which would put
// both on the span unmasked, and would not count a request that panics.
func (q *requests) Middleware(next http.Handler) http.Handler {
	instrumented := q.instrument(q.observe(next))
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		x := &exchange{url: r.URL}
		r = r.WithContext(context.WithValue(r.Context(), exchangeKey{}, x))
		r.URL = &url.URL{Path: q.mask(r.URL.Path)}
		instrumented.ServeHTTP(x.watch(w), r)
		switch x.panicked {
		case nil:
		case http.ErrAbortHandler:
			panic(x.panicked)
		default:
			panic(fmt.Sprintf("%v\n%s", x.panicked, x.stack)) // the kernel's log needs the first stack
		}
	})
}

// watch notes the status. After a panic it holds the status back, so that
// otelhttp counts a 500 and the kernel can still answer.
func (x *exchange) watch(w http.ResponseWriter) http.ResponseWriter {
	return httpsnoop.Wrap(w, httpsnoop.Hooks{WriteHeader: func(send httpsnoop.WriteHeaderFunc) httpsnoop.WriteHeaderFunc {
		return func(status int) {
			if x.panicked == nil {
				x.serverError = x.serverError || status >= http.StatusInternalServerError
				send(status)
			}
		}
	}})
}

// observe runs inside the span, on otelhttp's copy of the request.
func (q *requests) observe(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		x, span := r.Context().Value(exchangeKey{}).(*exchange), trace.SpanFromContext(r.Context())
		r.URL = x.url
		if span.IsRecording() { // otelhttp believes anyone's X-Forwarded-For
			span.SetAttributes(semconv.ClientAddress(routeloader.ClientIP(r).String()))
		}
		defer func() {
			if x.panicked = recover(); x.panicked != nil {
				x.stack = debug.Stack()
				w.WriteHeader(http.StatusInternalServerError)
			}
			q.recordFailure(r.Context(), x)
		}()
		next.ServeHTTP(w, r)
	})
}

// OnError keeps the error until the status tells whose fault it was.
func (q *requests) OnError(ctx context.Context, event *kernel.ErrorEvent) error {
	if x, ok := ctx.Value(exchangeKey{}).(*exchange); ok {
		x.err.Store(new(event.Err))
	}
	return nil
}

// recordFailure puts the server's failures on the span. It leaves out the
// client's, whose messages tend to quote the request.
func (q *requests) recordFailure(ctx context.Context, x *exchange) {
	span, err := trace.SpanFromContext(ctx), x.err.Load()
	aborted := x.panicked == http.ErrAbortHandler //nolint:errorlint // net/http compares it so
	switch {
	case aborted && ctx.Err() != nil: // the client has left
	case err != nil && (x.serverError || aborted):
		q.recordException(span, semconv.ErrorType(*err).Value.AsString(), fmt.Sprint(*err))
	case x.panicked != nil:
		q.recordException(span, fmt.Sprintf("%T", x.panicked), fmt.Sprint("panic: ", x.panicked))
	}
}

// recordException is Span.RecordError with a masked message.
func (q *requests) recordException(span trace.Span, errorType, message string) {
	span.AddEvent(semconv.ExceptionEventName, trace.WithAttributes(semconv.ExceptionType(errorType), semconv.ExceptionMessage(q.mask(message))))
	span.SetAttributes(semconv.ErrorTypeKey.String(errorType))
	span.SetStatus(codes.Error, "")
}
