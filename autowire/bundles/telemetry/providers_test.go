package telemetry_test

import (
	"context"
	"encoding/hex"
	"io"
	"net/http"
	"os"
	"os/exec"
	"testing"

	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/propagation"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/sdk/trace/tracetest"
	"go.opentelemetry.io/otel/trace"
	"go.opentelemetry.io/otel/trace/noop"

	"github.com/wireloom/wireloom/autowire"
)

func TestWithoutAnEndpointNothingIsSentOrSaid(t *testing.T) {
	app := boot(t, "", post(ok)) // see TestMain: this fails if it builds an OTLP exporter
	app.send("GET", "/posts/7")
	app.close()
	if app.log.Len() > 0 {
		t.Errorf("logged %s", &app.log)
	}
}

func TestVariablesChooseWhatIsSent(t *testing.T) {
	for variables, want := range map[string]struct{ spans, series int }{
		"OTEL_TRACES_EXPORTER=otlp OTEL_METRICS_EXPORTER=otlp":       {1, 1},
		"OTEL_TRACES_EXPORTER=none":                                  {0, 1},
		"OTEL_METRICS_EXPORTER=none":                                 {1, 0},
		"OTEL_TRACES_SAMPLER=traceidratio OTEL_TRACES_SAMPLER_ARG=0": {0, 1},
		"OTEL_SDK_DISABLED=TRUE":                                     {0, 0},
	} {
		t.Run(variables, func(t *testing.T) {
			setenv(t, variables)
			c, app := startCollector(t), boot(t, "", post(ok))
			wantText(t, app.send("GET", "/posts/7").Body.String(), "ok")
			app.close()
			if len(c.spans()) != want.spans || len(c.series()) != want.series {
				t.Errorf("got %q and %q", c.spanNames(), c.series())
			}
		})
	}
}

func TestASignalsOwnEndpointSendsThatSignalAlone(t *testing.T) {
	c := startCollector(t)
	setenv(t, "OTEL_EXPORTER_OTLP_TRACES_ENDPOINT="+os.Getenv("OTEL_EXPORTER_OTLP_ENDPOINT")+"/v1/traces OTEL_EXPORTER_OTLP_TRACES_PROTOCOL=http/protobuf")
	setenv(t, "OTEL_EXPORTER_OTLP_ENDPOINT= OTEL_EXPORTER_OTLP_PROTOCOL=no-collector")
	app := boot(t, "", post(ok))
	app.send("GET", "/posts/7")
	app.close()
	wantList(t, c.spanNames(), "GET /posts/{id}")
	wantList(t, c.series())
}

func TestVariablesNameTheServiceAndThePropagator(t *testing.T) {
	setenv(t, "OTEL_SERVICE_NAME=shop OTEL_RESOURCE_ATTRIBUTES=team=sales OTEL_PROPAGATORS=b3")
	c, app := startCollector(t), boot(t, "", post(ok))
	app.send("GET", "/posts/7", "B3", traceID+"-"+parentID+"-1")
	app.close()
	wantText(t, hex.EncodeToString(c.onlySpan(t).TraceId), traceID)
	want := map[string]string{"service.name": "shop", "team": "sales"}
	wantAttributes(t, attributes(c.traces.ResourceSpans[0].Resource.Attributes), want)
	wantAttributes(t, attributes(c.metrics.ResourceMetrics[0].Resource.Attributes), want)
}

func TestDisabledItPassesTheCallersTraceOn(t *testing.T) {
	setenv(t, "OTEL_SDK_DISABLED=true")
	app := boot(t, "", post(func(w http.ResponseWriter, r *http.Request) error {
		propagation.TraceContext{}.Inject(r.Context(), propagation.HeaderCarrier(w.Header()))
		return nil
	}))
	wantText(t, app.send("GET", "/posts/7", "Traceparent", traceparent).Header().Get("Traceparent"), traceparent)
}

func TestTheConsoleExporterPrintsSpans(t *testing.T) {
	if os.Getenv("TELEMETRY_TEST_PRINTS") != "" {
		setenv(t, "OTEL_TRACES_EXPORTER=console OTEL_METRICS_EXPORTER=console")
		boot(t, "", post(ok)).send("GET", "/posts/7")
		return
	}
	// The exporters take os.Stdout when the process starts.
	self := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	self.Env = append(os.Environ(), "TELEMETRY_TEST_PRINTS=1")
	out, err := self.Output()
	if err != nil {
		t.Error(err)
	}
	wantText(t, string(out), `"Name":"GET /posts/{id}"`, `"Name":"http.server.request.duration"`)
}

func TestTheApplicationsProviderWins(t *testing.T) {
	var own *sdktrace.TracerProvider
	for name, constructor := range map[string]any{
		"as the interface":  func() trace.TracerProvider { return own },
		"as the SDK's type": func() *sdktrace.TracerProvider { return own },
	} {
		t.Run(name, func(t *testing.T) {
			setenv(t, "OTEL_TRACES_SAMPLER=its_own_business")
			recorder := tracetest.NewSpanRecorder()
			own = sdktrace.NewTracerProvider(sdktrace.WithSpanProcessor(recorder))
			c, app := startCollector(t), boot(t, "", post(ok), autowire.Provide(constructor))
			app.send("GET", "/posts/7")
			app.close()
			if len(recorder.Ended()) != 1 || len(c.spans()) != 0 {
				t.Errorf("the application's provider has %d spans, and the bundle's %d", len(recorder.Ended()), len(c.spans()))
			}
		})
	}
}

// A job is a worker and a command. It makes a span as it runs, and one as it closes.
type job struct{ tracers func() trace.TracerProvider }

func newJob(tracers trace.TracerProvider) *job {
	return &job{func() trace.TracerProvider { return tracers }}
}

func (*job) Describe() (usage, summary string) { return "job", "" }

func (j *job) Run(ctx context.Context, _ []string, _ io.Writer) error { return j.Work(ctx) }

func (j *job) Work(ctx context.Context) error {
	_, span := j.tracers().Tracer("job").Start(ctx, "work")
	span.End()
	return nil
}

func (j *job) Close() error {
	_, span := j.tracers().Tracer("job").Start(context.Background(), "close")
	span.End()
	return nil
}

const jobAsWorker = `kernel.workers = ["job:Work"]` + "\n"

func TestWorkersAndCommandsAreFlushedAfterTheyClose(t *testing.T) {
	for _, line := range []string{"work", "job"} {
		c := startCollector(t)
		if code, out := run(t, line, jobAsWorker, autowire.Service(newJob, autowire.Name("job"))); code != 0 {
			t.Fatalf("%s: exit %d\n%s", line, code, out)
		}
		wantList(t, c.spanNames(), "work", "close")
	}
}

func TestGlobalsAreSetOnRequest(t *testing.T) {
	library := autowire.Service(func() *job { return &job{otel.GetTracerProvider} }, autowire.Name("job"), autowire.KeepOpen())
	for _, line := range []string{"work", "job"} {
		for setting, want := range map[string][]string{"": nil, "telemetry.globals = true": {"work"}} {
			otel.SetTracerProvider(noop.NewTracerProvider())
			c := startCollector(t)
			if code, out := run(t, line, jobAsWorker+setting, library); code != 0 {
				t.Fatalf("%s: exit %d\n%s", line, code, out)
			}
			wantList(t, c.spanNames(), want...)
		}
	}
}

func TestACollectorThatNeverAnswersDoesNotHoldUpClose(t *testing.T) {
	closed := make(chan struct{})
	defer close(closed)
	exportTo(t, http.HandlerFunc(func(http.ResponseWriter, *http.Request) { <-closed }))
	app := boot(t, `telemetry.flush_timeout = "20ms"`, post(ok))
	app.send("GET", "/posts/7")
	app.close()
	wantText(t, app.log.String(), "the last telemetry was not sent", "signal=traces", "signal=metrics")
}
